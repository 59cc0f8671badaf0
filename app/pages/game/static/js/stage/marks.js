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

/** Dims all of the picture but a circle. */
export function spotlight({ x, y }, radius, { width, height }) {
  const half = (way) => `a${radius} ${radius} 0 0 0 ${2 * way * radius} 0`;
  const d = `M0 0H${width}V${height}H0zM${x - radius} ${y}${half(1)}${half(-1)}`;
  return svg("path", { class: "spotlight", d });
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

export function crosshair({ x, y }, size) {
  const [near, arm] = [size / 6, size / 3];
  const across = `M${x - near} ${y}h${-arm}M${x + near} ${y}h${arm}`;
  return outlined("cursor", "path", { d: `${across}M${x} ${y - near}v${-arm}M${x} ${y + near}v${arm}` });
}
