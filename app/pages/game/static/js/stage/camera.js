// Which part of the picture is in view: zooming, panning, and screen to video pixels.

const LARGEST_ANT_PX = 320;
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export class Camera {
  #zoom = 1; // 1 shows the whole picture
  #subject = null; // what was last closed in on or followed

  /** `frame` is the window on the page, and `picture` the element that moves within it. */
  constructor(frame, picture, { width, height, ant_length }) {
    Object.assign(this, { frame, picture, width, height, antLength: ant_length });
    this.centre = { x: width / 2, y: height / 2 };
  }

  get #fit() {
    return Math.min(this.frame.clientWidth / this.width, this.frame.clientHeight / this.height) || 1;
  }

  /** Screen pixels to a video pixel. */
  get scale() {
    return this.#fit * this.#zoom;
  }

  get isZoomed() {
    return this.#zoom > 1;
  }

  /** Measured from where the picture is drawn, so it holds in mid-glide and at any pixel ratio. */
  toVideo(clientX, clientY) {
    const box = this.picture.getBoundingClientRect();
    return {
      x: ((clientX - box.left) / box.width) * this.width,
      y: ((clientY - box.top) / box.height) * this.height,
    };
  }

  contains({ x, y }) {
    return x >= 0 && x <= this.width && y >= 0 && y <= this.height;
  }

  confine({ x, y }) {
    return { x: clamp(x, 0, this.width), y: clamp(y, 0, this.height) };
  }

  /** `anchor` stays where it is on the screen. */
  zoomBy(factor, anchor = this.centre) {
    const before = this.#zoom;
    this.#zoom = clamp(before * factor, 1, Math.max(LARGEST_ANT_PX / this.antLength / this.#fit, 4));
    const toward = (axis) => anchor[axis] + ((this.centre[axis] - anchor[axis]) * before) / this.#zoom;
    this.centre = { x: toward("x"), y: toward("y") };
    this.place();
  }

  panBy(screenX, screenY) {
    const { x, y } = this.centre;
    this.centre = { x: x - screenX / this.scale, y: y - screenY / this.scale };
    this.place();
  }

  /** Centres on `point`, as near as `antPx` screen pixels to an ant and `span` in view allow. */
  closeIn(point, antPx, span) {
    const { clientWidth, clientHeight } = this.frame;
    const scale = Math.min(antPx / this.antLength, clientWidth / span.x, clientHeight / span.y);
    this.#zoom = Math.max(scale / this.#fit, 1);
    this.#subject = point;
    this.refit();
  }

  /** For a window of a new shape, as when a phone is turned: the ant must stay in view. */
  refit() {
    this.centre = this.#subject ?? this.centre;
    this.place();
  }

  /** Glides to `point` if it is more than `slack` of the window away from the middle. */
  follow(point, slack) {
    this.#subject = point;
    const isFar = (axis, side) => Math.abs(point[axis] - this.centre[axis]) * this.scale > side * slack;
    if (!isFar("x", this.frame.clientWidth) && !isFar("y", this.frame.clientHeight)) return;
    this.centre = point;
    this.place({ glide: true });
  }

  place({ glide = false } = {}) {
    const { scale, frame } = this;
    const keepInView = (middle, side, room) => {
      const half = Math.min(room / scale, side) / 2;
      return clamp(middle, half, side - half);
    };
    const x = keepInView(this.centre.x, this.width, frame.clientWidth);
    const y = keepInView(this.centre.y, this.height, frame.clientHeight);
    const [left, top] = [frame.clientWidth / 2 - x * scale, frame.clientHeight / 2 - y * scale];
    this.centre = { x, y };
    this.picture.classList.toggle("glides", glide);
    Object.assign(this.picture.style, {
      width: `${Math.round(this.width * scale)}px`,
      height: `${Math.round(this.height * scale)}px`,
      transform: `translate(${Math.round(left)}px, ${Math.round(top)}px)`,
    });
  }
}
