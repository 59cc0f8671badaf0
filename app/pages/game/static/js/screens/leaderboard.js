// The best ratings, and the player's own.

import { choiceButtons, html, icon } from "../ui/dom.js";
import { showCard } from "../ui/meadow.js";

const REFRESH_MS = 3000;

/** Keeps itself fresh with `read`, as a class's scores come in. Resolves with "play" or "home". */
export async function showLeaderboard(board, read) {
  const list = html("div", { class: "places" }, contents(board));
  const refresh = () =>
    document.hidden || read().then((fresh) => list.replaceChildren(...contents(fresh)), () => {});
  const timer = setInterval(refresh, REFRESH_MS);
  const choices = [
    { label: "Play", value: "play", symbol: "play" },
    { label: "Home", value: "home", symbol: "home" },
  ];
  const title = html("h1", {}, icon("cup"), "Top trackers");
  const choice = await new Promise((resolve) => showCard("leaderboard", title, list, choiceButtons(choices, resolve)));
  clearInterval(timer);
  return choice;
}

function contents({ top, you }) {
  const places = you && !top.some((place) => place.is_you) ? [...top, you] : top;
  const note = you
    ? "Ratings go up to 1000. They grow when you stay with ants on the move."
    : "Follow a few walking ants with care to get your own rating.";
  const empty = html("p", {}, "Nobody is here yet. The top spot could be yours!");
  return [places.length ? table(places) : empty, html("p", { class: "small" }, note)];
}

function table(places) {
  const titles = ["Rank", "Player", "Ants", "Rating"].map((title) => html("th", {}, title));
  return html("table", {}, html("thead", {}, html("tr", {}, titles)), html("tbody", {}, places.map(row)));
}

function row({ rank, nickname, plays, rating, is_you }) {
  const cells = [
    html("span", { class: `rank rank-${rank}` }, `${rank}`),
    [html("bdi", {}, nickname ?? "Mystery tracker"), is_you && " (you)"],
    `${plays}`,
    `${rating}`,
  ];
  return html("tr", { class: is_you && "you" }, cells.map((cell) => html("td", {}, cell)));
}
