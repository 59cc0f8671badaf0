// The first screen.

import { forgetPlayer, isKnown, nickname, playerNumber } from "../service/player.js";
import { ask } from "../ui/dialog.js";
import { button, choiceButtons, html } from "../ui/dom.js";
import { mascot, showCard } from "../ui/meadow.js";
import { teach } from "../ui/tutorial.js";

const LONGEST_NICKNAME = 40;

/** Resolves with `{choice, name}`, where the choice is "play", "leaderboard" or "home". */
export function showHome() {
  return new Promise((resolve) => {
    const choose = (choice) => resolve({ choice, name: field.value.replace(/\s+/g, " ").trim() });
    const field = html("input", {
      value: nickname(),
      maxlength: LONGEST_NICKNAME,
      placeholder: "Not your real name",
      autocomplete: "off",
      enterkeyhint: "go",
      onkeydown: ({ key, isComposing }) => key === "Enter" && !isComposing && choose("play"),
    });
    const choices = choiceButtons(
      [
        { label: "Play", value: "play", symbol: "play" },
        { label: "Leaderboard", value: "leaderboard", symbol: "cup" },
      ],
      choose,
    );
    choices.append(button("How to play", () => teach("tracking"), { symbol: "help" }));
    const switchPlayer = async () => (await startAfresh()) && resolve({ choice: "home", name: "" });
    showCard(
      "home",
      mascot(),
      html("h1", {}, "Angry", html("span", {}, "Ants")),
      html("p", {}, "Can you keep up with one ant in a busy colony? Your clicks help real biologists."),
      html("label", {}, "Nickname (optional)", field),
      choices,
      html(
        "div",
        { class: "links" },
        button("What we store", showPrivacy, { kind: "link" }),
        isKnown() && button("Someone else’s turn?", switchPlayer, { kind: "link" }),
      ),
    );
  });
}

function showPrivacy() {
  const who = isKnown() ? `that you are player ${playerNumber()}` : "your player number, shown here once you have played";
  return ask({
    title: "What we store about you",
    text:
      "The lab keeps a player number, your clicks and when you sent them, your scores, any invitation you used, " +
      "and your nickname, which other players see.\n\n" +
      "The game asks for no real name or email, and stores no internet address. " +
      "This browser keeps your player’s key, your settings and any unfinished round.",
    note: `To have your nickname and key erased, tell the lab ${who}. Your clicks stay in its research, with no name.`,
    choices: [{ label: "Got it" }],
  });
}

async function startAfresh() {
  const isSure = await ask({
    title: "Start as a new player?",
    text: "This browser will forget you. Your place on the leaderboard stays, but you can’t add to it.",
    choices: [{ label: "No, it’s still me" }, { label: "New player", value: true }],
  });
  if (isSure) forgetPlayer();
  return isSure;
}
