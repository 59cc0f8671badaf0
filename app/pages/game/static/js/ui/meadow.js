// The backdrop of every screen that shows no video.

import { html, icon, showScreen } from "./dom.js";

const MARCHERS = 5;

export function showCard(name, ...children) {
  const ants = Array.from({ length: MARCHERS }, () => icon("ant"));
  const card = html("div", { class: `card ${name}` }, ...children);
  showScreen(html("section", { class: "meadow" }, card, html("div", { class: "march" }, ants)));
}

export function mascot(mood = "") {
  return html("img", { class: `mascot ${mood}`, src: "/play/static/art/mascot.svg", alt: "" });
}
