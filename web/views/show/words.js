/** @import { Board } from "./board.js" */
import { button, field } from "../../lib/controls.js";
import { div, h } from "../../lib/dom.js";
import { PAUSE_MS } from "./board.js";
import { colorRow } from "./colors.js";
import { styleControls } from "./style.js";

const CLOCKS = {
  "14:05": "%H:%M",
  "2:05": "%-I:%M",
  "14:05:30": "%H:%M:%S",
  "14\n05": "%H\n%M",
  "Mon 14:05": "%a %H:%M",
  "7 Jan": "%-d %b",
};

/**
 * What text and clock share.
 * @param {Board} board
 * @param {"text" | "clock"} type
 * @param {string} label
 */
function wordsForm(board, type, label) {
  const problem = board.writer();
  const input = h("textarea", { rows: 1, enterKeyHint: "done", oninput: soon });
  const missing = h("p", { class: "problem", role: "status" });
  const colors = colorRow(soon);
  const style = styleControls(board, type === "clock", soon);
  const top = board.topSwitch(type, put);
  const now = () => problem.write(put);

  async function put() {
    const color = board.sign.state.status.mono ? "#ffffff" : colors.picker.value;
    const keys = { [type]: input.value, color, ...style.keys };
    const hasContent = input.value || (type === "text" && style.keys.icon);

    if (hasContent || board.showing(type)) await board.put(keys, top.input.checked);
  }

  function soon() {
    problem.write(put, PAUSE_MS);
  }

  input.onkeydown = (event) => {
    if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    now();
  };
  board.watch(type, (layer) => {
    missing.textContent = layer?.missing ? `The sign cannot show ${layer.missing.join(" ")}` : "";
    if (!layer) return;
    if (input.value !== layer[type]) input.value = layer[type];
    colors.show(layer.color);
    style.show(layer);
  });

  return {
    input,
    now,
    style: style.keys,
    entry: div("row entry", field(label, input), button("Show", now, "primary")),
    rest: [
      problem.element,
      missing,
      colors.element,
      style.icon,
      style.face,
      ...top.elements,
      style.more,
    ],
  };
}

/** @param {Board} board */
export function textForm(board) {
  const { input, entry, rest } = wordsForm(board, "text", "Your text");

  input.placeholder = "Type, and it appears";
  return div("stack", entry, ...rest);
}

/** @param {Board} board */
export function clockForm(board) {
  const { input, now, style, entry, rest } = wordsForm(board, "clock", "Format");
  const language = h("input", { placeholder: "en", value: navigator.language, size: 6 });
  const tiles = Object.entries(CLOCKS).map(([example, value]) =>
    h("button", { value, onclick: () => (input.value = value) && now() }, example),
  );
  const help = h("small", {}, "%H hour, %M minute, %S second, %a weekday, %d day, %b month");

  // With a format to start from, a first tap on an icon or a colour shows a clock.
  input.value ||= CLOCKS["14:05"];
  if (!board.showing("clock")) style.locale = language.value;
  language.onchange = () => Object.assign(style, { locale: language.value.trim() }) && now();
  board.watch("clock", (layer) => {
    if (layer) language.value = layer.locale ?? "";
    for (const tile of tiles) tile.ariaPressed = `${tile.value === layer?.clock}`;
  });
  return div(
    "stack",
    div("tiles", ...tiles),
    h(
      "details",
      {},
      h("summary", {}, "Your own format and language"),
      entry,
      help,
      field("Language", language),
    ),
    ...rest,
  );
}
