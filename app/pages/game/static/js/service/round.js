// One game of tracking or counting. Every change is saved at once, so a reload loses nothing.

import { forget, load, names, save } from "./storage.js";

export class Round {
  /** `phase` goes from "playing" to "sending" to "sent", when there is a `receipt`. */
  constructor({ kind, task, moves = [], undone = [], phase = "playing", receipt = null }) {
    Object.assign(this, { kind, task, moves, undone, phase, receipt });
  }

  static begin(kind, task) {
    const round = new Round({ kind, task });
    round.update({});
    return round;
  }

  /** What was left open for this video, or for any. A round that was not yet sent comes first. */
  static resume(video) {
    const saved = names().filter((name) => name.startsWith("round."));
    const rounds = saved.map(load).filter((state) => state?.task);
    const state =
      rounds.find(({ phase }) => phase === "sending") ??
      rounds.find(({ task }) => video === null || task.video === video);
    return state ? new Round(state) : null;
  }

  /** The same in every tab and at every retry, so it serves as the Idempotency-Key. */
  get name() {
    return `round.${this.kind}.${this.task.id ?? this.task.video}`;
  }

  update(changes) {
    save(this.name, { ...Object.assign(this, changes) });
  }

  add(...moves) {
    this.update({ moves: [...this.moves, ...moves], undone: [] });
  }

  undo(count = 1) {
    const kept = Math.max(this.moves.length - count, 0);
    const undone = [...this.moves.slice(kept), ...this.undone];
    this.update({ moves: this.moves.slice(0, kept), undone });
  }

  redo(count = 1) {
    const moves = [...this.moves, ...this.undone.slice(0, count)];
    this.update({ moves, undone: this.undone.slice(count) });
  }

  end() {
    forget(this.name);
  }
}
