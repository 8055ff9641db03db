/** @import { Board } from "./board.js" */
import { button, field, schemaForm } from "../../lib/controls.js";
import { div, h } from "../../lib/dom.js";
import { PAUSE_MS } from "./board.js";
import { colorRow } from "./colors.js";

const CLOCKS = {
  "14:05": "%H:%M",
  "2:05": "%-I:%M",
  "14:05:30": "%H:%M:%S",
  "14\n05": "%H\n%M",
  "Mon 14:05": "%a %H:%M",
  "7 Jan": "%-d %b",
};

/** @param {{name: string}[]} fonts */
const styleSchema = (fonts) => ({
  properties: {
    font: { title: "Font", enum: ["auto", ...fonts.map(({ name }) => name)] },
    align: { title: "Alignment", enum: ["left", "center", "right"] },
    scroll: { title: "Scroll", enum: ["auto", "always", "never"] },
    speed: { title: "LEDs a second", enum: ["auto", 2, 5, 10, 20, 40, 60, 120] },
  },
});

/**
 * What text and clock share.
 * @param {Board} board
 * @param {"text" | "clock"} type
 * @param {string} label
 */
function wordsForm(board, type, label) {
  const style = { font: "auto", align: "center", scroll: "auto", speed: "auto" };
  const problem = board.writer();
  const input = h("textarea", { rows: 1, enterKeyHint: "done", oninput: soon });
  const colors = colorRow(soon);
  const top = board.topSwitch(type, put);
  const more = h("details", {}, h("summary", {}, "Font and movement"));
  const now = () => problem.write(put);
  /** @type {ReturnType<typeof schemaForm> | undefined} */
  let form;

  async function put() {
    const keys = { [type]: input.value, color: colors.picker.value, ...style };

    if (input.value || board.showing(type)) await board.put(keys, top.input.checked);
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
    if (!layer) return;
    const { font, align, scroll, speed } = layer;

    if (input.value !== layer[type]) input.value = layer[type];
    colors.show(layer.color);
    Object.assign(style, { font, align, scroll, speed });
    form?.show(style);
  });
  board.load("/fonts", (fonts) => {
    form?.element.remove();
    form = schemaForm(styleSchema(fonts), async (change) => Object.assign(style, change) && soon());
    form.show(style);
    more.append(form.element);
  });

  return {
    input,
    now,
    entry: div("row entry", field(label, input), button("Show", now, "primary")),
    rest: [problem.element, colors.element, ...top.elements, more],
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
  const { input, now, entry, rest } = wordsForm(board, "clock", "Format");
  const tiles = Object.entries(CLOCKS).map(([example, value]) =>
    h("button", { value, onclick: () => (input.value = value) && now() }, example),
  );
  const help = h("small", {}, "%H hour, %M minute, %S second, %a weekday, %d day, %b month");

  board.watch("clock", (layer) => {
    for (const tile of tiles) tile.ariaPressed = `${tile.value === layer?.clock}`;
  });
  return div(
    "stack",
    div("tiles", ...tiles),
    h("details", {}, h("summary", {}, "Your own format"), entry, help),
    ...rest,
  );
}
