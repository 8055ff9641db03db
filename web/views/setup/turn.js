/** @import { App, Json } from "../../lib/types.js" */
/** @import { Draft, Tile } from "../layout/draft.js" */
/** @import { Step } from "./step.js" */
import { changeConfig } from "../../lib/config.js";
import { button, toggle } from "../../lib/controls.js";
import { div, h, newContext } from "../../lib/dom.js";
import { clockDiffers, ownZone } from "../../lib/zone.js";
import { applyLayout, loadLayout } from "../layout/apply.js";
import { paint } from "../layout/board.js";
import { flipped, orientation, sameLayout, turned } from "../layout/draft.js";
import { pattern } from "../layout/pattern.js";
import { patternStream } from "../layout/stream.js";
import { removeChip } from "./entries.js";
import { stepCard } from "./step.js";

/**
 * Says why the chip's LEDs are dark, if they are.
 * @param {App["sign"]} sign
 * @param {string} name
 * @param {AbortSignal} left
 */
function whyDark(sign, name, left) {
  const line = h("p", { class: "problem", role: "status" });

  function show() {
    const { chips, settings } = sign.state;
    const error = chips.find((chip) => chip.name === name)?.error;
    const off = !settings.on || !settings.brightness;

    line.textContent = error ? `It is offline: ${error}` : off ? "The sign is off, or at 0 %." : "";
  }

  sign.on("chips", show, left);
  sign.on("settings", show, left);
  return line;
}

/**
 * The picture that the LEDs should show, and the buttons that turn theirs.
 * @param {Draft["edit"]} edit
 */
function turnControls(edit) {
  const picture = newContext(1, 1);
  const frame = div("board", picture.canvas);
  const angle = h("small", { class: "angle", "aria-live": "polite" });
  const buttons = div(
    "turns",
    button("Turn", () => edit(turned)),
    button("Upside down", () => edit((tile) => turned(turned(tile)))),
    button("Mirror", () => edit((tile) => flipped(tile, true))),
  );
  const help = "Tap until the corner mark is at the top left, with its long arm along the top.";

  Object.assign(picture.canvas, { role: "img", ariaLabel: "The test pattern" });
  return {
    element: div("stack", div("bezel workbench", frame), angle, buttons, h("small", {}, help)),
    /** @type {(tile: Tile, all: Tile[]) => void} */
    show(tile, all) {
      frame.style.setProperty("--shape", `${tile.width / tile.height}`);
      paint(picture, tile, pattern(all));
      angle.textContent = orientation(tile);
    },
  };
}

/** Opens Show, ready for a first word. */
function goToFirstWord() {
  addEventListener("hashchange", () => document.querySelector("textarea")?.focus(), { once: true });
  location.hash = "show";
}

/** @type {(name: string, addedTo?: string) => Step} */
export const turnStep = (name, addedTo) => (flow, left) => {
  const { sign } = flow;
  const { element, body, run } = stepCard("Do the LEDs look like this?", left, "Turn");
  const isFirst = Boolean(addedTo) && sign.state.chips.length === 1;
  /** @type {Json} */
  let config;
  /** @type {Pick<Draft, "running" | "tiles">} */
  const draft = { running: [], tiles: [] };
  const stream = patternStream(sign, draft);
  const follow = () => (document.hidden ? stream.stop() : stream.start());
  const turner = turnControls(edit);
  const zone = toggle(`Also set the sign’s clock to ${ownZone()}`, () => {});

  /** @param {(tile: Tile) => Tile} how */
  function edit(how) {
    draft.tiles = draft.tiles.map((tile) => (tile.name === name ? how(tile) : tile));

    const tile = draft.tiles.find((other) => other.name === name);
    if (!tile) return flow.start();
    turner.show(tile, draft.tiles);
    stream.show();
  }

  /** Turns are kept for as long as the configuration is the same. @param {Json} loaded */
  function begin(loaded) {
    if (JSON.stringify(loaded.config) !== JSON.stringify(config))
      [config, draft.running, draft.tiles] = [loaded.config, loaded.chips, loaded.chips];
    follow();
    edit((tile) => tile);
  }

  async function keep() {
    if (!sameLayout(draft.tiles, draft.running) && !(await applyLayout(sign, config, draft.tiles)))
      return false;
    return !zone.input.checked || changeConfig(sign, { timezone: ownZone() });
  }

  zone.element.hidden = !isFirst || !clockDiffers(sign.state.schedule);
  body.append(
    turner.element,
    whyDark(sign, name, left),
    stream.problem,
    zone.element,
    div(
      "row spread",
      addedTo
        ? button("It is another board", () =>
            run(
              () => removeChip(sign, name),
              () => flow.choose(addedTo),
            ),
          )
        : button("Back", flow.start),
      button("Done", () => run(keep, isFirst ? goToFirstWord : flow.start), "primary"),
    ),
  );
  // It comes with each connection and each change of the configuration.
  sign.on("status", () => body.disabled || run(() => loadLayout(sign), begin), left);
  // A phone may keep the connection of a page that is out of sight.
  document.addEventListener("visibilitychange", follow, { signal: left });
  left.addEventListener("abort", stream.stop);
  return element;
};
