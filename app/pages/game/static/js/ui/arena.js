// The frame around a stage, which tracking and counting share: title, hint and tools.

import { button, html, showScreen } from "./dom.js";
import { listenToKeys } from "./keys.js";
import { lightPanel } from "./light.js";
import { teach } from "./tutorial.js";

const TROUBLES = {
  slow: "Loading…",
  stuck: "The picture hasn’t come yet. Your clicks are safe.",
  broken: "The picture won’t load. Trying again… Your clicks are safe.",
  unsupported: "This browser can’t play the video. Please open the link in another one.",
};

export class Arena {
  #keys = new Map();
  #hint = html("p", { class: "hint", role: "status" });
  #troubleText = html("p", { role: "alert" });
  #retry = button("Load it again", () => this.onRetry(), { symbol: "replay" });
  #trouble = html("div", { class: "trouble", hidden: "" }, this.#troubleText, this.#retry);
  #stopListening;

  /** Called when the player asks for a picture that has not come. */
  onRetry = () => {};

  constructor(stage, kind, task) {
    Object.assign(this, { stage, kind, task });
  }

  /** A button that `key` also presses. */
  tool(label, key, action, { symbol, kind = "tool" } = {}) {
    const onclick = (event) => {
      // Otherwise, Enter would press this button again, where the player means the ant.
      if (event.detail) this.stage.element.focus();
      action();
    };
    const title = `${label} (${key[0].toUpperCase()}${key.slice(1)})`;
    const element = button(label, onclick, { kind, symbol, title });
    this.#keys.set(key, element);
    return element;
  }

  open({ title, subtitle, meter, tools, aside, actions, onQuit }) {
    const header = html(
      "header",
      {},
      this.tool("Quit", "escape", onQuit, { symbol: "quit", kind: "round" }),
      html("div", { class: "titles" }, html("h1", {}, title), html("p", {}, subtitle)),
      meter,
      this.tool("How to play", "?", () => teach(this.kind, this.task), { symbol: "help", kind: "round" }),
    );
    const panel = lightPanel(this.stage);
    const toggleLight = () => {
      panel.hidden = !panel.hidden;
      light.setAttribute("aria-expanded", !panel.hidden);
      (panel.querySelector(":scope:not([hidden]) input") ?? this.stage.element).focus();
    };
    const light = this.tool("Light", "b", toggleLight, { symbol: "light" });
    light.setAttribute("aria-expanded", false);
    const view = [
      light,
      this.tool("Zoom out", "-", () => this.stage.zoom(-1), { symbol: "zoom-out" }),
      this.tool("Zoom in", "+", () => this.stage.zoom(1), { symbol: "zoom-in" }),
    ];
    const footer = html(
      "footer",
      {},
      html("div", { class: "tools" }, tools, view),
      html("div", { class: "actions" }, aside, html("div", { class: "answers" }, actions)),
    );
    const parts = [header, this.#hint, this.stage.element, panel, this.#trouble, footer];
    this.element = html("section", { class: `arena ${this.kind}` }, parts);
    showScreen(this.element);
    this.stage.element.focus();
    this.#stopListening = listenToKeys(this.stage, this.#keys);
  }

  /** `state` colours the hint, which tells at a glance whether to watch or to click. */
  say(state, hint) {
    this.element.dataset.state = state;
    this.#hint.textContent = hint;
  }

  showTrouble(kind) {
    const text = TROUBLES[kind] ?? "";
    if (text === this.#troubleText.textContent) return;
    this.#troubleText.textContent = text;
    this.#trouble.hidden = !text;
    this.#retry.hidden = kind === "slow";
  }

  close() {
    this.#stopListening();
  }
}
