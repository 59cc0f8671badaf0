// Lines that are dragged on the picture, one for each tool, and an outline that is clicked.

import { dot, label, line } from "./marks.js";
import { Stage } from "./stage.js";

const COLOURS = { ant: "#ffc53d", ruler: "#4cc9f0", outline: "#7ee787" };
const CLICK_ZOOM = 3;

/** Sends "change" for a new tool, "measured" with `{tool, pixels}` during a drag, and "outlined". */
export class Measuring extends EventTarget {
  tool = null;
  corners = [];
  #lines = {};

  constructor(root, camera, clock) {
    super();
    this.buttons = root.querySelectorAll("[data-tool]");
    this.stage = new Stage(root.querySelector(".stages canvas"), camera, clock, {
      draw: () => this.#draw(),
      onClick: ({ x, y }) => {
        if (this.tool === "outline") this.outline([...this.corners, [x, y].map(Math.round)]);
        else camera.look(x, y, camera.zoom * CLICK_ZOOM);
      },
    });
    this.clock = clock;
    for (const button of this.buttons) {
      button.onclick = () => this.choose(this.tool === button.dataset.tool ? null : button.dataset.tool);
    }
  }

  /** With no tool, a drag moves the picture. */
  choose(tool) {
    this.tool = tool;
    for (const button of this.buttons) button.ariaPressed = String(button.dataset.tool === tool);
    this.stage.onDrag = tool && tool !== "outline" ? (from, to) => this.#drag(from, to) : null;
    this.stage.canvas.classList.toggle("measuring", Boolean(tool));
    this.dispatchEvent(new Event("change"));
  }

  outline(corners) {
    this.corners = corners;
    this.stage.repaint();
    this.dispatchEvent(new Event("outlined"));
  }

  #drag(from, to) {
    if (this.clock.isPlaying) this.clock.pause();
    const pixels = Math.hypot(to.x - from.x, to.y - from.y);
    this.#lines[this.tool] = { ends: [from, to].map(({ x, y }) => [x, y]), pixels };
    this.stage.repaint();
    this.dispatchEvent(new CustomEvent("measured", { detail: { tool: this.tool, pixels } }));
  }

  #draw() {
    line(this.stage, [...this.corners, this.corners[0]], COLOURS.outline, 1.5);
    for (const corner of this.corners) dot(this.stage, corner, 3, COLOURS.outline);
    for (const [tool, { ends, pixels }] of Object.entries(this.#lines)) {
      line(this.stage, ends, COLOURS[tool], 1.5);
      for (const end of ends) dot(this.stage, end, 2, COLOURS[tool]);
      label(this.stage, ends[1], 8, `${tool}: ${pixels.toFixed(1)} px`, COLOURS[tool]);
    }
  }
}
