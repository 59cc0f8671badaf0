// Asks one question after another, plays each, and sends the answer of a key or a click.

import { fetchJson, showTrouble } from "./live.js";
import { Question } from "./question.js";
import { Stage } from "./stage.js";
import { startTransport } from "./transport.js";

const POLL_MS = 400;
const SLOW_POLL_MS = 2000;
const LOOK_FIRST_MS = 700; // to find the ant in its ring, before it moves
const ANTS_AROUND = 4;
const ADVICE = {
  doubt: "Does the ring stay on the same ant all the way? If not, go to a step where it is wrong, and press the right ant’s letter or click on it.",
  lost: "Keep your eye on the ant in the ring, and click on its middle when the video stops.",
  hidden: "It was out of view. Step on, and click on it where it comes back.",
};
const WAITING = {
  following: ["Waiting for the computer", "The first question comes when it has followed the ants."],
  solving: ["Recomputing…", "The next question depends on this run."],
  answered: ["No question is left", "Finish, and the result will say that one person checked it."],
};

const root = document.querySelector("[data-viewer]");
const { config, clock, camera } = startTransport(root, document);
const canvas = root.querySelector(".stages canvas");
const stage = new Stage(canvas, camera, clock, { draw, onClick });
const byId = (id) => document.getElementById(id);
const button = (key) => root.querySelector(`[data-key="${key}"]`);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const undos = [];
let question = null;
let choices = new Map();
let isSending = false;
let margin = ANTS_AROUND * config.ant_length;
let openingZoom, pollTimer, playTimer;
let newest = 0;

/** An answer is about a step after the start, and only counts once that step is on the screen. */
const isAnswerable = () =>
  question && !clock.isPlaying && clock.frame > question.start.frame && clock.frame === clock.nearestStep;

function draw() {
  if (!clock.picture) return;
  choices = isAnswerable() ? question.choicesAt(clock.frame) : new Map();
  question?.draw(stage, choices);
  const letters = [...choices.keys()];
  if (byId("letters").dataset.shown !== letters.join()) showLetters(letters);
  button("Enter").disabled = Boolean(isAnswerable()) && !question.positionAt(clock.frame);
  root.dataset.ready = isAnswerable() && !isSending ? `${question.start.ant}@${clock.frame}` : "";
}

function showLetters(letters) {
  const buttons = letters.map((letter) => {
    const each = Object.assign(document.createElement("button"), { type: "button", textContent: letter });
    each.dataset.key = letter;
    return each;
  });
  byId("letters").dataset.shown = letters.join();
  byId("letters").replaceChildren(...(letters.length ? ["It is", ...buttons] : []));
}

async function askNext(ant) {
  const mine = ++newest;
  clearTimeout(pollTimer);
  try {
    const status = await fetchJson(`${config.base}/check/question`, [["ant", ant]]);
    if (mine !== newest) return;
    show(status);
  } catch (error) {
    showTrouble(`The next question cannot be loaded: ${error.message}`);
  }
  const isUrgent = root.dataset.stage === "solving" && !document.hidden;
  if (!question && mine === newest) pollTimer = setTimeout(askNext, isUrgent ? POLL_MS : SLOW_POLL_MS, ant);
}

function show({ stage: name, version, doubts, clicks, question: asked }) {
  if (!asked && !WAITING[name]) return location.reload();
  question = asked && new Question(asked, config.ant_length);
  const [title, advice] = asked ? [`Ant ${asked.start.ant}`, ADVICE[asked.kind]] : WAITING[name];
  const left = [doubts && counted(doubts, "doubt"), clicks && `up to ${counted(clicks, "click")}`].filter(Boolean);
  for (const [id, text] of Object.entries({ title, advice, left: left.length ? `${left.join(", ")} left` : "" })) {
    if (byId(id).textContent !== text) byId(id).textContent = text;
  }
  byId("answers").hidden = !asked;
  byId("finishing").hidden = name !== "answered";
  byId("finish").elements.version.value = version;
  button("Enter").hidden = asked?.kind !== "doubt";
  button("U").hidden = asked?.kind === "hidden";
  button("Z").disabled = !undos.length;
  root.dataset.stage = name;
  if (question) open();
  stage.repaint();
}

function open() {
  // The person's own zooming carries over to the next question.
  if (openingZoom) margin *= openingZoom / camera.zoom;
  if (question.origin) camera.frame(question.path, margin);
  openingZoom = camera.zoom;
  const goesOn = question.kind !== "doubt" && clock.frame === question.start.frame && undos.at(-1)?.ant === question.start.ant;
  replay(goesOn ? 0 : LOOK_FIRST_MS);
}

function replay(delay) {
  clearTimeout(playTimer);
  clock.pause(question.start.frame);
  const { start, until } = question;
  playTimer = setTimeout(() => clock.frame === start.frame && clock.play(until), delay);
}

/** While the video plays, or rests off a step, an answer only takes it to where one is wanted. */
function answer(verdict, point) {
  if (!question || isSending) return;
  if (!isAnswerable()) {
    const isEarly = clock.isPlaying || clock.nearestStep <= question.start.frame;
    return clock.pause(isEarly && clock.frame < question.until ? question.until : clock.nearestStep);
  }
  if (!root.dataset.ready.endsWith(`@${clock.frame}`) || (verdict === "right" && !point)) return;
  const [[x, y], [start_x, start_y]] = [point, question.origin].map(withinPicture);
  const fields = { ant: question.start.ant, verdict, start_frame: question.start.frame, start_x, start_y, frame: clock.frame, x, y };
  send("answers", [], fields, (undo) => undos.push(undo));
}

const withinPicture = (point) =>
  point?.map((value, axis) => Math.max(0, Math.min(value, axis ? camera.height : camera.width))) ?? [];

function undo() {
  if (!undos.length || isSending) return;
  const { ant, frames } = undos.at(-1);
  send("undo", [["ant", ant], ...frames.map((frame) => ["frames", frame])], {}, () => undos.pop(), ant);
}

async function send(path, query, fields, onSent, ant) {
  isSending = true;
  root.dataset.ready = "";
  clearTimeout(playTimer);
  try {
    onSent(await fetchJson(`${config.base}/check/${path}`, query, { ...fields, csrf: root.dataset.csrf }));
    showTrouble("");
    question = null;
    await askNext(ant);
  } catch (error) {
    showTrouble(`That was not saved: ${error.message}`);
  }
  isSending = false;
  root.dataset.answers = undos.length;
  stage.repaint();
}

function onClick({ x, y }) {
  answer("here", [x, y].map((value) => Number(value.toFixed(1))));
}

function actionOf(key) {
  if (choices.has(key)) return () => answer("here", choices.get(key));
  return {
    Enter: () => (root.dataset.stage === "answered" ? byId("finish").requestSubmit() : answer("right", question?.positionAt(clock.frame))),
    N: () => answer("hidden"),
    G: () => answer("gone"),
    U: () => question?.kind !== "hidden" && answer("unsure"),
    R: () => question && replay(LOOK_FIRST_MS),
    Z: undo,
  }[key];
}

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  const isOwn = key === "Enter" ? target.matches("a, button, select") : target.matches("select");
  const action = actionOf(key.length === 1 ? key.toUpperCase() : key);
  if (!action || isOwn || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  if (!event.repeat) action(); // a held key must not confirm what nobody watched
});
root.addEventListener("click", ({ target, detail }) => {
  const pressed = target.closest("button[type=button]");
  if (pressed?.dataset.key) actionOf(pressed.dataset.key)?.();
  if (pressed && detail) canvas.focus({ preventScroll: true }); // or Enter would press it again
});
root.addEventListener("change", () => canvas.focus({ preventScroll: true }));
byId("finish").addEventListener("submit", () => {
  newest += 1; // or the reply that it is done would reload this page instead
  clearTimeout(pollTimer);
});
askNext();
