// After a play: the player's path beside the crowd's, and the score.

import { Film } from "../stage/film.js";
import { isSeen, trail } from "../stage/marks.js";
import { Stage } from "../stage/stage.js";
import { choiceButtons, counted, html, icon, showScreen } from "../ui/dom.js";

const STAR_SCORES = [40, 70, 90];
const PRAISE = ["That was a tricky one", "Good try!", "Sharp eyes!", "Ant-astic!"];
const CONFETTI = 28;
const CLOSE_UP_ANT_PX = 110;
const MARGIN_ANTS = 3;

/** Resolves with "play", "leaderboard" or "home". */
export async function showResult(task, result) {
  const film = new Film(task.playback);
  const stage = new Stage(film.video, task);
  const choice = new Promise((resolve) => {
    const choices = [
      { label: "Next ant", value: "play", symbol: "play" },
      { label: "Leaderboard", value: "leaderboard", symbol: "cup" },
      { label: "Home", value: "home", symbol: "home" },
    ];
    const card = html("div", { class: "card" }, verdict(result), legend(result), choiceButtons(choices, resolve));
    showScreen(html("section", { class: "result" }, stage.element, card, starsOf(result) === 3 && confetti()));
  });
  stage.draw(trail("crowd", result.crowd), trail("own", result.own));
  fitPaths(stage.camera, [...result.own, ...result.crowd].filter(isSeen));
  film.go(task.frames.at(-1));
  return choice.finally(() => film.close());
}

function starsOf({ score }) {
  return STAR_SCORES.filter((needed) => score >= needed).length;
}

function verdict(result) {
  if (result.status !== "scored") {
    const text = "Nobody else has followed this ant here yet. Your rating can grow once someone does.";
    return [icon("flag", "trailblazer"), html("h1", {}, "Trailblazer!"), html("p", {}, text)];
  }
  const stars = starsOf(result);
  const icons = STAR_SCORES.map((_, index) => icon("star", index < stars ? "won" : ""));
  const against = result.basis === "truth" ? "the lab’s track" : counted(result.crowd_size, "other player");
  return [
    html("div", { class: "stars", role: "img", "aria-label": `${stars} of 3 stars` }, icons),
    html("h1", {}, PRAISE[stars]),
    html("p", {}, html("strong", { class: "score" }, `${result.score}%`), ` match with ${against}`),
  ];
}

function legend({ crowd }) {
  const key = (kind, label) => html("li", { class: kind }, label);
  const keys = html("ul", { class: "legend" }, key("own", "You"), crowd.length && key("crowd", "The crowd"));
  const isCut = crowd.length > 0 && !isSeen(crowd.at(-1));
  return [keys, isCut && html("p", { class: "small" }, "The crowd’s path is shown only as far as you went together.")];
}

function fitPaths(camera, points) {
  const range = (axis) => {
    const values = points.map((point) => point[axis]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return { middle: (low + high) / 2, span: high - low + MARGIN_ANTS * camera.antLength };
  };
  const [x, y] = [range("x"), range("y")];
  camera.closeIn({ x: x.middle, y: y.middle }, CLOSE_UP_ANT_PX, { x: x.span, y: y.span });
}

function confetti() {
  const pieces = Array.from({ length: CONFETTI }, () => html("i"));
  for (const piece of pieces) {
    piece.style.setProperty("--across", Math.random());
    piece.style.setProperty("--luck", Math.random());
  }
  return html("div", { class: "confetti" }, pieces);
}
