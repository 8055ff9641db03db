/** @import { Json } from "../../lib/types.js" */
/** @import { Step } from "./step.js" */
import { button, field, select } from "../../lib/controls.js";
import { div, h } from "../../lib/dom.js";
import { putChip } from "./entries.js";
import { stepCard } from "./step.js";

const COLORS = ["mono", "rgb", "rbg", "grb", "gbr", "brg", "bgr"];

/** @type {(placeholder: string, step?: string) => HTMLInputElement} */
const number = (placeholder, step) => h("input", { type: "number", placeholder, step });

/**
 * Asks what only the builder of a panel knows.
 * @type {(device: string, entry: Json) => Step}
 */
export const bareChipStep = (device, entry) => (flow, left) => {
  const { name, model, address } = entry;
  const { element, body, run } = stepCard(`How is the ${model} wired?`, left, "Choose");
  /** @type {[key: string, label: string, HTMLInputElement | HTMLSelectElement][]} */
  const rows = [
    ["channels", "Channels fitted", number("All")],
    ["lines", "Scan lines fitted", number("All")],
    ["color", "Colours", select(COLORS)],
    ["color_along", "Colours lie along", select(["channels", "lines"])],
    ["max_current_ma", "An LED takes (mA)", number("Default", "any")],
    ["rext", "REXT (ohms)", h("input", { placeholder: "Default" })],
  ];
  /** Only what was touched is written, so that the rest keeps the daemon's defaults. @type {Json} */
  const keys = { ...(name && { name }), model, address };

  for (const [key, , control] of rows) {
    if (entry[key]) control.value = `${entry[key]}`.toLowerCase();
    control.oninput = () => (keys[key] = Number(control.value) || control.value || undefined);
  }

  const form = h(
    "form",
    { class: "stack" },
    h(
      "p",
      {},
      "The LEDs’ current depends on REXT, so give the resistor that is fitted. The rest can wait.",
    ),
    div("fields", ...rows.map(([, label, control]) => field(label, control))),
    div(
      "row spread",
      button("Back", () => (name ? flow.start() : flow.choose(device))),
      h("button", { class: "primary" }, "Light it"),
    ),
  );

  form.onsubmit = (event) => {
    event.preventDefault();
    run(
      () => putChip(flow.sign, device, keys),
      (given) => flow.turn(given, name ? undefined : device),
    );
  };
  body.append(form);
  return element;
};
