// Count the Ants: the player marks every ant in the first frame.

import { countedPoints } from "../service/work.js";
import { RELOAD_MS, STUCK_MS } from "../stage/film.js";
import { dots, ring } from "../stage/marks.js";
import { Stage } from "../stage/stage.js";
import { Arena } from "../ui/arena.js";
import { ask } from "../ui/dialog.js";
import { CLICK, counted, html, icon } from "../ui/dom.js";
import { teachOnce } from "../ui/tutorial.js";

const ON_A_MARK = 0.2; // ant lengths; the middles of two huddled ants are further apart
const DOUBLE_CLICK_MS = 400;

/** Resolves with "send" or "drop". */
export function count(round) {
  return new Promise((resolve) => new Counting(round, resolve).open());
}

class Counting {
  lastAddedAt = -Infinity;

  constructor(round, resolve) {
    Object.assign(this, { round, resolve, task: round.task });
    this.still = html("img", { alt: "", draggable: "false", onload: () => this.render(), onerror: () => this.reload() });
    this.stage = new Stage(this.still, this.task);
    this.arena = new Arena(this.stage, "counting", this.task);
    this.arena.onRetry = () => this.load();
    this.stage.moment = () => (this.isLoaded ? 0 : null);
    this.stage.onPick = (point) => this.toggle(point);
  }

  get isLoaded() {
    return this.still.complete && this.still.naturalWidth > 0;
  }

  open() {
    const edit = (label, key, symbol, change) => {
      const action = () => {
        change();
        this.render();
      };
      return this.arena.tool(label, key, action, { symbol });
    };
    this.undo = edit("Undo", "z", "undo", () => this.round.undo());
    this.redo = edit("Redo", "y", "redo", () => this.round.redo());
    this.restart = edit("Restart", "home", "restart", () => this.round.undo(Infinity));
    this.done = this.arena.tool("That’s all of them", "f", () => this.finish(), { symbol: "done", kind: "main" });
    this.tally = html("span");
    this.arena.open({
      title: "Count the Ants",
      subtitle: this.task.name,
      meter: html("div", { class: "meter count", role: "status" }, icon("ant"), this.tally),
      tools: [this.undo, this.redo, this.restart],
      actions: [this.done],
      onQuit: () => this.quit(),
    });
    this.load();
    this.render();
    teachOnce("counting", this.task);
  }

  load() {
    // A browser would join a second request for the same address to the one that hangs.
    const url = new URL(this.task.still_url, location.href);
    if (this.still.src) url.searchParams.set("again", Date.now());
    this.still.src = url;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.isLoaded || this.arena.showTrouble("stuck"), STUCK_MS);
  }

  reload() {
    this.arena.showTrouble("broken");
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.still.isConnected && this.load(), RELOAD_MS);
  }

  toggle(point) {
    const marks = countedPoints(this.round);
    const gaps = marks.map(({ x, y }) => Math.hypot(x - point.x, y - point.y));
    const nearest = gaps.indexOf(Math.min(...gaps));
    if (nearest < 0 || gaps[nearest] > ON_A_MARK * this.task.ant_length) {
      this.round.add(point);
      this.stage.ripple(point);
      this.lastAddedAt = performance.now();
    } else if (nearest < marks.length - 1 || performance.now() - this.lastAddedAt > DOUBLE_CLICK_MS) {
      this.round.add({ remove: nearest });
    }
    this.render();
  }

  render() {
    const marks = countedPoints(this.round);
    const { isLoaded } = this;
    if (isLoaded) this.arena.showTrouble(null);
    this.arena.say(isLoaded ? "asking" : "loading", isLoaded ? `${CLICK} on every ant, once each!` : "Loading…");
    this.tally.textContent = counted(marks.length, "ant");
    this.undo.disabled = this.restart.disabled = !this.round.moves.length;
    this.redo.disabled = !this.round.undone.length;
    this.done.disabled = !isLoaded;
    const rings = marks.map((mark) => ring("found", mark, this.task.ant_length * 0.45));
    this.stage.draw(rings, dots("found", marks));
  }

  async finish() {
    const outcome = await ask({
      title: `You found ${counted(countedPoints(this.round).length, "ant")}`,
      text: "Did you check the corners and the huddles? You get one count for each video.",
      choices: [{ label: "Send my count", value: "send" }, { label: "Look again" }],
    });
    if (outcome) this.close(outcome);
  }

  async quit() {
    const outcome = await ask({
      title: "Stop counting?",
      text: "Half a count can’t be used, so your marks will be thrown away.",
      choices: [{ label: "Keep counting" }, { label: "Quit without sending", value: "drop" }],
    });
    if (outcome) this.close(outcome);
  }

  close(outcome) {
    this.arena.close();
    this.resolve(outcome);
  }
}
