// Following one ant: the video plays a step and pauses, and the player clicks.

import { load, save } from "../service/storage.js";
import { isWithdrawn, trackedPoints } from "../service/work.js";
import { Film } from "../stage/film.js";
import { crosshair, isSeen, outside, ring, spotlight, trail } from "../stage/marks.js";
import { Stage } from "../stage/stage.js";
import { Arena } from "../ui/arena.js";
import { ask } from "../ui/dialog.js";
import { CLICK, counted, html, icon } from "../ui/dom.js";
import { teachOnce } from "../ui/tutorial.js";

const SPEEDS = [
  { rate: 0.5, label: "½×", key: "h" },
  ...[1, 2, 4].map((rate) => ({ rate, label: `${rate}×`, key: `${rate}` })),
];
const FINGER_PX = 48; // small screens zoom in until an ant is this long…
const ANTS_IN_VIEW = 7; // …but leave it this many lengths to walk in
const RECENT_POINTS = 5;
const HINTS = {
  loading: "Finding your ant…",
  ready: `This is your ant. ${CLICK} it to start!`,
  watching: "Watch your ant…",
  asking: `Where is it now? ${CLICK} on it!`,
  finished: "You made it! Press Finish.",
};
const RESUMED = `Welcome back! ${CLICK} your ant.`;
const LEFT = "Gone for good? Press Finish, or Undo.";

const countLeft = (moves) => moves.filter((move) => move.hasLeft).length;

/** Resolves with "send" or "drop". */
export function track(round) {
  return new Promise((resolve) => new Tracking(round, resolve).open());
}

class Tracking {
  constructor(round, resolve) {
    Object.assign(this, { round, resolve, task: round.task, steps: round.task.frames.length - 1 });
    this.film = new Film(this.task.playback);
    this.stage = new Stage(this.film.video, this.task);
    this.arena = new Arena(this.stage, "tracking", this.task);
    this.film.onTrouble = (kind) => this.meetTrouble(kind);
    this.arena.onRetry = () => this.film.retry();
    this.stage.moment = () => (["ready", "asking"].includes(this.state) ? this.step : null);
    this.stage.onPick = (point) => (this.state === "ready" ? this.playStep() : this.answer(point));
  }

  /** The index in `frames` of the pause that the player is at. */
  get step() {
    return this.state === "ready" ? 0 : Math.min(this.round.moves.length + 1, this.steps);
  }

  get lastSeen() {
    return trackedPoints(this.round).findLast(isSeen);
  }

  open() {
    this.makeButtons();
    const { undo, redo, replay, restart, start, unseen, left, finish } = this.buttons;
    this.bar = html("div", { class: "bar", role: "progressbar", "aria-label": "Steps done", "aria-valuemax": this.steps }, icon("ant"));
    this.tally = html("span");
    this.arena.open({
      title: `Follow ant ${this.task.ant}`,
      subtitle: this.task.video_name,
      meter: html("div", { class: "meter" }, this.bar, this.tally),
      tools: [undo, redo, replay, restart],
      actions: [start, unseen, left, finish],
      aside: html("div", { class: "speeds", role: "group", "aria-label": "Speed" }, this.speeds),
      onQuit: () => this.quit(),
    });
    const span = ANTS_IN_VIEW * this.task.ant_length;
    this.stage.camera.closeIn(this.lastSeen, FINGER_PX, { x: span, y: span * 0.75 });
    this.setSpeed(SPEEDS.some(({ rate }) => rate === load("speed")) ? load("speed") : 1);
    this.showLastAnswer();
    teachOnce("tracking", this.task);
  }

  makeButtons() {
    const tool = this.arena.tool.bind(this.arena);
    const rewind = (change) => () => {
      change();
      this.jump();
    };
    this.buttons = {
      undo: tool("Undo", "z", rewind(() => this.round.undo(countLeft(this.round.moves) || 1)), { symbol: "undo" }),
      redo: tool("Redo", "y", rewind(() => this.round.redo(this.round.undone[0].hasLeft ? Infinity : 1)), { symbol: "redo" }),
      replay: tool("Replay", "r", () => this.playStep(), { symbol: "replay" }),
      restart: tool("Restart", "home", () => this.restart(), { symbol: "restart" }),
      start: tool("Start", "s", () => this.playStep(), { symbol: "play", kind: "main" }),
      unseen: tool("Can’t see it", "c", () => this.answer({ x: null, y: null }), { symbol: "hidden", kind: "" }),
      left: tool("It left the picture", "l", () => this.markLeft(), { symbol: "left", kind: "" }),
      finish: tool("Finish", "f", () => this.close("send"), { symbol: "done", kind: "main" }),
    };
    this.speeds = SPEEDS.map(({ rate, label, key }) => tool(label, key, () => this.setSpeed(rate)));
  }

  setSpeed(speed) {
    save("speed", (this.film.speed = speed));
    this.speeds.forEach((button, i) => button.setAttribute("aria-pressed", SPEEDS[i].rate === speed));
  }

  answer(point) {
    this.round.add({ frame: this.task.frames[this.step], ...point });
    if (isSeen(point)) this.stage.ripple(point);
    if (this.round.moves.length < this.steps) this.playStep();
    else this.enter("finished");
  }

  /** Answers this step and all the later ones as "not in view". One Undo takes them all back. */
  markLeft() {
    this.round.add(...this.task.frames.slice(this.step).map((frame) => ({ frame, x: null, y: null, hasLeft: true })));
    this.enter("finished");
  }

  /** Redo brings the clicks back, so there is nothing to confirm. */
  restart() {
    this.round.undo(Infinity);
    this.showLastAnswer();
  }

  /** Circles the ant where it was last placed, so that the player can pick it up from there. */
  async showLastAnswer() {
    const done = this.round.moves.length;
    this.enter("loading");
    if (await this.film.go(this.task.frames[done])) this.enter(done < this.steps ? "ready" : "finished");
  }

  playStep() {
    this.enter("watching");
    this.pauseAtStep(this.task.frames[this.step - 1]);
  }

  jump() {
    this.enter("loading");
    this.pauseAtStep(null);
  }

  async pauseAtStep(from) {
    if (!(await this.film.go(this.task.frames[this.step], from))) return;
    this.enter(this.round.moves.length < this.steps ? "asking" : "finished");
  }

  enter(state) {
    this.state = state;
    const done = this.round.moves.length;
    const special = { ready: done && RESUMED, finished: countLeft(this.round.moves) && LEFT };
    this.arena.say(state, special[state] || HINTS[state]);
    this.bar.setAttribute("aria-valuenow", done);
    this.bar.style.setProperty("--done", done / this.steps);
    this.tally.textContent = `${done} / ${this.steps}`;
    this.enableButtons(state, done);
    this.draw(state);
    if (state === "asking") return;
    this.stage.aimAt(this.lastSeen);
    this.stage.camera.follow(this.lastSeen, 0.1);
  }

  enableButtons(state, done) {
    const { undo, redo, replay, restart, start, unseen, left, finish } = this.buttons;
    const show = (button, isShown) => Object.assign(button, { hidden: !isShown, disabled: !isShown });
    undo.disabled = restart.disabled = !done;
    redo.disabled = !this.round.undone.length;
    replay.disabled = state === "ready" || state === "loading" || countLeft(this.round.moves) > 0;
    show(start, state === "ready");
    show(finish, state === "finished");
    for (const answer of [unseen, left]) {
      show(answer, start.hidden && finish.hidden);
      answer.disabled = state !== "asking";
    }
    if (state === "finished") finish.focus();
  }

  /** Older clicks fade, and nothing is drawn where the ant last was, so that no small ant is hidden. */
  draw(state) {
    const points = trackedPoints(this.round);
    const isCircled = state === "ready" && isSeen(points.at(-1));
    const radius = this.task.ant_length * 0.65;
    const trails = [trail("own faded", points.slice(0, 1 - RECENT_POINTS)), trail("own", points.slice(-RECENT_POINTS))];
    this.stage.draw(
      isCircled ? spotlight(this.lastSeen, radius, this.task) : [],
      outside(this.lastSeen, radius, this.task, ...trails),
      ring(isCircled ? "start" : "last", this.lastSeen, radius),
      // In a huddle, the circle holds several ants.
      isCircled ? crosshair("middle", this.lastSeen, radius * 0.7, radius * 1.5) : [],
    );
  }

  /** The picture of a withdrawn video will not come back, so the clicks so far are sent. */
  async meetTrouble(kind) {
    this.arena.showTrouble(kind);
    if (kind === "broken" && (await isWithdrawn(this.task.video))) this.close(this.round.moves.length ? "send" : "drop");
  }

  async quit() {
    const clicks = counted(this.round.moves.length, "click");
    const send = { label: `Send my ${clicks} and quit`, value: "send" };
    const choice = await ask({
      title: "Leave this ant?",
      text: "Only a finished ant gets a score, but every careful click helps the lab.",
      choices: [{ label: "Keep playing" }, ...(this.round.moves.length ? [send] : []), { label: "Quit without sending", value: "drop" }],
    });
    if (choice) this.close(choice);
  }

  close(outcome) {
    this.film.close();
    this.arena.close();
    this.resolve(outcome);
  }
}
