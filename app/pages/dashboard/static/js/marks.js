// What is drawn over the picture. Each mark has a dark edge, so that it shows on any footage.

const EDGE = "rgb(10 14 20 / 70%)";
const LONGEST_LABEL = 24;

function stroke(context, colour, width) {
  context.lineJoin = context.lineCap = "round";
  for (const [style, extra] of [[EDGE, 1.5], [colour, 0]]) {
    Object.assign(context, { strokeStyle: style, lineWidth: width + extra });
    context.stroke();
  }
}

/** A null among the points breaks the line. */
export function line(stage, points, colour, width, dash = []) {
  const { context } = stage;
  context.beginPath();
  points.forEach((point, index) => {
    if (point) context[points[index - 1] ? "lineTo" : "moveTo"](...stage.toScreen(point));
  });
  context.setLineDash(dash);
  stroke(context, colour, width);
  context.setLineDash([]);
}

export function ring(stage, point, radius, colour, width, dash = []) {
  const { context } = stage;
  context.beginPath();
  context.arc(...stage.toScreen(point), radius, 0, 2 * Math.PI);
  context.setLineDash(dash);
  stroke(context, colour, width);
  context.setLineDash([]);
}

export function dot(stage, point, radius, colour) {
  ring(stage, point, radius, colour, 0.5);
  stage.context.fillStyle = colour;
  stage.context.fill();
}

export function cross(stage, point, colour) {
  const { context } = stage;
  const [x, y] = stage.toScreen(point);
  context.beginPath();
  for (const [right, down] of [[1, 0], [-1, 0], [0, 1], [0, -1]]) {
    context.moveTo(x + 4 * right, y + 4 * down);
    context.lineTo(x + 13 * right, y + 13 * down);
  }
  stroke(context, colour, 2.5);
}

/** Beside a mark of the given radius. */
export function label(stage, point, radius, text, colour, size = 13) {
  const { context } = stage;
  const [x, y] = stage.toScreen(point);
  const shown = text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL)}…` : text;
  const place = [shown, x + radius * 0.75 + 3, y - radius * 0.75 - 2];
  Object.assign(context, { font: `600 ${size}px sans-serif`, strokeStyle: EDGE, lineWidth: 3.5 });
  context.strokeText(...place);
  context.fillStyle = colour;
  context.fillText(...place);
}
