// Makes the ant list on the picture: a click adds an ant, picks one, or moves the picked one.

import { showTrouble } from "./live.js";
import { cross, dot, label, ring } from "./marks.js";
import { Overlay } from "./overlay.js";
import { sendInPlace } from "./page.js";
import { Stage } from "./stage.js";
import { nearest } from "./tracks.js";
import { startTransport } from "./transport.js";

const SMALLEST_RING = 3.5; // screen pixels
const ANTS_AROUND = 6;
const MOST_LABELS = 150;

const root = document.querySelector("[data-viewer]");
const { config, clock, camera } = startTransport(root);
const form = document.getElementById("ant"); // a researcher has none
const fields = form?.elements;
const stage = new Stage(root.querySelector(".stages canvas"), camera, clock, { draw, onClick });
const overlay = new Overlay(config, () => stage.repaint());
const unsent = [];
let ants, spots, unlisted, shownUnlisted;

function readList() {
  const { list, version } = document.getElementById("listed").dataset;
  ({ ants, spots, unlisted } = JSON.parse(list));
  if (version && version !== overlay.version) overlay.load(version, []);
  const isUsable = fields?.name.value && !ants.some(({ name }) => name === fields.name.value);
  if (form && !isUsable && !fields.ant_id.value && !fields.x.value) fields.name.value = freeName();
  stage.repaint();
}

function freeName() {
  const names = new Set(ants.map((ant) => ant.name));
  let number = ants.length + 1;
  while (names.has(String(number))) number += 1;
  return String(number);
}

const startingNow = (among = ants) => among.filter((ant) => ant.frame === clock.frame);

/** In the video's pixels. A click within a ring picks its ant, so a ring must not hold a neighbour. */
const ringSize = () => Math.max(config.ant_length * 0.4, SMALLEST_RING / stage.scale);

function draw() {
  const radius = ringSize() * stage.scale;
  const hasRoom = ants.length / camera.zoom ** 2 <= MOST_LABELS;
  for (const spot of clock.frame === config.steps.first ? spots : []) {
    const colour = spot.is_ant ? "#4cc9f0" : "#ff8585";
    dot(stage, [spot.x, spot.y], 3, colour);
    if (!ants.length) label(stage, [spot.x, spot.y], 4, `×${spot.support}`, colour, 11);
  }
  // Where the listed ants have gone, so that none is listed again as a late one.
  const ringed = new Map(startingNow().map(({ name }) => [name]));
  if (overlay.version) overlay.draw(stage, { colours: ringed, others: true });
  for (const { x, y } of startingNow(unlisted)) {
    ring(stage, [x, y], radius + 3, "#4cc9f0", 2, [3, 5]);
    if (x === shownUnlisted?.x && y === shownUnlisted.y) label(stage, [x, y], radius + 3, "this one", "#4cc9f0");
  }
  for (const { x, y } of startingNow(unsent)) ring(stage, [x, y], radius, "#ffc53d", 1);
  for (const ant of startingNow()) {
    const colour = String(ant.id) === fields?.ant_id.value ? "#fff" : "#ffc53d";
    ring(stage, [ant.x, ant.y], radius, colour, radius > 6 ? 2 : 1);
    if (hasRoom) label(stage, [ant.x, ant.y], radius, ant.name, colour, radius > 6 ? 13 : 10);
  }
  if (fields?.x.value && fields.y.value && fields.frame.valueAsNumber === clock.frame) {
    cross(stage, [fields.x.valueAsNumber, fields.y.valueAsNumber], "#fff");
  }
}

function onClick(point) {
  if (!form) return;
  clock.pause();
  const [ant, sending] = [ants, unsent].map((among) => nearest(startingNow(among), point, ringSize(), ({ x, y }) => [x, y]));
  if (sending) return; // a double click
  if (ant && String(ant.id) !== fields.ant_id.value) return edit(ant);
  const place = { frame: clock.frame, x: Number(point.x.toFixed(1)), y: Number(point.y.toFixed(1)) };
  if (!fields.ant_id.value) return add(place);
  fill(place);
  fields.save.focus({ preventScroll: true }); // so that Enter saves
}

/** One after another, so that each gets its own name, and no quick click is lost. */
async function add(place) {
  stage.repaint();
  if (unsent.push(place) > 1) return;
  while (unsent.length) {
    fill({ ant_id: "", ...unsent[0] });
    await sendInPlace(form).catch(() => showTrouble("The server cannot be reached, so an ant was not added."));
    unsent.shift();
  }
  stage.repaint();
}

function fill(values) {
  for (const [name, value] of Object.entries(values)) fields[name].value = value;
  const isNew = !fields.ant_id.value;
  document.getElementById("ant-title").textContent = isNew ? "Add an ant" : "Change this ant";
  fields.save.textContent = isNew ? "Add" : "Save";
  fields.delete.hidden = fields.cancel.hidden = isNew;
  fields.delete.setAttribute("formaction", `${config.base}/ants/${fields.ant_id.value}/remove`);
  stage.repaint();
}

function edit({ id, name, frame, x, y }) {
  clock.pause(frame);
  fill({ ant_id: id, name, frame, x, y });
}

const clear = () => fill({ ant_id: "", name: freeName(), frame: clock.frame, x: "", y: "" });

document.addEventListener("refreshed", readList);
document.addEventListener("click", ({ target }) => {
  const ant = ants.find(({ id }) => String(id) === target.dataset.ant) ?? unlisted[target.dataset.unlisted];
  if (!ant) return;
  shownUnlisted = ant.id ? null : ant;
  if (form && ant.id) edit(ant);
  else clock.pause(ant.frame);
  camera.frame([[ant.x, ant.y]], ANTS_AROUND * config.ant_length);
  root.scrollIntoView({ behavior: "smooth" });
});
readList();
if (form) {
  form.addEventListener("saved", clear);
  form.addEventListener("input", () => stage.repaint());
  fields.cancel.onclick = clear;
  root.addEventListener("keydown", ({ key, target }) => {
    if (!fields.ant_id.value || target.matches("input")) return;
    if (key === "Escape") clear();
    if (key === "Delete" || key === "Backspace") fields.delete.click();
  });
}
