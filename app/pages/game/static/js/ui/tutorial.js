// A few animated cards, shown before a player's first game of each kind.

import { load, save } from "../service/storage.js";
import { ask } from "./dialog.js";
import { CLICK, ICONS, IS_TOUCH, svg } from "./dom.js";

const sprite = (name, x, y, size) =>
  svg("use", { href: `${ICONS}#${name}`, x, y, width: size, height: size });
const ant = (x, y, turn = 0) =>
  svg("g", { transform: `rotate(${turn} ${x} ${y})` }, sprite("ant", x - 27, y - 27, 54));
const ring = (cx, cy, kind) => svg("circle", { class: `mark ${kind}`, cx, cy, r: 31 });
const moving = (kind, ...parts) => svg("g", { class: kind }, parts);
const line = (kind, d) => svg("path", { class: `mark ${kind}`, d });

const KEYS = IS_TOUCH ? "" : "No mouse? The arrow keys aim, and Enter clicks.";

const CARDS = {
  tracking: [
    {
      title: "Meet your ant",
      text: "One ant is circled. Keep your eyes on that one, even when others get in the way.",
      scene: () => [ant(50, 40, 40), ant(250, 100, 200), ant(150, 72), ring(150, 72, "start")],
    },
    {
      title: `Watch, then ${CLICK.toLowerCase()}`,
      text: `The video plays a little and stops. ${CLICK} the middle of your ant each time.`,
      note: KEYS,
      scene: () => [
        line("own", "M30 105 80 72"),
        moving("walks", ant(80, 72)),
        moving("clicks", sprite("pointer", 218, 70, 36)),
      ],
    },
    {
      title: "Careful beats fast",
      text: "You score by agreeing with other players. Unsure? Replay the step. If your ant is hidden, press “Can’t see it”. If it has walked off the edge for good, press “It left the picture”.",
      scene: () => [
        line("crowd", "M25 108 85 52l70 48 80-42"),
        line("own", "M25 100 88 44l68 46 78-40"),
        ant(250, 48, -25),
      ],
    },
  ],
  counting: [
    {
      title: "Count the Ants",
      text: `${CLICK} the middle of every ant, once each. ${CLICK} a mark to take it off. Zoom in where they huddle.`,
      note: KEYS,
      scene: () => [
        ...[ant(55, 50, 40), ant(140, 90, 160), ant(220, 72, 280)],
        ...[ring(55, 50, "found"), ring(140, 90, "found")],
        moving("clicks", ring(220, 72, "found"), sprite("pointer", 218, 70, 36)),
      ],
    },
  ],
};

async function showCards(kind) {
  for (const card of CARDS[kind]) {
    const picture = svg("svg", { class: "scene", viewBox: "0 0 300 140" }, card.scene());
    const onward = [{ label: "Next", value: true }, { label: "Skip" }];
    const choices = card === CARDS[kind].at(-1) ? [{ label: "Got it" }] : onward;
    if (!(await ask({ ...card, picture, choices }))) break;
  }
  save(`taught.${kind}`, true);
}

async function showInstructions({ video, instructions }) {
  await ask({ title: "From the lab", text: instructions, choices: [{ label: "Got it" }] });
  save(`instructions.${video}`, instructions);
}

/** `task` may carry the lab's own lines about its video. */
export async function teach(kind, task) {
  if (task?.instructions) await showInstructions(task);
  await showCards(kind);
}

/** The lab's lines come again when they change. */
export async function teachOnce(kind, task) {
  if (!load(`taught.${kind}`)) await showCards(kind);
  if (task.instructions && task.instructions !== load(`instructions.${task.video}`)) await showInstructions(task);
}
