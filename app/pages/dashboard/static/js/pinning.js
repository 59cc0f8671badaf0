// Fills the pin form from a click on the picture.

import { cross, label } from "./marks.js";

export class Pinning {
  constructor(form, clock, chooser, repaint) {
    Object.assign(this, { fields: form.elements, clock, chooser });
    chooser.addEventListener("change", () => this.#listAnts());
    form.addEventListener("input", repaint);
    form.addEventListener("saved", () => {
      this.fields.x.value = this.fields.y.value = "";
      repaint();
    });
    this.#listAnts();
  }

  /** While an ant is named in the form, a click places its pin instead of choosing ants. */
  get isArmed() {
    return this.fields.ant.value !== "";
  }

  arm(ant) {
    this.fields.ant.value = ant;
  }

  #listAnts() {
    const select = this.fields.ant;
    const before = select.value;
    select.replaceChildren(select.options[0], ...this.chooser.ants.map((a) => new Option(a, a)));
    select.value = this.chooser.colours.has(before) ? before : "";
  }

  /** Pins lie on steps. Between two, the click only goes to the nearer, where the ant is elsewhere. */
  place({ x, y }) {
    const { clock, fields } = this;
    if (clock.isPlaying || clock.frame !== clock.nearestStep) return clock.pause(clock.nearestStep);
    fields.frame.value = clock.frame;
    fields.x.value = x.toFixed(1);
    fields.y.value = y.toFixed(1);
  }

  draw(stage) {
    const { ant, frame, x, y } = this.fields;
    if (!this.isArmed || !x.value || !y.value || frame.valueAsNumber !== this.clock.frame) return;
    const point = [x.valueAsNumber, y.valueAsNumber];
    cross(stage, point, "#fff");
    label(stage, point, 12, `pin ${ant.value} here`, "#fff");
  }
}
