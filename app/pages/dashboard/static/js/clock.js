// The moment that is shown, and its picture. With no media file, time simply passes.

const SETTLE_MS = 100;

export class Clock extends EventTarget {
  frame = 0;
  isPlaying = false;
  #speed = 1;
  #video = null;
  #stopAt = 0;
  #animation = 0;

  constructor({ geometry: { fps, frame_count }, steps, real_fps, playback }) {
    super();
    this.setSteps(steps, real_fps);
    this.lastFrame = frame_count - 1;
    // Frames shown a second. The playable copy has its own, so that a time-lapse does not crawl.
    this.rate = playback?.fps ?? Math.max(10, Math.min(60, fps));
    if (playback) this.#load(playback);
  }

  /** The steps are `first`, `last`, and the multiples of `step` between them. */
  setSteps(steps, realFps) {
    Object.assign(this, { steps, step: steps.step, fps: realFps });
    this.#tell();
  }

  #load({ url }) {
    const video = document.createElement("video");
    Object.assign(video, { muted: true, playsInline: true, preload: "auto", src: url });
    for (const name of ["loadeddata", "seeked"]) video.addEventListener(name, () => this.#tell());
    video.addEventListener("error", () => {
      this.#video = null;
      this.dispatchEvent(new Event("error"));
    });
    this.#video = video;
  }

  /** Null without a media file, and until it has loaded. */
  get picture() {
    return this.#video?.videoWidth ? this.#video : null;
  }

  get nearestStep() {
    const [before, after] = [this.#stepFrom(this.frame + 1, -1), this.#stepFrom(this.frame - 1, 1)];
    return this.frame - before < after - this.frame ? before : after;
  }

  #stepFrom(frame, direction) {
    const { first, last, step } = this.steps;
    if (direction > 0 && frame < first) return first;
    if (direction < 0 && frame > last) return last;
    const round = direction > 0 ? Math.floor : Math.ceil;
    return Math.max(first, Math.min(last, (round(frame / step) + direction) * step));
  }

  set speed(speed) {
    this.#speed = speed;
    if (this.#video) this.#video.playbackRate = speed;
  }

  seek(frame) {
    this.frame = Math.max(0, Math.min(this.lastFrame, Math.round(frame)));
    // The middle of the frame: at its edge, rounding may show the one before.
    if (this.#video) this.#video.currentTime = (this.frame + 0.5) / this.rate;
    this.#tell();
  }

  /** Pauses on the next step, or with -1 on the one before. */
  stepBy(direction) {
    this.pause(this.#stepFrom(this.frame, direction));
  }

  play(stopAt = this.lastFrame) {
    if (this.frame >= this.lastFrame) this.seek(0);
    this.isPlaying = true;
    this.#stopAt = stopAt;
    this.speed = this.#speed;
    this.#video?.play().catch(() => {}); // a pause may overtake it
    cancelAnimationFrame(this.#animation);
    this.#advance(this.frame, performance.now());
  }

  pause(frame = this.frame) {
    this.isPlaying = false;
    cancelAnimationFrame(this.#animation);
    this.#video?.pause();
    this.seek(frame);
    this.#video?.addEventListener("seeked", () => setTimeout(() => this.#settle(), SETTLE_MS), { once: true });
  }

  // A busy Chromium may skip the picture that it pauses on. A second seek finds it at rest.
  #settle() {
    if (this.#video && !this.isPlaying) this.#video.currentTime = (this.frame + 0.6) / this.rate;
  }

  #advance(exact, before) {
    this.#animation = requestAnimationFrame(() => {
      const now = performance.now();
      const from = Math.floor(exact) === this.frame ? exact : this.frame;
      const next = this.#video
        ? this.#video.currentTime * this.rate
        : from + ((now - before) / 1000) * this.rate * this.#speed;
      if (next >= this.#stopAt || this.#video?.ended) return this.pause(this.#stopAt);
      this.frame = Math.floor(next);
      this.#tell();
      this.#advance(next, now);
    });
  }

  #tell() {
    this.dispatchEvent(new Event("change"));
  }
}
