// Keyboard control of a stage and its buttons.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const STRIDE = 1 / 4; // ant lengths a key press
const FINE_STRIDE = 1 / 20;

function shortcut({ key, ctrlKey, metaKey, shiftKey }) {
  const name = key.toLowerCase();
  if (ctrlKey || metaKey) return { z: shiftKey ? "y" : "z", y: "y" }[name];
  return { "=": "+", backspace: "z" }[name] ?? name;
}

/** `buttons` maps keys to buttons. Returns a function that stops the listening. */
export function listenToKeys(stage, buttons) {
  const listener = (event) => {
    if (!event.key || event.altKey || document.querySelector("dialog")) return;
    if (event.target.matches("input") && /^(Arrow|Home|End)/.test(event.key)) return; // a slider's own keys
    const key = shortcut(event);
    if (key && event.key in ARROWS) {
      const stride = event.shiftKey ? FINE_STRIDE : STRIDE;
      stage.nudge(...ARROWS[event.key].map((direction) => direction * stride));
    } else if ((key === "enter" || key === " ") && !event.target.closest("button, input")) {
      if (!event.repeat) stage.pickAtCursor();
    } else if (buttons.has(key)) {
      buttons.get(key).click();
    } else return;
    event.preventDefault();
  };
  document.addEventListener("keydown", listener);
  return () => document.removeEventListener("keydown", listener);
}
