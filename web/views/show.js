/** @import { App, Json, View } from "../lib/types.js" */
import { button, card } from "../lib/controls.js";
import { div, h } from "../lib/dom.js";
import { BACK, BASE, Board, RANK, STREAM_Z, STROKE, TOP } from "./show/board.js";
import { drawForm } from "./show/draw.js";
import { effectForm } from "./show/effect.js";
import { imageForm } from "./show/image.js";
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
    button("Take off", () => write(() => board.remove(TOP))),
    button("Take down", () => write(() => board.remove(BASE, BACK))),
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
    const about = (/** @type {string} */ name) => {
      const layer = layers.find((other) => other.name === name);
      return layer && (layer.text ?? layer.effect ?? layer.type.replace("pixels", "drawing"));
    };
    const own = layers.map(({ name }) => name in RANK).lastIndexOf(true);
    const cover = layers.find(
      ({ name, z, visible }, i) =>
        visible && name !== STROKE && (own < 0 ? z >= STREAM_Z : i > own),
    );
    const what = cover?.stream ? "A stream" : `The layer “${cover?.name}”`;
    const below = about(BASE) ?? (about(BACK) && "black");

    say(covered, cover && `${what} covers what you show here.`);
    say(top, about(TOP) !== undefined && `On top: ${about(TOP)}`);
    say(base, below !== undefined && `Showing: ${below}`);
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

  choose(
    board.layers.filter(({ name, type }) => name in RANK && TITLES[type]).pop()?.type ?? "text",
  );
  return {
    element: div("show", notice, main, ...showing),
    enter(left) {
      preview.element.append(pad);
      left.addEventListener("abort", () => pad.remove());
    },
  };
}
