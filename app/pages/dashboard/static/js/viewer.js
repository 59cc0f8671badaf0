// The video with one version drawn over it, or two side by side.

import { Chooser } from "./chooser.js";
import { Overlay, SURE } from "./overlay.js";
import { Pinning } from "./pinning.js";
import { Stage } from "./stage.js";
import { trail } from "./tracks.js";
import { startTransport } from "./transport.js";

const REACH_PIXELS = 22;
const ANTS_AROUND_A_SPOT = 2;

const root = document.querySelector("[data-viewer]");
const { config, clock, camera, control } = startTransport(root);
const chooser = new Chooser(root, config.ants, config.most_ants);
const pinForm = document.getElementById("pin");
const pinning = pinForm && new Pinning(pinForm, clock, chooser, repaint);
const panes = [...root.querySelectorAll(".stages canvas")].map(makePane);
let loaded;

function makePane(canvas) {
  const overlay = new Overlay(config, repaint);
  const draw = (stage) => {
    overlay.draw(stage, view());
    pinning?.draw(stage);
    canvas.dataset.version = overlay.chosen.version ?? "";
  };
  const onClick = (point, stage) => {
    if (pinning?.isArmed) pinning.place(point);
    else chooseNear(overlay, point, stage);
    repaint();
  };
  return { overlay, stage: new Stage(canvas, camera, clock, { draw, onClick }) };
}

function chooseNear(overlay, point, stage) {
  const reach = Math.max(config.ant_length / 2, REACH_PIXELS / stage.scale);
  const ant = overlay.antNear(point, clock.frame, reach);
  if (ant !== undefined) chooser.toggle(ant);
}

function view() {
  return {
    colours: chooser.colours,
    trail: Number(control("trail").value) * clock.step,
    consensus: control("consensus").checked,
    plays: control("plays").checked,
    others: control("others").checked,
  };
}

function repaint() {
  for (const { stage } of panes) stage.repaint();
  markUnsureSteps();
}

function markUnsureSteps() {
  const strip = control("unsure");
  strip.width = strip.clientWidth;
  const context = strip.getContext("2d");
  const perFrame = strip.width / Math.max(clock.lastFrame, 1);
  for (const { ant, frames, confidence } of panes[0].overlay.chosen.tracks) {
    context.fillStyle = chooser.colours.get(ant) ?? "transparent";
    frames.forEach((frame, step) => {
      if ((confidence[step] ?? 1) >= SURE) return;
      const width = Math.max(2, (frame - (frames[step - 1] ?? frame)) * perFrame);
      context.fillRect(frame * perFrame - width / 2, 0, width, strip.height);
    });
  }
}

/** The page's live part says which versions to show, and changes with the pins and plays. */
function load() {
  const shown = document.getElementById("shown").dataset;
  const wanted = JSON.stringify([shown.versions, shown.stamp, chooser.ants]);
  if (wanted === loaded) return;
  loaded = wanted;
  const versions = JSON.parse(shown.versions);
  return Promise.all(panes.map(({ overlay }, index) => overlay.load(versions[index], chooser.ants)));
}

function keepChoiceInAddress() {
  const url = new URL(location.href);
  url.searchParams.delete("ant");
  for (const ant of chooser.ants) url.searchParams.append("ant", ant);
  history.replaceState(null, "", url);
}

async function openSpot({ x, y, until }, loading) {
  pinning?.arm(chooser.ants[0] ?? "");
  control("before").onclick = () => clock.pause(config.frame);
  control("after").onclick = () => clock.pause(until);
  control("through").onclick = () => {
    clock.pause(config.frame);
    clock.play(until);
  };
  const margin = ANTS_AROUND_A_SPOT * config.ant_length;
  camera.frame([[x, y]], margin);
  await loading;
  const paths = panes[0].overlay.chosen.tracks.flatMap((track) => trail(track, config.frame, until));
  camera.frame([[x, y], ...paths.filter(Boolean)], margin);
}

chooser.addEventListener("change", () => {
  keepChoiceInAddress();
  load();
  repaint();
});
for (const name of ["trail", "consensus", "plays", "others"]) control(name).onchange = repaint;
document.addEventListener("refreshed", load);
const loading = load();
if (config.spot) openSpot(config.spot, loading);
