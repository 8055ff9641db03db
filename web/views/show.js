/** @import { App, Json, View } from "../lib/types.js" */
import { button, card } from "../lib/controls.js";
import { div, h } from "../lib/dom.js";
import { about, BASE, Board, STROKE, TOP } from "./show/board.js";
import { drawForm } from "./show/draw.js";
import { effectForm } from "./show/effect.js";
import { imageForm } from "./show/image.js";
import { notifyCard } from "./show/notify.js";
import { clockForm, textForm } from "./show/words.js";

/** By the type of their layers. @type {Json} */
const TITLES = { text: "Text", clock: "Clock", effect: "Effect", image: "Image", pixels: "Draw" };

/**
 * What is up, with the way to take it down, and why it may not be seen.
 * @param {Board} board
 */
function nowShowing(board) {
  const { sign } = board;
  const { write, element: problem } = board.writer();
  const [off, covered, top, base] = [
    button("Turn on", () => write(() => sign.call("PATCH", "/settings", { on: true }))),
    h("a", { href: "#layers" }, "Layers"),
    button("Take off", () => write(() => board.remove(board.messages.at(-1)?.name ?? TOP))),
    button("Take down", () => write(() => board.takeDown())),
  ].map((remedy) => div("row now", h("span", { class: "grow" }), remedy));

  /**
   * @param {HTMLElement} row
   * @param {string | false | undefined} words
   */
  function say(row, words) {
    row.hidden = !words;
    if (words && row.children[0].textContent !== words) row.children[0].textContent = words;
  }

  sign.on("settings", ({ on }) => say(off, !on && "The sign is off."));
  sign.on("layers", (layers) => {
    const messages = board.messages.filter(({ name }) => name !== "page-back");
    const highest = layers.indexOf(messages[messages.length - 1]);
    const cover = layers.find(
      ({ name, stream, visible }, i) =>
        visible && name !== STROKE && (highest < 0 ? stream : i > highest),
    );
    const what = cover?.stream ? "A stream" : `The layer “${cover?.name}”`;

    say(covered, cover && `${what} covers what you show here.`);
    say(top, messages.length > 1 && `On top: ${about(messages[messages.length - 1])}`);
    say(base, messages.length > 0 && `Showing: ${about(messages[0])}`);
  });
  return [
    h("div", { class: "card notice", role: "status" }, off, covered),
    div("card", top, base),
    problem,
  ];
}

/**
 * @param {App} app
 * @returns {View}
 */
export function showView({ sign, preview }) {
  const board = new Board(sign);
  const { pad, element: tools } = drawForm(board, preview);
  const image = imageForm(board, () => {
    location.hash = "show";
    choose("image");
  });
  const forms = [textForm(board), clockForm(board), effectForm(board), image, tools];
  const types = Object.keys(TITLES);
  const tabs = types.map((type) => button(TITLES[type], () => choose(type)));
  const [notice, ...showing] = nowShowing(board);
  const main = card("Show something", div("modes", ...tabs), ...forms);

  /** @param {string} chosen */
  function choose(chosen) {
    types.forEach((type, i) => {
      tabs[i].ariaPressed = `${type === chosen}`;
      forms[i].hidden = type !== chosen;
    });
    pad.hidden = tools.hidden;
  }

  const own = board.messages.filter(({ name, type }) => [BASE, TOP].includes(name) && TITLES[type]);

  choose(own.pop()?.type ?? "text");
  return {
    element: div("show", notice, main, ...showing, notifyCard(sign)),
    enter(left) {
      preview.element.append(pad);
      left.addEventListener("abort", () => pad.remove());
    },
  };
}
