// A track is `{frames, points}`: increasing frames, and [x, y] or [null, null] for each.

const isKnown = (point) => point !== undefined && point[0] !== null;

/** The index of the last of `frames` that is not after `frame`, or -1. */
export function indexAt(frames, frame) {
  let [low, high] = [0, frames.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (frames[middle] <= frame) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** Interpolates only between known points, and gives null elsewhere. */
export function positionAt({ frames, points }, frame) {
  const index = indexAt(frames, frame);
  const [before, after] = [points[index], points[index + 1]];
  if (!isKnown(before)) return null;
  if (frames[index] === frame) return before;
  if (!isKnown(after)) return null;
  const share = (frame - frames[index]) / (frames[index + 1] - frames[index]);
  return before.map((value, axis) => value + share * (after[axis] - value));
}

/** The points from frame `first` to `last`, with null at each gap. */
export function trail(track, first, last) {
  const [from, to] = [first, last].map((frame) => indexAt(track.frames, frame) + 1);
  const between = track.points.slice(from, to).map((point) => (isKnown(point) ? point : null));
  return [positionAt(track, first), ...between, positionAt(track, last)];
}

/** The item whose `position` is nearest to `point`, if any is within `reach`. */
export function nearest(items, { x, y }, reach, position) {
  let found = null;
  for (const item of items) {
    const place = position(item);
    const distance = place ? Math.hypot(place[0] - x, place[1] - y) : Infinity;
    if (distance <= reach) [found, reach] = [item, distance];
  }
  return found;
}
