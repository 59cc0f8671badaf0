// A canvas that shows the picture through a camera, and turns clicks into the video's pixels.

const MOST_ZOOM = 32;
const DRAG_PIXELS = 5;

/** Stages that share a camera move together. */
export class Camera extends EventTarget {
  constructor({ width, height }) {
    super();
    Object.assign(this, { width, height });
    this.look(width / 2, height / 2, 1);
  }

  look(x, y, zoom = this.zoom) {
    this.zoom = Math.max(1, Math.min(MOST_ZOOM, zoom));
    const within = (value, side) => {
      const half = side / 2 / this.zoom;
      return Math.max(half, Math.min(side - half, value));
    };
    this.x = within(x, this.width);
    this.y = within(y, this.height);
    this.dispatchEvent(new Event("change"));
  }

  /** Looks as closely as it can at all the points, with `margin` around them. */
  frame(points, margin) {
    const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]).sort((a, b) => a - b));
    const [wide, high] = [xs, ys].map((values) => values.at(-1) - values[0] + 2 * margin);
    const [x, y] = [xs, ys].map((values) => (values.at(-1) + values[0]) / 2);
    this.look(x, y, Math.min(this.width / wide, this.height / high));
  }

  /** The point (`x`, `y`) stays where it is on the screen. */
  zoomBy(factor, { x, y } = this) {
    const kept = this.zoom / Math.max(1, Math.min(MOST_ZOOM, this.zoom * factor));
    this.look(x + (this.x - x) * kept, y + (this.y - y) * kept, this.zoom / kept);
  }
}

export class Stage {
  #isDue = false;
  /** While it is set, `onDrag(from, to)` gets the drags, unless Shift is held to move the picture. */
  onDrag = null;

  /** `draw(stage)` paints over the picture, in CSS pixels; `onClick({x, y}, stage)` gets clicks. */
  constructor(canvas, camera, clock, { draw, onClick }) {
    Object.assign(this, { canvas, camera, clock, draw, onClick });
    this.context = canvas.getContext("2d");
    canvas.style.aspectRatio = `${camera.width} / ${camera.height}`;
    new ResizeObserver(() => this.repaint()).observe(canvas);
    for (const source of [camera, clock]) source.addEventListener("change", () => this.repaint());
    canvas.addEventListener("pointerdown", (event) => this.#press(event));
    canvas.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
  }

  #measure() {
    const { camera } = this;
    this.box = this.canvas.getBoundingClientRect();
    const fit = Math.min(this.box.width / camera.width, this.box.height / camera.height);
    this.scale = fit * camera.zoom;
    this.left = this.box.width / 2 - camera.x * this.scale;
    this.top = this.box.height / 2 - camera.y * this.scale;
  }

  toScreen([x, y]) {
    return [this.left + x * this.scale, this.top + y * this.scale];
  }

  #toVideo({ clientX, clientY }) {
    this.#measure();
    const x = (clientX - this.box.left - this.left) / this.scale;
    return { x, y: (clientY - this.box.top - this.top) / this.scale };
  }

  repaint() {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      this.#paint();
    });
  }

  #paint() {
    const { canvas, context, camera } = this;
    const { picture } = this.clock;
    if (picture?.seeking && canvas.dataset.frame) return; // "seeked" paints again
    this.#measure();
    canvas.width = Math.round(this.box.width * devicePixelRatio);
    canvas.height = Math.round(this.box.height * devicePixelRatio);
    canvas.classList.toggle("zoomed", camera.zoom > 1);
    context.scale(devicePixelRatio, devicePixelRatio);
    const area = [this.left, this.top, camera.width * this.scale, camera.height * this.scale];
    context.fillStyle = "#2a333f";
    context.fillRect(...area);
    if (picture) context.drawImage(picture, ...area);
    this.draw(this);
    canvas.dataset.frame = this.clock.frame;
  }

  #wheel(event) {
    if (!event.ctrlKey && !event.metaKey) return; // a plain wheel scrolls the page; a pinch sets Ctrl
    event.preventDefault();
    const turn = Math.max(-30, Math.min(30, event.deltaY));
    this.camera.zoomBy(Math.exp(-turn / 100), this.#toVideo(event));
  }

  #press(down) {
    if (down.button !== 0 || !down.isPrimary) return;
    const { canvas, camera } = this;
    const start = { x: camera.x, y: camera.y };
    const from = this.#toVideo(down);
    let hasMoved = false;
    canvas.setPointerCapture(down.pointerId);
    canvas.onpointermove = ({ clientX, clientY }) => {
      const [right, below] = [clientX - down.clientX, clientY - down.clientY];
      hasMoved ||= Math.hypot(right, below) > DRAG_PIXELS;
      if (!hasMoved) return;
      if (this.onDrag && !down.shiftKey) this.onDrag(from, this.#toVideo({ clientX, clientY }));
      else camera.look(start.x - right / this.scale, start.y - below / this.scale);
    };
    canvas.onpointerup = canvas.onpointercancel = ({ type }) => {
      canvas.onpointermove = canvas.onpointerup = canvas.onpointercancel = null;
      const { x, y } = this.#toVideo(down);
      const isInside = x >= 0 && y >= 0 && x <= camera.width && y <= camera.height;
      if (type === "pointerup" && !hasMoved && isInside) this.onClick({ x, y }, this);
    };
  }
}
