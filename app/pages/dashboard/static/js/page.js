// What every page does: confirming, sending forms in place, filtering and copying.

import { parsePage, showPage, showTrouble } from "./live.js";

export async function sendInPlace(form, submitter) {
  const body = new URLSearchParams(new FormData(form, submitter));
  body.set("back", location.pathname + location.search);
  const action = submitter?.getAttribute("formaction") ?? form.getAttribute("action");
  const response = await fetch(action, { method: "POST", body, headers: { Accept: "text/html" } });
  const page = await parsePage(response);
  if (!response.ok) return showTrouble(page.getElementById("cause")?.textContent ?? "That failed.");
  if (new URL(response.url).pathname !== location.pathname) return location.assign(response.url);
  const hasFailed = page.querySelector(".error:not(:empty), #outcome .bad");
  for (const part of document.querySelectorAll("[data-outcome]")) {
    part.replaceChildren(...(page.getElementById(part.id)?.childNodes ?? []));
  }
  showTrouble("");
  if (!hasFailed) form.dispatchEvent(new Event("saved"));
  showPage(page);
}

function ask(event) {
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
}

document.addEventListener("submit", ask, { capture: true }); // before any form's own listener

document.addEventListener("submit", async (event) => {
  const { target: form, submitter } = event;
  if (event.defaultPrevented || !("inPlace" in form.dataset)) return;
  event.preventDefault();
  if (form.ariaBusy) return;
  form.ariaBusy = "true";
  await sendInPlace(form, submitter).catch(() => showTrouble("The server cannot be reached."));
  form.ariaBusy = null;
});

document.addEventListener("formdata", ({ target, formData }) => {
  if (!("skipEmpty" in target.dataset)) return;
  for (const [name, value] of [...formData]) if (value === "") formData.delete(name);
});

document.addEventListener("change", ({ target }) => {
  if (target.matches("form[data-filter] select")) target.form.requestSubmit();
});

document.addEventListener("click", async ({ target }) => {
  if (!target.matches(".copy button")) return;
  const input = target.previousElementSibling;
  input.select();
  // The clipboard API exists only under TLS and on localhost, and a lab's server may be neither.
  if (navigator.clipboard) await navigator.clipboard.writeText(input.value);
  else document.execCommand("copy");
  target.textContent = "Copied";
});
