// Sliders for a picture's brightness and contrast.

import { button, html } from "./dom.js";

const SLIDERS = {
  brightness: { label: "Brightness", min: 0.4, max: 4 },
  contrast: { label: "Contrast", min: 0.5, max: 3 },
};

/** A panel that is hidden at first. */
export function lightPanel(stage) {
  const inputs = {};
  const apply = () => stage.setLight({ brightness: inputs.brightness.valueAsNumber, contrast: inputs.contrast.valueAsNumber });
  const rows = Object.entries(SLIDERS).map(([name, { label, min, max }]) => {
    inputs[name] = html("input", { type: "range", min, max, step: 0.1, value: stage.light[name], oninput: apply });
    return html("label", {}, label, inputs[name]);
  });
  const reset = () => {
    for (const input of Object.values(inputs)) input.value = 1;
    apply();
  };
  const attributes = { class: "light", role: "group", "aria-label": "Brightness and contrast", hidden: "" };
  return html("div", attributes, rows, button("Reset", reset));
}
