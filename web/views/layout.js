/** @import { App, Json, View } from "../lib/types.js" */
/** @import { Draft } from "./layout/draft.js" */
import { remoteSetupNotice } from "../lib/config.js";
import { button, card, field, problemLine, showValue } from "../lib/controls.js";
import { div, h } from "../lib/dom.js";
import { applyLayout, loadLayout } from "./layout/apply.js";
import { board } from "./layout/board.js";
import * as layout from "./layout/draft.js";
import { patternStream } from "./layout/stream.js";

const { anchored, flipped, moved, overlapping, turned } = layout;
const AXES = /** @type {const} */ (["x", "y"]);
const HELP =
  "Make the real panel look like this picture. Drag each chip to where it is mounted. " +
  "If its part is turned or mirrored on the panel, turn or flip it the same way here.";
const STACKED =
  "they overlap in the running configuration. First lay them side by side, and put that to use.";

/** @type {(element: HTMLElement, text: string) => void} */
function say(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** Only execCommand() copies over plain http. @param {App["sign"]} sign */
function resultCard(sign) {
  const text = h("textarea", { readOnly: true, rows: 9, wrap: "off", ariaLabel: "Configuration" });
  const problem = problemLine();
  const done = h("small", { "aria-live": "polite" });
  const copy = button("Copy", () => {
    text.select();
    say(done, document.execCommand("copy") ? "Copied." : "Copy the selected text.");
  });
  const help =
    "Put this in /etc/ledmatrixd/config.json, or the file named by --config, and run " +
    "“sudo systemctl reload ledmatrixd”. Your file’s comments are not in it, and secrets are left out: put those back.";

  return {
    element: card(
      "Keep it",
      h("small", {}, help),
      text,
      problem.element,
      div("row", copy, done),
      remoteSetupNotice(sign),
    ),
    /** @param {() => string} make */
    async show(make) {
      const value = (await problem.attempt(async () => make())) ?? "";

      copy.disabled = !value;
      if (value === text.value) return;
      text.value = value;
      say(done, "");
    },
  };
}

/** @param {App["sign"]} sign @param {Draft} draft */
function patternSwitch(sign, draft) {
  const start = button("", () => (stream.isOn() ? stream.stop() : stream.start()));
  const label = () => say(start, stream.isOn() ? "Stop the pattern" : "Show the pattern");
  const stream = patternStream(sign, draft, label);
  const help = h("small", { class: "grow" }, "It covers the sign until you stop or leave.");

  label();
  return { ...stream, element: div("stack", div("row", start, help), stream.problem) };
}

/** @param {App["sign"]} sign @param {Draft} draft @param {() => Json} running */
function applyBar(sign, draft, running) {
  const problem = problemLine();
  const note = h("small", { "aria-live": "polite" });
  const send = () => applyLayout(sign, running(), draft.tiles);
  const apply = button("Apply", () => problem.attempt(send), "primary");

  function show() {
    apply.disabled = layout.sameLayout(draft.tiles, draft.running);
    say(note, apply.disabled ? "The sign uses this layout." : "Not applied yet.");
    say(problem.element, "");
  }
  return { element: div("stack", div("row", apply, note), problem.element), show };
}

/** @param {App["sign"]} sign @param {Draft} draft */
function toolbox(sign, draft) {
  const problem = problemLine();
  const menu = h("select", { onchange: () => draft.show(draft.tiles, menu.selectedIndex) });
  const corner = button("Move all to the corner", () => draft.show(anchored(draft.tiles, 0)));
  const inputs = AXES.map((axis) => {
    const input = h("input", { type: "number", required: true, min: -1023, max: 1023 });

    input.onchange = () => {
      if (!input.reportValidity()) return;
      draft.edit((tile) => moved(tile, { ...tile, [axis]: +input.value }));
      input.valueAsNumber = draft.tiles[draft.chosen][axis];
    };
    return input;
  });
  const blink = () => sign.call("POST", `/chips/${menu.value}/identify`);
  const tools = div(
    "tools",
    button("Turn left", () => draft.edit((tile) => turned(turned(turned(tile))))),
    button("Turn right", () => draft.edit(turned)),
    button("Identify", () => problem.attempt(blink)),
    button("Flip ↔", () => draft.edit((tile) => flipped(tile, true))),
    button("Flip ↕", () => draft.edit((tile) => flipped(tile, false))),
    button("Reset all", () => draft.show(draft.running)),
  );
  const where = div("where", field("Chip", menu), field("X", inputs[0]), field("Y", inputs[1]));
  const angle = h("small", { class: "angle", "aria-live": "polite" });

  function show() {
    const { left, top } = layout.bounds(draft.tiles);

    corner.hidden = !left && !top;
    say(angle, layout.orientation(draft.tiles[draft.chosen]));
    menu.selectedIndex = draft.chosen;
    AXES.forEach((axis, i) => showValue(inputs[i], draft.tiles[draft.chosen][axis]));
  }
  return { element: div("stack", angle, tools, where, problem.element, corner), menu, show };
}

/** @type {(app: App) => View} */
export function layoutView({ sign }) {
  /** @type {Json} */
  let config;
  /** @type {Draft} */
  const draft = {
    running: [],
    tiles: [],
    chosen: 0,
    edit: (how) => show(anchored(draft.tiles.map((t, i) => (i === draft.chosen ? how(t) : t)))),
    show,
  };
  const problem = problemLine();
  const [stream, tools] = [patternSwitch(sign, draft), toolbox(sign, draft)];
  const [tiles, result] = [board(draft), resultCard(sign)];
  const apply = applyBar(sign, draft, () => config);
  const [overlaps, stacked] = [problemLine().element, problemLine().element];
  const spread = button("Lay them side by side", () => show(layout.sideBySide(draft.tiles)));
  const help = h("small");
  // What comes and goes is below the buttons, so that they stay under the finger.
  const editor = div(
    "stack",
    stream.element,
    tiles.element,
    tools.element,
    overlaps,
    apply.element,
  );

  function show(next = draft.tiles, chosen = draft.chosen) {
    const shared = overlapping(next).join(", ");

    Object.assign(draft, { tiles: next, chosen });
    editor.hidden = !next.length;
    apply.element.hidden = !sign.state.status.setup.remote;
    result.element.hidden = editor.hidden || !apply.element.hidden;
    if (!next.length) return;
    for (const part of [stream, tiles, tools, apply]) part.show();
    say(overlaps, shared && `These overlap in the draft: ${shared}.`);
    result.show(() => layout.configText(layout.laidOut(config, next)));
  }

  /** The draft lasts until the daemon has another file. */
  async function load() {
    const { config: file, chips } = await loadLayout(sign);
    const shared = overlapping(chips).join(", ");

    if (JSON.stringify(file) === JSON.stringify(config)) return;
    stream.stop();
    [config, draft.running] = [file, chips];
    tools.menu.replaceChildren(
      ...chips.map(({ name }, i) => new Option(`${i + 1}: ${name}`, name)),
    );
    spread.hidden = !shared;
    say(stacked, shared && `The pattern cannot tell ${shared} apart: ${STACKED}`);
    say(help, chips.length ? HELP : "There are no chips in the configuration.");
    show(chips, 0);
  }

  editor.prepend(stacked, spread);
  show();
  return {
    element: div("layout", card("Layout", help, problem.element, editor), result.element),
    enter(left) {
      sign.on("link", ({ state }) => state === "live" || stream.stop(), left);
      // It comes with each connection and each reload.
      sign.on("status", () => problem.attempt(load), left);
      left.addEventListener("abort", stream.stop);
    },
  };
}
