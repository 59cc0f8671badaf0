// One version's tracks: whole for the chosen ants, and a stretch at a time for all the others.

import { fetchJson, showTrouble } from "./live.js";
import { cross, dot, label, line, ring } from "./marks.js";
import { indexAt, nearest, positionAt, trail } from "./tracks.js";

export const SURE = 0.9;
const MOST_LABELS = 120;
const RETRY_MS = 3000;

export class Overlay {
  chosen = { tracks: [], plays: [], pins: [], frames: [] };
  #others = null;
  #wanted = null;
  #isLoadingOthers = false;

  constructor(config, onChange) {
    Object.assign(this, { config, onChange });
  }

  async load(version, ants) {
    const query = [["version", version], ["play", this.config.play], ...ants.map((a) => ["ant", a])];
    this.#wanted = query;
    this.version = version;
    try {
      const chosen = await fetchJson(`${this.config.base}/overlay`, query);
      if (this.#wanted !== query) return;
      for (const track of chosen.tracks) track.frames = chosen.frames;
      this.chosen = chosen;
      this.onChange();
    } catch (error) {
      showTrouble(`The tracks cannot be loaded: ${error.message}`);
      setTimeout(() => this.#wanted === query && this.load(version, ants), RETRY_MS);
    }
  }

  async #loadOthersAround(frame) {
    const { version } = this;
    const held = this.#others;
    const isHeld = held?.version === version && held.first <= frame && frame <= held.last;
    if (isHeld || this.#isLoadingOthers || !this.#wanted) return;
    this.#isLoadingOthers = true;
    try {
      const query = [["version", version], ["frame", frame]];
      this.#others = { ...(await fetchJson(`${this.config.base}/others`, query)), version };
      for (const track of this.#others.tracks) track.frames ??= this.#others.frames;
    } catch {
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
    this.#isLoadingOthers = false;
    this.onChange();
  }

  antNear(point, frame, reach) {
    const tracks = [...this.chosen.tracks, ...(this.#others?.tracks ?? [])];
    return nearest(tracks, point, reach, (track) => positionAt(track, frame))?.ant;
  }

  /** `view` has `colours` by ant, the `trail` in frames, and which layers are on. */
  draw(stage, view) {
    const { frame } = stage.clock;
    const span = view.trail ? [frame - view.trail, frame] : [0, stage.clock.lastFrame];
    const coloured = (items) => items.map((item) => [item, view.colours.get(item.ant)]);
    if (view.others) this.#drawOthers(stage, view.colours);
    for (const [play, colour] of coloured(this.chosen.plays)) {
      if (play.id === this.config.play) drawPlay(stage, play, span, "#fff", `play ${play.id}`);
      else if (view.plays && colour) drawPlay(stage, play, span, colour);
    }
    const radius = Math.max(9, this.config.ant_length * stage.scale * 0.5);
    for (const [track, colour] of coloured(this.chosen.tracks)) {
      if (colour && view.consensus) drawTrack(stage, track, span, colour, radius);
    }
    for (const [pin, colour] of coloured(this.chosen.pins)) {
      if (colour && pin.x !== null && pin.frame === stage.clock.nearestStep) cross(stage, [pin.x, pin.y], colour);
    }
  }

  #drawOthers(stage, colours) {
    const { frame } = stage.clock;
    this.#loadOthersAround(frame);
    const tracks = this.#others?.tracks ?? [];
    const hasRoom = tracks.length / stage.camera.zoom ** 2 <= MOST_LABELS;
    for (const track of tracks) {
      const point = positionAt(track, frame);
      if (!point || (colours.has(track.ant) && this.version)) continue;
      dot(stage, point, 2.5, "#e8edf4");
      if (hasRoom) label(stage, point, 3, track.ant, "#e8edf4", 11);
    }
  }
}

function drawPlay(stage, play, span, colour, name) {
  line(stage, trail(play, ...span), colour, name ? 2 : 1, [4, 4]);
  const point = positionAt(play, stage.clock.frame);
  if (!point) return;
  dot(stage, point, 3, colour);
  if (name) label(stage, point, 4, name, colour);
}

function drawTrack(stage, track, span, colour, radius) {
  const { frame } = stage.clock;
  line(stage, trail(track, ...span), colour, 3);
  const point = positionAt(track, frame);
  if (!point) return;
  const index = indexAt(track.frames, frame);
  const around = track.confidence.slice(index, index + (track.frames[index] === frame ? 1 : 2));
  const confidence = Math.min(...around.map((each) => each ?? 1));
  const isSure = confidence >= SURE;
  ring(stage, point, radius, colour, 2.5, isSure ? [] : [3, 7]);
  const doubt = isSure ? "" : ` · ${Math.round(confidence * 100)}%`;
  label(stage, point, radius, track.ant + doubt, colour, 14);
}
