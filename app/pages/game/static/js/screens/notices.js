// Screens that only have something to say: waiting, nothing to play, and errors.

import { choiceButtons, counted, html } from "../ui/dom.js";
import { mascot, showCard } from "../ui/meadow.js";

const MOMENT_SECONDS = 3;
const HOME = { label: "Home", value: "home", symbol: "home" };
const LEAVE = { ...HOME, isAside: true }; // where a big button would look like the way on
const BOARD = { label: "Leaderboard", value: "leaderboard", symbol: "cup" };
const AGAIN = { label: "Look again", value: "play", symbol: "replay" };
const OTHERS = { label: "Try other videos", value: "anyVideo", symbol: "play" };

/** Why there is no work. Those with `seconds` look again by themselves. */
export const NO_WORK = {
  preparing: {
    title: "The video isn’t ready yet",
    text: "The lab is still getting it ready. The game starts here as soon as it is.",
    choices: [LEAVE],
    seconds: 5,
  },
  counting: {
    title: "Waiting for more counters",
    text: "Tracking opens when enough players agree on where the ants are. Ask a friend to count too!",
    choices: [OTHERS, HOME],
    seconds: 3,
  },
  tracking: {
    title: "No ant needs you right now",
    text: "You’ve done your part of this video, or other players have the rest. More may open up soon.",
    choices: [AGAIN, OTHERS, BOARD],
  },
  done: {
    title: "This video is finished!",
    text: "Players have done all that it needs. Thank you!",
    choices: [OTHERS, BOARD, HOME],
  },
  nothing: {
    title: "No ants to follow right now",
    text: "There’s nothing for you to play at the moment. Come back a little later!",
    choices: [AGAIN, BOARD, HOME],
  },
};

/** The service has said when to ask again: a consensus is due, or other players hold all the work. */
export function workSoon(seconds) {
  const long = `Other players have all the ants just now. Stay here, and we’ll look again in ${seconds} seconds.`;
  return {
    title: "Lining up your next ant",
    text: seconds > MOMENT_SECONDS ? long : "We’re putting everyone’s clicks together. This should only take a moment.",
    choices: [LEAVE],
    seconds: seconds + Math.random(), // or a whole class would come back in the same instant
  };
}

export const UNKNOWN_VIDEO = {
  title: "We can’t find that video",
  text: "It may be paused, or not have started yet. Check the link, or look again later.",
  choices: [AGAIN, OTHERS],
  mood: "upset",
};
export const BAD_LINK = { ...UNKNOWN_VIDEO, text: "Check the link, or ask whoever sent it for a new one.", choices: [OTHERS] };
export const BAD_INVITATION = { ...BAD_LINK, title: "This invitation isn’t valid any more" };
export const BANNED = {
  title: "You can’t play here any more",
  text: "The lab has blocked this player. If you think that’s a mistake, tell whoever sent you the link.",
  choices: [LEAVE], // a class shares its computers, and the next player starts from there
  mood: "upset",
};
export const FORGOTTEN = {
  title: "Let’s start afresh",
  text: "The lab no longer has the player that this browser knew, so you’ll go on as a new one.",
  choices: [HOME],
};
export const SENT_IN_PART = {
  title: "Thanks for your clicks!",
  text: "The lab has them. Follow an ant to the end to get a score.",
  choices: [{ label: "Next ant", value: "play", symbol: "play" }, HOME],
};
export const SENT_AFTER_PAUSE = {
  title: "Thanks for your clicks!",
  text: "The lab has them. The video has just been closed, so there is no score to show.",
  choices: [LEAVE],
};
export const SENT_BEFORE = {
  title: "You’ve sent this one already",
  text: "It was finished in another tab, and that answer stands.",
  choices: SENT_IN_PART.choices,
};

export function countThanks(found, { open, ants }) {
  return {
    title: `You counted ${counted(found, "ant")}!`,
    text: open
      ? "Thank you! When enough players agree on the ants, the chase begins."
      : `Together, players found ${counted(ants, "ant")}. Now the chase begins!`,
    choices: [{ label: "Play on", value: "play", symbol: "play" }, HOME],
  };
}

export function failure(detail, choices = [HOME]) {
  return { title: "That didn’t work", text: `The reason given was: ${detail}.`, choices, mood: "upset" };
}

/** Resolves with the chosen value, or with undefined once `seconds` or `until` have passed. */
export function showNotice({ title, text, choices = [], seconds, until, mood }) {
  return new Promise((resolve) => {
    const heading = html("h1", {}, title);
    // Drawing the same notice anew at each look would restart its animation and move the focus.
    const buttons = choiceButtons(choices, resolve);
    const shown = document.querySelector(".notice");
    if (shown?.querySelector("h1").isEqualNode(heading)) {
      const focused = [...shown.querySelectorAll("button")].indexOf(document.activeElement);
      shown.querySelector("p").textContent = text;
      shown.querySelector(".choices").replaceWith(buttons);
      buttons.children[focused]?.focus();
    } else {
      const picture = mascot(mood ?? (seconds ? "busy" : ""));
      showCard("notice", picture, heading, html("p", { role: "status" }, text), buttons);
    }
    if (seconds) setTimeout(resolve, seconds * 1000);
    until?.then(() => resolve());
  });
}
