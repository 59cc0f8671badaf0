// Questions asked on top of a screen.

import { choiceButtons, html } from "./dom.js";

/** Resolves with the chosen value, or with undefined on Escape. */
export function ask({ title, text, note, picture, choices }) {
  return new Promise((resolve) => {
    const close = (value) => {
      dialog.close();
      dialog.remove();
      resolve(value);
    };
    const dialog = html(
      "dialog",
      { class: "card", "aria-label": title, onclose: () => close() },
      picture,
      html("h2", {}, title),
      html("p", { class: "lines" }, text),
      note && html("p", { class: "small" }, note),
      choiceButtons(choices, close),
    );
    document.body.append(dialog);
    dialog.showModal();
  });
}
