// Builds elements. Strings become text nodes and never markup, so names are safe to show.

const SVG = "http://www.w3.org/2000/svg";
export const ICONS = "/play/static/art/icons.svg";
export const IS_TOUCH = matchMedia("(pointer: coarse)").matches;
export const CLICK = IS_TOUCH ? "Tap" : "Click";

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== undefined && value !== false) element.setAttribute(name, value);
  }
  element.append(...children.flat().filter(Boolean));
  return element;
}

export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS(SVG, tag), attributes, children);
}

export function icon(name, kind = "") {
  const picture = svg("use", { href: `${ICONS}#${name}` });
  return svg("svg", { class: `icon ${kind}`, "aria-hidden": "true" }, picture);
}

export function button(label, onclick, { kind = "", symbol, title } = {}) {
  const attributes = { type: "button", class: `button ${kind}`, title, onclick };
  return html("button", attributes, symbol && icon(symbol), html("span", {}, label));
}

/** One button for each `{label, value}`. The first is the main one, unless it `isAside`. */
export function choiceButtons(choices, choose) {
  const buttons = choices.map(({ label, value, symbol, isAside }, index) =>
    button(label, () => choose(value), { kind: index || isAside ? "" : "main", symbol }),
  );
  return html("div", { class: "choices" }, buttons);
}

export function showScreen(element) {
  document.getElementById("screen").replaceChildren(element);
  element.querySelector(".main")?.focus({ preventScroll: true });
}

export function counted(number, noun) {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}
