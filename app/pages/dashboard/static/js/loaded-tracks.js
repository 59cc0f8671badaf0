// Draws a loaded file over the picture, so that a wrong scale, offset or first frame shows at once.

import { showTrouble } from "./live.js";
import { cross, label, ring } from "./marks.js";
import { Stage } from "./stage.js";
import { startTransport } from "./transport.js";

const COLOURS = { tracker: "#ffc53d", truth: "#4cc9f0" };
const MOST_LABELS = 60;

const root = document.querySelector("[data-viewer]");
const { config, clock, camera, control } = startTransport(root);
const stage = new Stage(root.querySelector(".stages canvas"), camera, clock, { draw, onClick() {} });
const files = Object.keys(COLOURS).filter(control).map((kind) => ({ kind, loaded: null, isLoading: false }));
const starts = JSON.parse(root.dataset.starts);

const holds = (loaded, frame) => loaded && loaded.first <= frame && frame <= (loaded.last ?? Infinity);

async function load(file) {
  if (file.isLoading || holds(file.loaded, clock.frame)) return;
  file.isLoading = true;
  try {
    const response = await fetch(`${config.base}/files/${file.kind}/positions?frame=${clock.frame}`);
    const isFirst = !file.loaded;
    if (!response.ok) throw new Error(response.statusText);
    file.loaded = await response.json();
    if (isFirst && file === files[0] && !clock.frame) clock.pause(file.loaded.frames[0] ?? 0);
  } catch {
    return showTrouble("The loaded tracks cannot be shown just now. Reload the page.");
  }
  file.isLoading = false;
  stage.repaint();
  load(file);
}

function draw() {
  const radius = Math.max(6, config.ant_length * stage.scale * 0.4);
  const shown = files.filter(({ kind, loaded }) => loaded && control(kind).checked);
  for (const { kind, loaded } of shown) {
    if (control("everywhere").checked) drawSample(loaded.sample, COLOURS[kind]);
    // A file may have only every few frames. The last one before is then drawn dashed.
    const index = loaded.frames.findLastIndex((frame) => frame <= clock.frame);
    const age = clock.frame - loaded.frames[index];
    const points = holds(loaded, clock.frame) && age < clock.step ? loaded.points[index] : [];
    for (const [name, x, y] of points) {
      ring(stage, [x, y], radius, COLOURS[kind], 2, age ? [4, 5] : []);
      if (points.length <= MOST_LABELS) label(stage, [x, y], radius, name, COLOURS[kind], 12);
    }
    stage.canvas.dataset[kind] = points.length;
  }
  for (const [, frame, x, y] of starts) if (frame === clock.frame) cross(stage, [x, y], "#fff");
}

function drawSample(points, colour) {
  Object.assign(stage.context, { fillStyle: colour, globalAlpha: 0.5 });
  for (const point of points) stage.context.fillRect(...stage.toScreen(point), 2, 2);
  stage.context.globalAlpha = 1;
}

for (const name of ["everywhere", ...files.map(({ kind }) => kind)]) control(name).onchange = () => stage.repaint();
clock.addEventListener("change", () => files.forEach(load));
document.addEventListener("refreshed", () => {
  if (document.getElementById("loaded-ids").dataset.ids !== root.dataset.ids) location.reload();
});
files.forEach(load);
