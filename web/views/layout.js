/** @import { App, Json, View } from "../lib/types.js" */
/** @import { Draft, Tile } from "./layout/draft.js" */
import { button, card, field, problemLine, showValue } from "../lib/controls.js";
import { div, h } from "../lib/dom.js";
import { board } from "./layout/board.js";
import * as layout from "./layout/draft.js";
import { pattern } from "./layout/pattern.js";

const { anchored, flipped, moved, overlapping, turned } = layout;
const AXES = /** @type {const} */ (["x", "y"]);
const HELP =
  "Make the real panel look like this picture. Drag each chip to where it is mounted. " +
  "If its part is turned or mirrored on the panel, turn or flip it the same way here.";
const STACKED =
  "they overlap in the running configuration. First lay them side by side, keep that and reload.";

/** @type {(element: HTMLElement, text: string) => void} */
function say(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** Only execCommand() copies over plain http. */
function resultCard() {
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
    element: card("Keep it", h("small", {}, help), text, problem.element, div("row", copy, done)),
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
  /** @type {WebSocket | undefined} */
  let socket;
  const problem = problemLine().element;
  const start = button("", () => (socket ? stop() : open()), "primary");
  const help = h("small", {}, "It covers the sign until you stop or leave.");

  function stop() {
    if (socket) Object.assign(socket, { onclose: null }).close();
    socket = undefined;
    show();
  }

  function open() {
    say(problem, "");
    socket = sign.openSocket({ format: "gray", z: "1000000" });
    socket.onopen = show;
    socket.onclose = socket.onmessage = (/** @type {Json} */ { data }) => {
      say(problem, data ? JSON.parse(data).detail : "The connection was lost.");
      stop();
    };
    show();
  }

  /** Each LED, where the daemon has it, gets its pixel in the draft. */
  function show() {
    say(start, socket ? "Stop the pattern" : "Show the pattern");
    if (socket?.readyState !== WebSocket.OPEN) return;

    const { width, height } = sign.state.status.canvas;
    const frame = new Uint8Array(width * height);
    const greyAt = pattern(draft.tiles);

    draft.running.forEach(({ leds }, chip) =>
      leds.forEach(({ x, y }, i) => (frame[y * width + x] = greyAt(draft.tiles[chip].leds[i]))),
    );
    socket.send(frame);
  }
  return { element: div("row", start, help, problem), show, stop };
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

  function show() {
    const { left, top } = layout.bounds(draft.tiles);

    corner.hidden = !left && !top;
    menu.selectedIndex = draft.chosen;
    AXES.forEach((axis, i) => showValue(inputs[i], draft.tiles[draft.chosen][axis]));
  }
  return { element: div("stack", where, tools, problem.element, corner), menu, show };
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
  const [tiles, result] = [board(draft), resultCard()];
  const [overlaps, stacked] = [problemLine().element, problemLine().element];
  const spread = button("Lay them side by side", () => show(layout.sideBySide(draft.tiles)));
  const help = h("small");
  const editor = div("stack", stream.element, tiles.element, overlaps, tools.element);

  function show(next = draft.tiles, chosen = draft.chosen) {
    const shared = overlapping(next).join(", ");

    Object.assign(draft, { tiles: next, chosen });
    editor.hidden = result.element.hidden = !next.length;
    if (!next.length) return;
    for (const part of [stream, tiles, tools]) part.show();
    say(overlaps, shared && `These overlap in the draft: ${shared}.`);
    result.show(() => layout.configText(config, next));
  }

  /** The draft lasts until the daemon has another file. */
  async function load() {
    const paths = ["/config", ...sign.state.chips.map((chip) => `/chips/${chip.name}`)];
    const [file, ...chips] = await Promise.all(paths.map((path) => sign.call("GET", path)));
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
