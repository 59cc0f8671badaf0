// A picture that can be zoomed and drawn on, and pointed at by mouse, touch or arrow keys.

import { load, save } from "../service/storage.js";
import { html, svg } from "../ui/dom.js";
import { Camera } from "./camera.js";
import { watchGestures } from "./gestures.js";
import { crosshair, ring } from "./marks.js";

const ZOOM_STEP = 1.5;
const hundredths = (value) => Math.round(value * 100) / 100;

export class Stage {
  #marks = svg("g");
  #cursor = svg("g", { class: "keyboard-cursor" });
  #aim;
  #media;
  #lightName;

  /** Called with a point of the video. */
  onPick = () => {};
  /** A pick counts only if this is the same, and not null, at both press and release. */
  moment = () => 0;

  constructor(media, task) {
    const viewBox = `0 0 ${task.width} ${task.height}`;
    this.overlay = svg("svg", { viewBox, preserveAspectRatio: "none" }, this.#marks, this.#cursor);
    const picture = html("div", { class: "picture" }, media, this.overlay);
    const label = "The ants. Arrow keys move the crosshair, and Enter clicks.";
    const attributes = { class: "stage", tabindex: 0, role: "application", "aria-label": label };
    this.element = html("div", attributes, picture);
    this.camera = new Camera(this.element, picture, task);
    [this.#media, this.#lightName] = [media, `light.${task.video}`];
    this.#showLight();
    this.aimAt(this.camera.centre);
    new ResizeObserver(() => this.camera.refit()).observe(this.element);
    watchGestures(this.camera, (point) => this.#press(point));
  }

  /** Brightness and contrast as factors. Each video keeps its own. */
  get light() {
    return load(this.#lightName) ?? { brightness: 1, contrast: 1 };
  }

  setLight(light) {
    save(this.#lightName, light);
    this.#showLight();
  }

  #showLight() {
    const { brightness, contrast } = this.light;
    const isPlain = brightness === 1 && contrast === 1; // even an idle filter slows the drawing
    this.#media.style.filter = isPlain ? "" : `brightness(${brightness}) contrast(${contrast})`;
  }

  draw(...marks) {
    this.#marks.replaceChildren(...marks.flat());
  }

  aimAt(point) {
    this.#aim = this.camera.confine(point);
    const { antLength } = this.camera;
    this.#cursor.replaceChildren(crosshair("cursor", this.#aim, antLength / 6, antLength / 2));
  }

  /** Moves the crosshair by so many ant lengths. */
  nudge(right, down) {
    const { antLength } = this.camera;
    this.element.classList.add("by-keyboard");
    this.element.focus();
    this.aimAt({ x: this.#aim.x + right * antLength, y: this.#aim.y + down * antLength });
    this.camera.follow(this.#aim, 0.42);
  }

  pickAtCursor() {
    this.element.classList.add("by-keyboard");
    if (this.moment() !== null) this.#pick(this.#aim);
  }

  zoom(direction) {
    this.camera.zoomBy(ZOOM_STEP ** direction, this.#aim);
  }

  #press(point) {
    const moment = this.moment();
    this.element.classList.remove("by-keyboard");
    return () => {
      if (moment !== null && moment === this.moment() && this.camera.contains(point)) this.#pick(point);
    };
  }

  #pick({ x, y }) {
    const point = { x: hundredths(x), y: hundredths(y) };
    this.aimAt(point);
    this.onPick(point);
  }

  ripple(point) {
    const wave = ring("ripple", point, this.camera.antLength / 2);
    wave.addEventListener("animationend", () => wave.remove());
    this.overlay.append(wave);
  }
}
