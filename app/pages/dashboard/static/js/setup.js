// The set-up form: fills it from the picture, and says what its values come to.

import { Measuring } from "./measuring.js";
import { startTransport } from "./transport.js";

const ADVICE = {
  ant: "Click on an ant to zoom in. Then drag along it, from head to tail. Fit zooms out.",
  ruler: "Drag along a ruler, or anything whose length you know. A long line is more exact.",
  outline: "Click the corners of the area to search, in turn. Leave out reflections and clutter.",
  null: "Click to zoom in, and drag to move the picture. Fit shows all of it.",
};

const root = document.querySelector("[data-viewer]");
const { config, clock, camera } = startTransport(root);
const form = document.getElementById("setup");
const fields = form.elements;
const byId = (id) => document.getElementById(id);
const measuring = new Measuring(root, camera, clock);
let rulerPixels = 0;

const positive = (name) => (Number(fields[name].value) > 0 ? Number(fields[name].value) : NaN);
const digits = (value, count) => (Number.isFinite(value) ? Number(value.toPrecision(count)) : "");
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

function duration(seconds) {
  if (seconds < 120) return counted(digits(seconds, 2), "second");
  return seconds < 7200 ? counted(digits(seconds / 60, 2), "minute") : counted(digits(seconds / 3600, 2), "hour");
}

function showScale() {
  const length = positive("ant_length") / positive("pixels_per_mm");
  byId("ant-mm").value = length ? `An ant is then ${digits(length, 2)} mm long.` : "With a scale, results are in millimetres too.";
}

function showTimes() {
  const isOther = form.querySelector("[name=rate]:checked")?.value === "other";
  byId("other-rate").hidden = !isOther;
  fields.capture_fps.required = isOther;
  const rate = isOther ? positive("capture_fps") : config.geometry.fps;
  const [first, last] = [fields.first_frame.valueAsNumber, fields.last_frame.valueAsNumber];
  const step = Math.max(1, Math.round(positive("click_seconds") * rate));
  const isWhole = step && first <= last;
  byId("duration").value = rate && first <= last ? `The part then lasts ${duration((last - first) / rate)} of real time.` : "";
  byId("step").value = step ? `One every ${step === 1 ? "frame" : counted(step, "frame")}. Step through with › to see if ants are easy to follow.` : "";
  byId("cost").value = isWhole && positive("min_submissions") ? cost(first, last, step) : "";
  if (isWhole) clock.setSteps({ first, last, step }, rate);
}

function cost(first, last, step) {
  const ants = Number(byId("cost").dataset.ants);
  const moves = first < last ? Math.ceil(last / step) - Math.floor(first / step) : 0;
  const clicks = moves * positive("min_submissions") * (ants || 1);
  const seconds = clicks * (step / clock.rate + Number(root.dataset.clickSeconds));
  const who = ants ? `Following ${counted(ants, "ant")}` : "Each ant";
  const quota = `takes ${counted(clicks, "click")}, or about ${duration(seconds)} of play`;
  if (!fields.auto_track.checked) return `${who} ${quota}. Doubts add to that.`;
  return `Only the computer's doubts are asked about. If it cannot see these ants: ${who.toLowerCase()} ${quota}.`;
}

function update(changed) {
  if (changed === "ruler_mm" && rulerPixels) fields.pixels_per_mm.value = digits(rulerPixels / positive("ruler_mm"), 5);
  if (changed === "frame_seconds") fields.capture_fps.value = digits(1 / positive("frame_seconds"), 9);
  else fields.frame_seconds.value = digits(1 / positive("capture_fps"), 6);
  if (["first_frame", "last_frame"].includes(changed)) clock.pause(fields[changed].valueAsNumber || 0);
  // A line with no real length would silently give no scale.
  fields.ruler_mm.required = Boolean(rulerPixels) && !fields.pixels_per_mm.value;
  showScale();
  showTimes();
}

measuring.addEventListener("change", () => (byId("advice").textContent = ADVICE[measuring.tool]));
measuring.addEventListener("measured", ({ detail: { tool, pixels } }) => {
  if (tool === "ant") fields.ant_length.value = digits(pixels, 3);
  else [rulerPixels, byId("ruler").hidden] = [pixels, false];
  update(tool === "ant" ? "ant_length" : "ruler_mm");
});
measuring.addEventListener("outlined", () => {
  fields.outline.value = measuring.corners.length ? JSON.stringify(measuring.corners) : "";
  byId("outlined").hidden = !measuring.corners.length;
});
fields.clear_outline.onclick = () => measuring.outline([]);
for (const tool of ["ruler", "outline"]) {
  root.querySelector(`[data-tool=${tool}]`).addEventListener("click", () => camera.look(0, 0, 1));
}
for (const button of root.querySelectorAll("[data-take]")) {
  button.onclick = () => {
    fields[button.dataset.take].value = clock.frame;
    update(button.dataset.take);
  };
}
form.addEventListener("input", ({ target }) => update(target.name));
// Enter after typing one number must not save and leave the page.
form.addEventListener("keydown", (event) => event.key === "Enter" && event.target.matches("input") && event.preventDefault());
measuring.outline(JSON.parse(fields.outline.value || "[]"));
measuring.choose(fields.ant_length.value || fields.ant_length.matches(":disabled") ? null : "ant");
update();
