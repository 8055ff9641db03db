/** @import { Json } from "../../lib/types.js" */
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

const FACES = { plain: "Nothing", date: "Date", week: "Weekdays", date_and_week: "Both" };
const FACE = { title: "Beside the time", enum: Object.keys(FACES), labels: Object.values(FACES) };

/** @param {Json[]} icons */
const iconSchema = (icons) => ({
  title: "Icon",
  enum: ["", ...icons.map(({ name }) => name)],
  labels: ["None", ...icons.map(({ name, emoji }) => `${name} ${emoji[0] ?? ""}`)],
});

/** @param {Json[]} fonts */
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
 * @param {Json} [own] the defaults of the keys that only this type has
 */
function wordsForm(board, type, label, own) {
  const defaults = {
    font: "auto",
    align: "center",
    scroll: "auto",
    speed: "auto",
    icon: "",
    ...own,
  };
  /** @type {Json} */
  const style = { ...defaults };
  const problem = board.writer();
  const input = h("textarea", { rows: 1, enterKeyHint: "done", oninput: soon });
  const colors = colorRow(soon);
  const top = board.topSwitch(type, put);
  const more = h("details", {}, h("summary", {}, "Font and movement"));
  const now = () => problem.write(put);
  const [extras, styles, missing] = [h("div"), h("div"), h("small", { role: "status" })];
  /** @type {Map<HTMLElement, ReturnType<typeof schemaForm>>} */
  const forms = new Map();

  async function put() {
    const keys = { [type]: input.value, color: colors.picker.value, ...style };

    if (input.value || (type === "text" && style.icon) || board.showing(type))
      await board.put(keys, top.input.checked);
  }

  function soon() {
    problem.write(put, PAUSE_MS);
  }

  /**
   * @param {HTMLElement} parent
   * @param {Json} schema
   */
  function offer(parent, schema) {
    const form = schemaForm(schema, async (change) => Object.assign(style, change) && soon());

    forms.set(parent, form);
    form.show(style);
    parent.replaceChildren(form.element);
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
    for (const [key, value] of Object.entries(defaults)) style[key] = layer[key] ?? value;
    for (const form of forms.values()) form.show(style);
  });
  board.load("/fonts", (fonts) => {
    const rows = board.sign.state.status.canvas.height;
    offer(styles, styleSchema(fonts.filter(({ height }) => height <= rows)));
  });
  board.load("/icons", (icons) =>
    offer(extras, { properties: { icon: iconSchema(icons), ...(own?.face && { face: FACE }) } }),
  );
  more.append(styles);

  return {
    input,
    now,
    style,
    entry: div("row entry", field(label, input), button("Show", now, "primary")),
    rest: [problem.element, missing, colors.element, extras, ...top.elements, more],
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
  const { input, now, style, entry, rest } = wordsForm(board, "clock", "Format", {
    face: "plain",
    locale: "",
  });
  const language = h("input", { placeholder: "en", value: navigator.language, size: 6 });
  const tiles = Object.entries(CLOCKS).map(([example, value]) =>
    h("button", { value, onclick: () => (input.value = value) && now() }, example),
  );
  const help = h("small", {}, "%H hour, %M minute, %S second, %a weekday, %d day, %b month");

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
