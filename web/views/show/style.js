/** @import { Json } from "../../lib/types.js" */
import { schemaForm } from "../../lib/controls.js";
import { h } from "../../lib/dom.js";
import { iconPicker } from "./icons.js";

const DEFAULTS = { font: "auto", align: "center", scroll: "auto", speed: "auto", icon: "" };
const FACES = { plain: "Nothing", date: "Date", week: "Weekdays", date_and_week: "Both" };
const FACE = { title: "Beside the time", enum: Object.keys(FACES), labels: Object.values(FACES) };

/** @param {Json[]} fonts */
const fontAndMovement = (fonts) => ({
  font: { title: "Font", enum: ["auto", ...fonts.map(({ name }) => name)] },
  align: { title: "Alignment", enum: ["left", "center", "right"] },
  scroll: { title: "Scroll", enum: ["auto", "always", "never"] },
  speed: { title: "LEDs a second", enum: ["auto", 2, 5, 10, 20, 40, 60, 120] },
});

/**
 * The options of a text or a clock, as `keys`, and their controls.
 * @param {import("./board.js").Board} board
 * @param {boolean} isClock
 * @param {() => unknown} changed
 */
export function styleControls(board, isClock, changed) {
  const defaults = { ...DEFAULTS, ...(isClock && { face: "plain", locale: "" }) };
  /** @type {Json} */
  const keys = { ...defaults };
  const [face, more] = [h("div", { hidden: !isClock }), h("div")];
  const icons = iconPicker(board.sign, (icon) => Object.assign(keys, { icon }) && changed());
  /** @type {Map<HTMLElement, ReturnType<typeof schemaForm>>} */
  const forms = new Map();

  /**
   * @param {HTMLElement} parent
   * @param {Json} properties
   */
  function offer(parent, properties) {
    const form = schemaForm(
      { properties },
      async (change) => Object.assign(keys, change) && changed(),
    );

    forms.set(parent, form);
    form.show(keys);
    parent.replaceChildren(form.element);
  }

  board.load("/fonts", (fonts) => {
    const rows = board.sign.state.status.canvas.height;
    offer(more, fontAndMovement(fonts.filter(({ height }) => height <= rows)));
  });
  if (isClock) offer(face, { face: FACE });

  return {
    keys,
    icon: icons.element,
    face,
    more: h("details", {}, h("summary", {}, "Font and movement"), more),
    /** @param {Json} layer */
    show(layer) {
      for (const [key, value] of Object.entries(defaults)) keys[key] = layer[key] ?? value;
      for (const form of forms.values()) form.show(keys);
      icons.show(layer);
    },
  };
}
