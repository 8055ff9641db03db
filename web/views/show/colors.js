import { div, h } from "../../lib/dom.js";

const COLORS = {
  White: "#ffffff",
  Red: "#ff0000",
  Orange: "#ff9000",
  Green: "#00ff00",
  Blue: "#0080ff",
  Pink: "#ff40c0",
};

/** @param {() => unknown} changed */
export function colorRow(changed) {
  const picker = h("input", { type: "color", title: "Another colour" });
  const swatches = Object.entries(COLORS).map(([title, value]) => {
    const swatch = h("button", { class: "swatch", title, value, onclick: () => choose(value) });
    swatch.style.background = value;
    return swatch;
  });

  /** @param {string} color */
  function show(color) {
    picker.value = color.slice(0, 7);
    for (const swatch of swatches) swatch.ariaPressed = `${swatch.value === picker.value}`;
  }

  /** @param {string} color */
  function choose(color) {
    show(color);
    changed();
  }

  picker.ariaLabel = picker.title;
  picker.oninput = () => choose(picker.value);
  show(COLORS.White);
  return { element: div("row colors", ...swatches, picker), picker, show };
}
