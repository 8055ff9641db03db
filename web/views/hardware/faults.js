/** @import { App, Chip, Json } from "../../lib/types.js" */
import { button, field, problemLine } from "../../lib/controls.js";
import { div, h } from "../../lib/dom.js";

/**
 * Makes a simulated chip fail.
 * @param {App["sign"]} sign
 * @param {Chip} chip with its `leds`
 * @returns {import("./chip.js").Part}
 */
export function faultButtons(sign, { name, leds, simulator: faults }) {
  const path = `/simulator/chips/${name}`;
  const problem = problemLine();
  const led = h("input", { type: "number", min: 0, max: leds.at(-1).led, value: leds[0].led });
  const broken = h("small");
  const set = (/** @type {Json} */ change) =>
    problem.attempt(() => sign.call("PATCH", path, change));
  const unplug = button("Unplug", () => set({ unplugged: !faults.unplugged }));
  const stall = button("Stall the bus", () => set({ stalled: !faults.stalled }));
  const dip = () => problem.attempt(() => sign.call("POST", `${path}/reset`));
  const mend = () => set({ unplugged: false, stalled: false, open: [], short: [] });

  /** @param {"open" | "short"} fault */
  function breakLed(fault) {
    const others = (/** @type {number[]} */ list) => list.filter((n) => n !== led.valueAsNumber);
    const change = { open: others(faults.open), short: others(faults.short) };

    change[fault].push(led.valueAsNumber);
    set(change);
  }

  return {
    element: h(
      "fieldset",
      { class: "faults stack" },
      h("legend", {}, "Simulated faults"),
      div("row", unplug, stall, button("Dip the supply", dip)),
      div(
        "row",
        field("LED number", led),
        button("Break open", () => breakLed("open")),
        button("Short", () => breakLed("short")),
      ),
      div("row", button("Mend all", mend), broken),
      problem.element,
    ),
    update(chip) {
      faults = chip.simulator;
      unplug.ariaPressed = `${faults.unplugged}`;
      stall.ariaPressed = `${faults.stalled}`;
      broken.textContent = ["open", "short"]
        .flatMap((fault) =>
          faults[fault].length ? `LED ${faults[fault].join(", ")} ${fault}` : [],
        )
        .join("; ");
    },
  };
}
