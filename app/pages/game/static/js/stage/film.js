// Plays the video from one frame to another, and stops on exactly that frame.

import { html } from "../ui/dom.js";

const POLL_MS = 10;
const BRAKE_SECONDS = 0.04; // stop this early, so that the last seek goes forward
const PAINT_MS = 400;
const SETTLING_DRAWS = 2;
const SLOW_MS = 1200;
const RELOAD_MS = 2000;

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export class Film {
  #trip = new AbortController();
  #painted = null;
  #speed = 1;

  /** Called with "slow" or "broken" while the picture is held up, and with null after. */
  onTrouble = () => {};

  constructor({ url, fps }) {
    this.fps = fps;
    this.video = html("video", { src: url, preload: "auto", playsinline: "", disablepictureinpicture: "" });
    this.video.muted = true;
    this.#watchPainting();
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
      try {
        if (from !== null) await this.#play(from, to, signal);
        await this.#settleOn(to, signal);
        return true;
      } catch {
        if (!signal.aborted) await this.#reload(signal);
      }
    }
    return false;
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

  async #until(isDone, signal) {
    let [time, movedAt] = [this.video.currentTime, performance.now()];
    for (;;) {
      signal.throwIfAborted();
      if (this.video.error) throw this.video.error;
      if (isDone()) return this.onTrouble(null);
      if (time !== this.video.currentTime) [time, movedAt] = [this.video.currentTime, performance.now()];
      this.onTrouble(performance.now() - movedAt > SLOW_MS ? "slow" : null);
      await sleep(POLL_MS);
    }
  }

  async #reload(signal) {
    this.onTrouble("broken");
    await sleep(RELOAD_MS);
    if (signal.aborted) return;
    this.#painted = null;
    this.video.load();
  }

  #watchPainting() {
    this.video.requestVideoFrameCallback?.((_, { mediaTime }) => {
      this.#painted = Math.round(mediaTime * this.fps);
      this.#watchPainting();
    });
  }
}
