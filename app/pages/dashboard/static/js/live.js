// Keeps a page current by fetching it again and swapping the parts marked `data-live`.

const served = new Map(); // each part's HTML as the server last sent it, by id
let newest = 0;
let timer;

const isEditing = (part) =>
  part.contains(document.activeElement) && document.activeElement.matches("input, select");

function swap(part, fresh) {
  const focused = [...part.querySelectorAll("a, button")].indexOf(document.activeElement);
  const scrolled = part.querySelector(".scroll")?.scrollLeft;
  served.set(part.id, fresh.outerHTML);
  part.replaceWith(fresh);
  fresh.querySelectorAll("a, button")[focused]?.focus({ preventScroll: true });
  if (scrolled) fresh.querySelector(".scroll")?.scrollTo(scrolled, 0);
}

export const parsePage = async (response) =>
  new DOMParser().parseFromString(await response.text(), "text/html");

/** `query` holds pairs. With `fields`, they are posted as a form. Empty values are left out. */
export async function fetchJson(path, query, fields) {
  const encoded = (pairs) => new URLSearchParams(pairs.filter(([, value]) => value || value === 0));
  const post = fields && { method: "POST", body: encoded(Object.entries(fields)) };
  const response = await fetch(`${path}?${encoded(query)}`, { headers: { Accept: "application/json" }, ...post });
  const answer = response.status === 204 ? null : await response.json();
  if (!response.ok) throw new Error(answer.detail);
  return answer;
}

export function showPage(page) {
  newest += 1; // a refresh still on its way is older than this
  for (const part of document.querySelectorAll("[data-live]")) {
    const fresh = page.getElementById(part.id);
    if (fresh && fresh.outerHTML !== served.get(part.id) && !isEditing(part)) swap(part, fresh);
  }
  document.body.dataset.refresh = page.body.dataset.refresh;
  document.dispatchEvent(new Event("refreshed"));
  schedule();
}

export function showTrouble(message) {
  const toast = document.getElementById("trouble");
  toast.textContent = message;
  toast.hidden = !message;
}

async function refresh() {
  const mine = ++newest;
  try {
    const source = document.body.dataset.refreshFrom || location.href;
    const response = await fetch(source, { headers: { "X-Refresh": "1" } });
    if (response.redirected) return showTrouble("Your session has ended. Reload to log in again.");
    if (!response.ok) throw new Error(response.statusText);
    const page = await parsePage(response);
    showTrouble("");
    if (mine === newest) showPage(page);
  } catch {
    showTrouble("This page cannot be updated just now. Trying again…");
    schedule();
  }
}

function schedule() {
  clearTimeout(timer);
  const seconds = Number(document.body.dataset.refresh);
  if (seconds && !document.hidden) timer = setTimeout(refresh, seconds * 1000);
}

for (const part of document.querySelectorAll("[data-live]")) served.set(part.id, part.outerHTML);
document.addEventListener("visibilitychange", () => {
  if (!document.hidden && Number(document.body.dataset.refresh)) refresh();
});
schedule();
