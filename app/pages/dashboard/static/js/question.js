// One question of a check, on the picture: its ant in a ring, and the ants that it may be instead.

import { dot, label, line, ring } from "./marks.js";
import { positionAt, trail } from "./tracks.js";

const OWN = "#ffc53d";
const OTHER = "#4cc9f0";
const LETTERS = "ABCD";

const distance = ([x, y], [otherX, otherY]) => Math.hypot(x - otherX, y - otherY);

export class Question {
  constructor({ kind, start, until, frames, tracks }, antLength) {
    Object.assign(this, { kind, start, until, antLength });
    this.origin = start.x === null ? null : [start.x, start.y];
    const all = tracks.map((track) => ({ ...track, frames }));
    this.own = kind === "doubt" ? all.find(({ ant }) => ant === start.ant) : null;
    this.others = all.filter(({ ant }) => ant !== start.ant);
  }

  get path() {
    const along = this.own ? trail(this.own, this.start.frame, this.until) : [];
    return [this.origin, ...along].filter(Boolean);
  }

  positionAt(frame) {
    return this.own && positionAt(this.own, frame);
  }

  /** Points by letter: the other ants that came closest to this one on its way to `frame`. */
  choicesAt(frame) {
    const gapTo = (other) => {
      const gaps = other.frames.filter((each) => each <= frame).map((each) => {
        const [own, theirs] = [this.positionAt(each) ?? this.origin, positionAt(other, each)];
        return own && theirs ? distance(own, theirs) : Infinity;
      });
      return Math.min(...gaps);
    };
    const seen = this.others.map((other) => ({ point: positionAt(other, frame), gap: gapTo(other) }));
    const near = seen.filter(({ point, gap }) => point && gap < 2 * this.antLength);
    near.sort((one, other) => one.gap - other.gap);
    return new Map(near.slice(0, LETTERS.length).map(({ point }, index) => [LETTERS[index], point]));
  }

  draw(stage, choices) {
    const { frame } = stage.clock;
    const radius = Math.max(9, this.antLength * stage.scale * 0.65);
    for (const [letter, point] of choices) {
      ring(stage, point, radius, OTHER, 1);
      label(stage, point, -4, letter, OTHER, 15); // within the ring, or it may seem a neighbour's
    }
    if (!this.own) {
      // Another listed ant is not this one, unless the two were mixed up.
      const points = this.others.map((other) => positionAt(other, frame)).filter(Boolean);
      for (const point of points) dot(stage, point, 2, OTHER);
    }
    const point = frame === this.start.frame ? this.origin : this.positionAt(frame);
    if (point) {
      if (this.own) line(stage, trail(this.own, this.start.frame, frame), OWN, 1);
      ring(stage, point, radius, OWN, 2.5);
    } else if (this.origin && frame > this.start.frame) {
      ring(stage, this.origin, radius, OWN, 2, [3, 7]);
    }
  }
}
