// Which ants are chosen, and the colour of each. An ant keeps its colour while it stays chosen.

import { showTrouble } from "./live.js";

const COLOURS = [
  "#ffc53d", "#4cc9f0", "#ff7eb6", "#7ee787", "#c3a6ff",
  "#ff9052", "#3ddbc0", "#d9f25c", "#8fb0ff", "#ff8585",
];

export class Chooser extends EventTarget {
  colours = new Map();

  constructor(root, chosen, most) {
    super();
    this.most = most;
    const boxes = [...root.querySelectorAll(".chooser input")];
    this.boxes = new Map(boxes.map((box) => [box.value, box]));
    for (const box of boxes) box.onchange = () => this.toggle(box.value);
    for (const ant of chosen) this.toggle(ant);
    root.querySelector("[data-control=none]").onclick = () => {
      this.colours.clear();
      this.#tell();
    };
    root.querySelector("[type=search]").oninput = ({ target }) => this.#filter(target.value);
  }

  get ants() {
    return [...this.colours.keys()];
  }

  toggle(ant) {
    if (this.colours.has(ant)) this.colours.delete(ant);
    else if (this.colours.size < this.most) this.colours.set(ant, this.#freeColour());
    else showTrouble(`Up to ${this.most} ants can be chosen at once.`);
    this.#tell();
  }

  #freeColour() {
    const used = new Set(this.colours.values());
    const free = COLOURS.find((colour) => !used.has(colour));
    return free ?? COLOURS[this.colours.size % COLOURS.length];
  }

  #filter(text) {
    const wanted = text.trim().toLowerCase();
    for (const [ant, box] of this.boxes) box.parentElement.hidden = !ant.toLowerCase().includes(wanted);
  }

  #tell() {
    for (const [ant, box] of this.boxes) {
      box.checked = this.colours.has(ant);
      box.parentElement.style.setProperty("--ant", this.colours.get(ant) ?? "");
    }
    this.dispatchEvent(new Event("change"));
  }
}
