/** @import { App, Json, View } from "../lib/types.js" */
/** @import { Tile } from "./layout/draft.js" */
import { button, card, field, problemLine, showValue } from "../lib/controls.js";
import { div, h } from "../lib/dom.js";
import { board } from "./layout/board.js";
import * as layout from "./layout/draft.js";
import { pattern } from "./layout/pattern.js";

const { anchored, flipped, moved, overlapping, turned } = layout;
const AXES = /** @type {const} */ (["x", "y"]);

/** @type {(element: HTMLElement, text: string | 0) => void} */
function say(element, text) {
  if (element.textContent !== (text || "")) element.textContent = text || "";
}

/** The text to copy, by the one means that works over plain http. */
function resultCard() {
  const text = h("textarea", { readOnly: true, rows: 9, wrap: "off", ariaLabel: "Configuration" });
  const problem = problemLine();
  const done = h("small", { "aria-live": "polite" });
  const copy = button("Copy", () => {
    text.select();
    say(done, document.execCommand("copy") ? "Copied." : "Copy the selected text.");
  });
  const help =
    "Put this in /etc/ledmatrixd/config.json, or the file named by --config, and restart " +
    "ledmatrixd. Your file’s comments are not in it, and secrets are left out: put those back.";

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

/** @type {(app: App) => View} */
export function layoutView({ sign }) {
  /** @type {Tile[]} */
  let running = [];
  /** @type {Json} */
  let config;
  /** @type {WebSocket | undefined} */
  let socket;
  const draft = {
    tiles: running,
    chosen: 0,
    /** @param {(tile: Tile) => Tile} how */
    edit: (how) => show(anchored(draft.tiles.map((t, i) => (i === draft.chosen ? how(t) : t)))),
  };
  const problem = problemLine();
  const blinkProblem = problemLine();
  const tiles = board(draft, show);
  const result = resultCard();
  const start = button("", () => (socket ? stop() : stream()), "primary");
  const overlaps = h("p", { class: "problem", role: "alert" });
  const stacked = h("p", { class: "problem" });
  const spread = button("Lay them side by side", () => show(layout.sideBySide(draft.tiles)));
  const corner = button("Move all to the corner", () => show(anchored(draft.tiles, 0)));
  const menu = h("select", { onchange: () => ((draft.chosen = menu.selectedIndex), show()) });
  const inputs = AXES.map((axis) => {
    const input = h("input", { type: "number", required: true, min: -1023, max: 1023 });

    input.onchange = () => {
      if (!input.reportValidity()) return;
      draft.edit((tile) => moved(tile, { ...tile, [axis]: input.valueAsNumber }));
      input.valueAsNumber = draft.tiles[draft.chosen][axis];
    };
    return input;
  });
  /** @type {(label: string, how: (tile: Tile) => Tile) => HTMLElement} */
  const tool = (label, how) => button(label, () => draft.edit(how));
  const blink = () => sign.call("POST", `/chips/${menu.value}/identify`);
  const editor = div(
    "stack",
    stacked,
    div("row", spread, start, h("small", {}, "It covers the sign until you stop or leave.")),
    div("bezel", tiles.element),
    overlaps,
    div("where", field("Chip", menu), field("X", inputs[0]), field("Y", inputs[1])),
    div(
      "tools",
      tool("Turn left", (tile) => turned(turned(turned(tile)))),
      tool("Turn right", turned),
      button("Identify", () => blinkProblem.attempt(blink)),
      tool("Flip ↔", (tile) => flipped(tile, true)),
      tool("Flip ↕", (tile) => flipped(tile, false)),
      button("Reset all", () => show(running)),
    ),
    blinkProblem.element,
    corner,
  );
  const help = h("small");

  function stop() {
    if (socket) Object.assign(socket, { onclose: null }).close();
    socket = undefined;
    show();
  }

  function stream() {
    say(problem.element, "");
    socket = sign.openSocket({ format: "gray", z: "1000000" });
    socket.onopen = () => show();
    socket.onclose = socket.onmessage = (/** @type {Json} */ { data }) => {
      say(problem.element, data ? JSON.parse(data).detail : "The pattern’s connection was lost.");
      stop();
    };
    show();
  }

  /** Each LED, where the daemon has it, gets its pixel in the draft. */
  function send(greyAt = pattern(draft.tiles)) {
    const { width, height } = sign.state.status.canvas;
    const frame = new Uint8Array(width * height);

    running.forEach(({ leds }, chip) =>
      leds.forEach(({ x, y }, i) => (frame[y * width + x] = greyAt(draft.tiles[chip].leds[i]))),
    );
    socket?.send(frame);
  }

  function show(next = draft.tiles) {
    draft.tiles = next;
    editor.hidden = result.element.hidden = !next.length;
    if (!next.length) return;

    const greyAt = pattern(next);
    const shared = overlapping(next);
    const { left, top } = layout.bounds(next);

    tiles.show(greyAt);
    if (socket?.readyState === WebSocket.OPEN) send(greyAt);
    say(start, socket ? "Stop the pattern" : "Show the pattern");
    say(overlaps, shared.length && `These overlap in the draft: ${shared.join(", ")}.`);
    corner.hidden = !left && !top;
    menu.selectedIndex = draft.chosen;
    AXES.forEach((axis, i) => showValue(inputs[i], next[draft.chosen][axis]));
    result.show(() => layout.configText(config, next));
  }

  /** The draft outlives a lost connection, unless the daemon comes back with another file. */
  async function load() {
    const paths = ["/config", ...sign.state.chips.map((chip) => `/chips/${chip.name}`)];
    const [file, ...chips] = await Promise.all(paths.map((path) => sign.call("GET", path)));

    if (JSON.stringify(file) === JSON.stringify(config)) return;
    [config, running, draft.chosen] = [file, chips, 0];
    menu.replaceChildren(...running.map(({ name }, i) => new Option(`${i + 1}: ${name}`, name)));

    const shared = overlapping(running);
    spread.hidden = !shared.length;
    say(
      stacked,
      shared.length &&
        `The pattern cannot tell ${shared.join(", ")} apart: they overlap in the running ` +
          "configuration. First lay them side by side, keep that and restart.",
    );
    help.textContent = chips.length
      ? "Make the real panel look like this picture. Drag each chip to where it is mounted. " +
        "If its part is turned or mirrored on the panel, turn or flip it the same way here."
      : "There are no chips in the configuration.";
    show(running);
  }

  show();
  return {
    element: div("layout", card("Layout", help, problem.element, editor), result.element),
    enter(left) {
      sign.on("link", ({ state }) => (state === "live" ? problem.attempt(load) : stop()), left);
      left.addEventListener("abort", stop);
    },
  };
}
