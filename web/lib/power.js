import { changeSender, problemLine } from "./controls.js";
import { div, h, icon } from "./dom.js";

// CIE lightness, on which equal steps look equal, to and from the light in percent.
const toLight = (/** @type {number} */ l) => (l > 8 ? 100 * ((l + 16) / 116) ** 3 : l / 9.033);
export const toLightness = (/** @type {number} */ y) =>
  y > 0.8856 ? 116 * Math.cbrt(y / 100) - 16 : y * 9.033;

/**
 * The power switch and the brightness slider.
 * @param {import("./sign.js").Sign} sign
 */
export function powerControls(sign) {
  const problem = problemLine();
  const power = h("button", { class: "power", role: "switch", "aria-label": "Power" });
  const slider = h("input", { type: "range", "aria-label": "Brightness" });
  const percent = h("span", { class: "percent", "aria-hidden": "true" });
  const sender = changeSender(
    (change) => problem.attempt(() => sign.call("PATCH", "/settings", change)),
    show,
  );

  /** @param {number} light */
  function showPercent(light) {
    percent.textContent =
      slider.ariaValueText = `${Number(light.toPrecision(light < 1 ? 1 : 2))} %`;
  }

  function show() {
    if (sender.busy) return;

    const { on, brightness } = sign.state.settings;
    power.ariaChecked = `${on}`;
    slider.valueAsNumber = toLightness(brightness);
    showPercent(brightness);
  }

  power.append(icon("M12 3v9M7 6.3a8 8 0 1 0 10 0"));
  power.onclick = () => sender.send({ on: power.ariaChecked !== "true" });
  slider.oninput = () => {
    const brightness = Number(toLight(slider.valueAsNumber).toFixed(2));
    showPercent(brightness);
    sender.send({ brightness });
  };
  sign.on("settings", show);
  return div("master", power, slider, percent, problem.element);
}
