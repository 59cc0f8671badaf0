// Plays the video from one frame to another, and stops on exactly that frame.

import { html } from "../ui/dom.js";

const POLL_MS = 10;
const BRAKE_SECONDS = 0.04; // stop this early, so that the last seek goes forward
const PAINT_MS = 400;
const SETTLING_DRAWS = 2;
const SLOW_MS = 1200;
export const STUCK_MS = 6000; // then the player is offered a button
export const RELOAD_MS = 2000;
const STALL_MS = 20_000; // with no data for this long, the video is loaded afresh

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export class Film {
  #trip = new AbortController();
  #painted = null;
  #speed = 1;
  #loads = 0;
  #isWoken = false;
  #movedAt = 0;

  /** Called with "slow", "stuck", "broken" or "unsupported" while the picture is held up, and with null after. */
  onTrouble = () => {};

  constructor({ url, fps }) {
    this.fps = fps;
    this.video = html("video", { src: url, preload: "auto", playsinline: "", disablepictureinpicture: "" });
    this.video.muted = true;
    this.video.addEventListener("progress", () => (this.#movedAt = performance.now()));
    this.#watchPainting();
    this.#load(); // iOS ignores `preload`
  }

  set speed(rate) {
    this.#speed = this.video.playbackRate = rate;
  }

  /**
   * Shows frame `to`, after playing from frame `from` if that is given.
   * Resolves with true once it is on the screen, or with false if another call took over.
   */
  async go(to, from = null) {
    this.#trip.abort();
    const { signal } = (this.#trip = new AbortController());
    while (!signal.aborted) {
      const loads = this.#loads;
      try {
        if (from !== null) await this.#play(from, to, signal);
        await this.#settleOn(to, signal);
        if (loads === this.#loads) return true;
      } catch {
        if (!signal.aborted && loads === this.#loads) await this.#reload(signal);
      }
    }
    return false;
  }

  /** Call it from a click: a phone that saves power or data loads a video only for one. */
  retry() {
    this.#load();
    this.video.play().catch(() => {});
  }

  close() {
    this.#trip.abort();
    this.video.removeAttribute("src");
    this.video.load();
  }

  // The middle of the frame: at its very start, rounding often shows the one before.
  #timeOf(frame) {
    return (frame + 0.5) / this.fps;
  }

  // Chromium skips a picture that comes while it is busy drawing the last, yet reports it as
  // painted, and a paused video then stays on the wrong one. A second seek finds the screen at rest.
  async #settleOn(frame, signal) {
    for (const nudge of [0, 0.1]) {
      await this.#seek(frame, signal, nudge);
      for (let drawn = 0; drawn < SETTLING_DRAWS; drawn++) await new Promise(requestAnimationFrame);
    }
    signal.throwIfAborted();
  }

  /** `nudge` is a part of a frame: a seek to where the video already is may be ignored. */
  async #seek(frame, signal, nudge = 0) {
    const { video } = this;
    signal.throwIfAborted();
    video.pause();
    await this.#until(() => video.readyState >= video.HAVE_METADATA, signal);
    video.currentTime = this.#timeOf(frame + nudge);
    await this.#until(() => !video.seeking && video.readyState >= video.HAVE_CURRENT_DATA, signal);
    if (!video.paused) return this.#seek(frame, signal, nudge); // it was woken, and has moved on
    // Not every browser reports what it paints, and none does in a hidden tab.
    const deadline = performance.now() + (video.requestVideoFrameCallback ? PAINT_MS : 0);
    await this.#until(() => this.#painted === frame || performance.now() > deadline, signal);
  }

  async #play(from, to, signal) {
    const { video } = this;
    if (this.#painted !== from || video.seeking) await this.#seek(from, signal);
    video.playbackRate = this.#speed;
    // If the browser will not play, as to save power, it stays paused and the step is a jump.
    video.play().catch(() => {});
    const isThere = () => video.currentTime >= this.#timeOf(to) - BRAKE_SECONDS * this.#speed;
    await this.#until(() => video.paused || isThere(), signal);
  }

  /** Throws if the video fails, stalls or is loaded afresh. */
  async #until(isDone, signal) {
    const { video } = this;
    const loads = this.#loads;
    let [time, since] = [video.currentTime, (this.#movedAt = performance.now())];
    for (;;) {
      signal.throwIfAborted();
      if (video.error || loads !== this.#loads) throw video.error;
      if (isDone()) return this.onTrouble(null);
      const now = performance.now();
      if (time !== video.currentTime) [time, since, this.#movedAt] = [video.currentTime, now, now];
      if (now - this.#movedAt > STALL_MS) throw new Error("the video has stalled");
      if (now - since > SLOW_MS) this.#wake();
      this.onTrouble(now - since > STUCK_MS ? "stuck" : now - since > SLOW_MS ? "slow" : null);
      await sleep(POLL_MS);
    }
  }

  // iOS may fetch no picture of a video until it is told to play.
  #wake() {
    if (this.#isWoken || this.video.readyState >= this.video.HAVE_CURRENT_DATA) return;
    this.#isWoken = true;
    this.video.play().catch(() => {});
  }

  #load() {
    this.#loads++;
    [this.#painted, this.#isWoken] = [null, false];
    this.video.load();
  }

  async #reload(signal) {
    const loads = this.#loads;
    this.onTrouble(this.video.canPlayType('video/mp4; codecs="avc1.64001f"') ? "broken" : "unsupported");
    await sleep(RELOAD_MS);
    if (!signal.aborted && loads === this.#loads) this.#load();
  }

  #watchPainting() {
    this.video.requestVideoFrameCallback?.((_, { mediaTime }) => {
      this.#painted = Math.round(mediaTime * this.fps);
      this.#watchPainting();
    });
  }
}
