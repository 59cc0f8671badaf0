// Waits for the service, and tries again for as long as the trouble may pass.

import { ApiError } from "../service/api.js";
import { showNotice } from "./notices.js";

const LONGEST_PAUSE_SECONDS = 15;
const UNNOTICED_MS = 400;
const TROUBLES = {
  0: ["You’re offline", "We’ll carry on as soon as the connection is back."],
  429: ["Whoa, slow down!", "Too much is coming from here at once. We’ll try again shortly."],
  busy: ["The nest is busy", "The lab’s server can’t answer just now. We’ll keep trying."],
};

/** `label` is shown if the answer is slow. With `hasClicks`, players are told that those are safe. */
export async function patiently(label, action, { hasClicks = false } = {}) {
  const waiting = { title: label, text: "Just a moment.", mood: "busy" };
  const timer = label && setTimeout(() => showNotice(waiting), UNNOTICED_MS);
  for (let tries = 0; ; tries++) {
    try {
      return await action().finally(() => clearTimeout(timer));
    } catch (error) {
      if (!(error instanceof ApiError && error.mayPass)) throw error;
      await explain(error, tries, hasClicks);
    }
  }
}

function explain({ status, retryAfter }, tries, hasClicks) {
  const [title, text] = TROUBLES[status] ?? TROUBLES.busy;
  const pause = retryAfter ?? Math.min(2 ** tries, LONGEST_PAUSE_SECONDS);
  return showNotice({
    title,
    text: hasClicks ? `Your clicks are safe on this device. ${text}` : text,
    choices: [{ label: "Try now", symbol: "replay" }],
    seconds: pause + Math.random(), // or a whole class would come back in the same instant
    until: new Promise((resolve) => addEventListener("online", resolve, { once: true })),
    mood: "upset",
  });
}
