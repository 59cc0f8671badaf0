// Leads from screen to screen. Each step resolves with the name of the next.

import { count } from "./screens/counting.js";
import { showHome } from "./screens/home.js";
import { showLeaderboard } from "./screens/leaderboard.js";
import * as notices from "./screens/notices.js";
import { patiently } from "./screens/patience.js";
import { showResult } from "./screens/result.js";
import { track } from "./screens/tracking.js";
import { ApiError } from "./service/api.js";
import { accept, call, forgetPlayer, nickname, rename } from "./service/player.js";
import { Round } from "./service/round.js";
import { countedPoints, findWork, giveUp, handIn } from "./service/work.js";

const { showNotice } = notices;
const query = new URLSearchParams(location.search);
const link = query.get("video");
let video = link === null ? null : Number(link);
let invitation = query.get("invitation"); // it stays in the address, for whoever uses this computer next
let hasJoined = false;
let preferTracking = false;
let isLookingAgain = false;

const STEPS = {
  async home() {
    const { choice, name } = await showHome();
    hasJoined = false; // it may be someone else’s turn
    if (name !== nickname()) await patiently("Saving your nickname…", () => rename(name));
    return choice;
  },

  async play() {
    const open = Round.resume(video);
    if (open) return playRound(open);
    await join();
    const label = isLookingAgain ? null : "Finding you an ant…";
    const { round, reason, retryAfter } = await patiently(label, () => findWork(video, { preferTracking }));
    isLookingAgain = false;
    if (round) return playRound(round);
    const choice = await showNotice(retryAfter ? notices.workSoon(retryAfter) : notices.NO_WORK[reason]);
    isLookingAgain = !choice;
    return choice ?? "play";
  },

  async leaderboard() {
    await join();
    const path = video === null ? "/leaderboard" : `/leaderboard?video=${video}`;
    const read = async () => (await call("GET", path)).body;
    return showLeaderboard(await patiently("Adding up the scores…", read), read);
  },

  async anyVideo() {
    video = invitation = null;
    history.replaceState(null, "", location.pathname);
    return "play";
  },

  async noVideo() {
    hasJoined = false;
    await join();
    return showNotice(invitation && !hasJoined ? notices.BAD_INVITATION : notices.UNKNOWN_VIDEO);
  },

  badLink: () => showNotice(notices.BAD_LINK),
};

/** A refusal stops nothing, since the video may be open or the player hold another invitation. */
async function join() {
  if (invitation && !hasJoined) hasJoined = await patiently("Opening your invitation…", () => accept(invitation));
}

async function playRound(round) {
  if (round.phase === "playing") {
    const outcome = await (round.kind === "tracking" ? track(round) : count(round));
    if (outcome === "drop") {
      preferTracking = round.kind === "counting";
      giveUp(round);
      return "home";
    }
    round.update({ phase: "sending" });
  }
  if (round.phase === "sending") {
    try {
      await patiently("Sending your clicks…", () => handIn(round), { hasClicks: true });
    } catch (error) {
      return refused(round, error);
    }
  }
  return thank(round).finally(() => round.end());
}

/** The clicks stay on the device until the player lets them go. */
async function refused(round, error) {
  if (!(error instanceof ApiError) || [401, 403].includes(error.status)) throw error;
  if (error.status === 409) {
    round.end();
    return showNotice(notices.SENT_BEFORE);
  }
  const choices = [{ label: "Try again", value: "play" }, { label: "Throw my clicks away", value: "home" }];
  const choice = await showNotice(notices.failure(error.message, choices));
  if (choice === "home") giveUp(round);
  return choice;
}

async function thank(round) {
  const { kind, task, moves, receipt } = round;
  if (kind === "counting") return showNotice(notices.countThanks(countedPoints(round).length, receipt));
  if (moves.length < task.frames.length - 1) return showNotice(notices.SENT_IN_PART);
  const withdrawn = (error) => (error.status === 404 ? null : Promise.reject(error));
  const read = () => call("GET", `/trajectories/${receipt.id}/score`).catch(withdrawn);
  const score = await patiently("Comparing paths…", read);
  return score ? showResult(task, score.body) : showNotice(notices.SENT_AFTER_PAUSE);
}

function recover(error) {
  if (!(error instanceof ApiError)) reportError(error);
  if (error.status === 401) {
    forgetPlayer();
    return showNotice(notices.FORGOTTEN);
  }
  if (error.status === 403 && error.message.includes("banned")) return showNotice(notices.BANNED);
  if (error.status === 404 && video !== null) return "noVideo";
  return showNotice(notices.failure(error.message));
}

function firstStep() {
  if (video !== null && !(Number.isSafeInteger(video) && video > 0)) return "badLink";
  return Round.resume(video) ? "play" : "home";
}

for (let step = firstStep(); ; ) step = await STEPS[step]().catch(recover);
