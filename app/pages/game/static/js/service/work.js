// Getting work from the service, and handing it in.

import { call } from "./player.js";
import { Round } from "./round.js";

/** Resolves with `{round}`, or with `{reason}`, or with the `{retryAfter}` seconds to wait. */
export async function findWork(video, { preferTracking }) {
  const count = async () => {
    const { body } = await call("POST", "/counting-tasks", { video });
    return body && { round: Round.begin("counting", body) };
  };
  const counting = !preferTracking && (await count());
  if (counting) return counting;
  const { body, retryAfter } = await call("POST", "/assignments", { video, playable: true });
  if (body) return { round: Round.begin("tracking", body) };
  return (preferTracking && (await count())) || (retryAfter ? { retryAfter } : { reason: await whyNot(video) });
}

async function whyNot(video) {
  if (video === null) return "nothing";
  return (await call("GET", `/videos/${video}/lobby`)).body.state;
}

/** Whether the video has been paused or deleted, or the player's invitation revoked. */
export function isWithdrawn(video) {
  return call("GET", `/videos/${video}/lobby`).then(() => false, ({ status }) => status === 404);
}

/** A tracking round's path, from its circle on. */
export function trackedPoints({ task, moves }) {
  return [task.start, ...moves.map(({ frame, x, y }) => ({ frame, x, y }))];
}

/** The marks that a counting round's moves leave: each adds one, or takes one off. */
export function countedPoints({ moves }) {
  const marks = [];
  for (const move of moves) {
    if ("remove" in move) marks.splice(move.remove, 1);
    else marks.push(move);
  }
  return marks;
}

/** Safe to repeat: the service stores a round once, however often it is sent. */
export async function handIn(round) {
  const { id, video, ant } = round.task;
  const play = () => ({ ant, assignment: id, points: trackedPoints(round) });
  const { body } = await (round.kind === "tracking"
    ? call("POST", `/videos/${video}/trajectories`, play(), round.name)
    : call("POST", `/videos/${video}/counts`, { points: countedPoints(round) }));
  round.update({ phase: "sent", receipt: body });
}

/** Frees the ant for others. If that fails, the lease runs out by itself. */
export function giveUp(round) {
  round.end();
  if (round.kind === "tracking") call("DELETE", `/assignments/${round.task.id}`).catch(() => {});
}
