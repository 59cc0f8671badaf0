// Corrects the ant list on the picture: a click adds an ant, picks one, or moves the picked one.

import { cross, dot, label, ring } from "./marks.js";
import { Stage } from "./stage.js";
import { nearest } from "./tracks.js";
import { startTransport } from "./transport.js";

const REACH_PIXELS = 14;
const MOST_LABELS = 150;

const root = document.querySelector("[data-viewer]");
const { config, clock, camera } = startTransport(root);
const form = document.getElementById("ant"); // a researcher has none
const fields = form?.elements;
const stage = new Stage(root.querySelector(".stages canvas"), camera, clock, { draw, onClick });
let ants, spots;

function readList() {
  ({ ants, spots } = JSON.parse(document.getElementById("listed").dataset.list));
  if (form && !fields.ant_id.value && !fields.x.value) fields.name.value = freeName();
  stage.repaint();
}

function freeName() {
  const names = new Set(ants.map((ant) => ant.name));
  let number = ants.length + 1;
  while (names.has(String(number))) number += 1;
  return String(number);
}

const startingNow = () => ants.filter((ant) => ant.frame === clock.frame);

function draw() {
  const radius = Math.max(7, config.ant_length * stage.scale * 0.3);
  const hasRoom = ants.length / camera.zoom ** 2 <= MOST_LABELS;
  for (const spot of clock.frame === config.steps.first ? spots : []) {
    const colour = spot.is_ant ? "#4cc9f0" : "#ff8585";
    dot(stage, [spot.x, spot.y], 3, colour);
    if (!ants.length) label(stage, [spot.x, spot.y], 4, `×${spot.support}`, colour, 11);
  }
  for (const ant of startingNow()) {
    const colour = String(ant.id) === fields?.ant_id.value ? "#fff" : "#ffc53d";
    ring(stage, [ant.x, ant.y], radius, colour, 2);
    if (hasRoom) label(stage, [ant.x, ant.y], radius, ant.name, colour);
  }
  if (fields?.x.value && fields.y.value && fields.frame.valueAsNumber === clock.frame) {
    cross(stage, [fields.x.valueAsNumber, fields.y.valueAsNumber], "#fff");
  }
}

function onClick(point) {
  if (!form) return;
  clock.pause();
  const reach = Math.max(config.ant_length * 0.3, REACH_PIXELS / stage.scale);
  const ant = nearest(startingNow(), point, reach, ({ x, y }) => [x, y]);
  if (ant && String(ant.id) !== fields.ant_id.value) return edit(ant);
  fill({ frame: clock.frame, x: point.x.toFixed(1), y: point.y.toFixed(1) });
  fields.save.focus({ preventScroll: true }); // so that Enter saves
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
  const ant = ants.find(({ id }) => String(id) === target.dataset.ant);
  if (!ant) return;
  if (form) edit(ant);
  else clock.pause(ant.frame);
  camera.look(ant.x, ant.y);
  root.scrollIntoView({ behavior: "smooth" });
});
readList();
if (form) {
  form.addEventListener("saved", clear);
  form.addEventListener("input", () => stage.repaint());
  fields.cancel.onclick = clear;
}
