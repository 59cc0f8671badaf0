// The frame around a stage, which tracking and counting share: title, hint and tools.

import { button, html, showScreen } from "./dom.js";
import { listenToKeys } from "./keys.js";
import { teach } from "./tutorial.js";

const TROUBLES = {
  slow: "Loading…",
  broken: "The picture won’t load. Trying again… Your clicks are safe.",
};

export class Arena {
  #keys = new Map();
  #hint = html("p", { class: "hint", role: "status" });
  #trouble = html("p", { class: "trouble", role: "alert", hidden: "" });
  #stopListening;

  constructor(stage, kind) {
    Object.assign(this, { stage, kind });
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

  open({ title, subtitle, meter, tools, actions, onQuit }) {
    const header = html(
      "header",
      {},
      this.tool("Quit", "escape", onQuit, { symbol: "quit", kind: "round" }),
      html("div", { class: "titles" }, html("h1", {}, title), html("p", {}, subtitle)),
      meter,
      this.tool("How to play", "?", () => teach(this.kind), { symbol: "help", kind: "round" }),
    );
    const zoom = [
      this.tool("Zoom out", "-", () => this.stage.zoom(-1), { symbol: "zoom-out" }),
      this.tool("Zoom in", "+", () => this.stage.zoom(1), { symbol: "zoom-in" }),
    ];
    const footer = html(
      "footer",
      {},
      html("div", { class: "tools" }, tools, zoom),
      html("div", { class: "actions" }, actions),
    );
    this.stage.element.append(this.#trouble);
    const parts = [header, this.#hint, this.stage.element, footer];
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
    if (text === this.#trouble.textContent) return;
    Object.assign(this.#trouble, { hidden: !text, textContent: text });
  }

  close() {
    this.#stopListening();
  }
}
