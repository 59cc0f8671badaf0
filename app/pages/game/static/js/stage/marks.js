// What is drawn over the picture, in the video's own pixels. marks.css gives the colours.

import { svg } from "../ui/dom.js";

export const isSeen = (point) => point.x !== null;

/** Over a darker and wider copy, so that it shows on any floor. */
function outlined(kind, tag, attributes) {
  const layer = (name) => svg(tag, { ...attributes, class: `mark ${name}` });
  return svg("g", { class: `${kind}-marks` }, layer(`${kind} shadow`), layer(kind));
}

export function ring(kind, { x, y }, radius) {
  return outlined(kind, "circle", { cx: x, cy: y, r: radius });
}

function allButCircle({ x, y }, radius, { width, height }) {
  const half = (way) => `a${radius} ${radius} 0 0 0 ${2 * way * radius} 0`;
  return `M0 0H${width}V${height}H0zM${x - radius} ${y}${half(1)}${half(-1)}`;
}

/** Dims all of the picture but a circle. */
export function spotlight(centre, radius, size) {
  return svg("path", { class: "spotlight", d: allButCircle(centre, radius, size) });
}

/** Draws `marks` only outside a circle, so that they hide no ant in it. */
export function outside(centre, radius, size, ...marks) {
  const hole = svg("path", { "clip-rule": "evenodd", d: allButCircle(centre, radius, size) });
  return [svg("clipPath", { id: "outside" }, hole), svg("g", { "clip-path": "url(#outside)" }, ...marks)];
}

/** Lines of no length, whose round ends keep their size at any zoom. */
export function dots(kind, points) {
  const d = points.filter(isSeen).map(({ x, y }) => `M${x} ${y}h0`);
  return outlined(`dots ${kind}`, "path", { d: d.join("") });
}

/** It breaks where the ant was not seen. */
export function trail(kind, points) {
  const joins = (index) => index > 0 && isSeen(points[index - 1]);
  const d = points.map((point, i) => (isSeen(point) ? `${joins(i) ? "L" : "M"}${point.x} ${point.y}` : ""));
  return [outlined(kind, "path", { d: d.join("") }), dots(kind, points)];
}

/** Four lines that point at a spot, from `far` to `near` away. */
export function crosshair(kind, { x, y }, near, far) {
  const arm = far - near;
  const across = `M${x - near} ${y}h${-arm}M${x + near} ${y}h${arm}`;
  return outlined(kind, "path", { d: `${across}M${x} ${y - near}v${-arm}M${x} ${y + near}v${arm}` });
}
