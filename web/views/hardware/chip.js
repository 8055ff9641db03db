/** @import { App, Chip, Json } from "../../lib/types.js" */
import { button, problemLine, schemaForm } from "../../lib/controls.js";
import { div, h } from "../../lib/dom.js";
import { breathingEditor } from "./breathing.js";
import { faultButtons } from "./faults.js";
import { brokenCount } from "./led-test.js";

/**
 * @typedef {(method: string, route: string, body?: Json) => Promise<any>} Call below a chip's path
 * @typedef {{element: HTMLElement, update?: (chip: Chip) => unknown}} Part
 */

const COUNTERS = { frames: "Frames", errors: "Errors", resets: "Resets", power_ma: "Estimated mA" };
const FAULTS = { open: "open (no current flows)", short: "shorted" };

/** @param {Json} test */
function testWords(test) {
  const found = Object.entries(FAULTS).flatMap(([fault, words]) => {
    const leds = test[fault].map((/** @type {Json} */ l) => `LED ${l.led} at (${l.x}, ${l.y})`);
    return leds.length ? `${leds.length} ${words}: ${leds.join(", ")}.` : [];
  });

  return `Last test: ${found.join(" ") || "every LED works."}`;
}

/**
 * @param {Call} call
 * @param {Chip} chip
 * @returns {Part}
 */
function actions(call, { features }) {
  const problem = problemLine();
  const said = h("small", { role: "status", class: "said" });
  const result = h("p", { role: "status" });
  const action = (/** @type {string[]} */ ...[label, route, done]) =>
    button(label, () =>
      problem.attempt(async () => {
        said.textContent = "";
        await call("POST", route);
        said.textContent = done;
        setTimeout(() => (said.textContent = ""), 3000);
      }),
    );
  const buttons = div(
    "row",
    action("Identify", "/identify", "It is blinking."),
    action("Reset", "/reset", "It was reset."),
    features.includes("test") && action("Test LEDs", "/test", "Tested."),
  );

  return {
    element: div("setting", buttons, result, problem.element, said),
    update({ test }) {
      const words = test ? testWords(test) : "";
      if (result.textContent !== words) result.textContent = words;
    },
  };
}

/**
 * @param {Call} call
 * @param {Chip} chip
 * @returns {Part}
 */
function settings(call, chip) {
  const { current_ma, ...rest } = chip.settings_schema.properties;

  // A unit makes it a box to type in, where a slider would hide the exact number.
  for (const property of Object.values(rest)) {
    if (property.type === "integer") property.unit ??= `${property.minimum} to ${property.maximum}`;
  }

  const forms = [{ current_ma }, rest].map((properties) =>
    schemaForm({ properties }, async (change) => show(await call("PATCH", "/settings", change))),
  );
  /** @type {(values: Json) => void} */
  const show = (values) => forms.forEach((form) => form.show(values));
  const step = h("span");
  const more = h("details", {}, h("summary", {}, "More settings"), forms[1].element);

  more.hidden = Object.keys(rest).length === 0;
  forms[0].element.querySelector("label")?.after(step);
  return {
    element: div("tuning", forms[0].element, more),
    update({ settings: values, full_current_ma }) {
      show(values);
      step.textContent = `In use: ${full_current_ma} mA`;
    },
  };
}

/** @returns {Part} */
function counters() {
  const element = h("dl", { class: "row spread" });
  const pair = (/** @type {string} */ label, /** @type {number} */ value) =>
    div("", h("dt", {}, h("small", {}, label)), h("dd", {}, value.toLocaleString()));

  return {
    element,
    update: (chip) =>
      element.replaceChildren(...Object.entries(COUNTERS).map(([k, name]) => pair(name, chip[k]))),
  };
}

/**
 * @param {Call} call
 * @returns {Part}
 */
function registerTable(call) {
  const problem = problemLine();
  const table = h("table");
  const row = (/** @type {"th" | "td"} */ tag, /** @type {string[]} */ cells) =>
    h("tr", {}, ...cells.map((cell) => h(tag, {}, cell)));
  const read = () =>
    problem.attempt(async () => {
      table.replaceChildren();
      const { source, registers } = await call("GET", "/registers");
      const origin = source === "chip" ? "Read from the chip" : "As written: it cannot be read";

      table.replaceChildren(
        h("caption", {}, origin),
        row("th", ["Name", "Address", "Value"]),
        ...registers.map((/** @type {Json} */ r) =>
          row("td", [r.name, `${r.space} ${r.address}`, r.value]),
        ),
      );
    });
  const element = h(
    "details",
    { ontoggle: () => element.open && read() },
    h("summary", {}, "Registers"),
    div("stack", div("", button("Read again", read)), problem.element, table),
  );

  return { element };
}

/**
 * One chip: a line while it is closed, whose controls are made when it is first opened.
 * @param {App["sign"]} sign
 * @param {Chip} chip
 * @param {() => void} toggled
 */
export function chipCard(sign, chip, toggled) {
  /** @type {Call} */
  const call = (method, route, body) => sign.call(method, `/chips/${chip.name}${route}`, body);
  const problem = problemLine();
  const [state, about, error] = [h("span"), h("small"), h("span", { class: "problem" })];
  const summary = h("summary", {}, h("strong", {}, chip.name), state, about, error);
  const body = div("stack", problem.element);
  const element = h("details", { class: "chip", name: "chip" }, summary, body);
  /** @type {Part[]} */
  let parts = [];

  async function build() {
    const full = await call("GET", "");

    parts = [
      actions(call, full),
      counters(),
      settings(call, full),
      full.features.includes("breathing") && breathingEditor(call, full),
      full.simulator && faultButtons(sign, full),
      registerTable(call),
    ].filter(Boolean);
    body.replaceChildren(...parts.map((part) => part.element));
  }

  /** @param {Chip} reported */
  function update(reported) {
    const online = (chip = reported).state === "online";
    const broken = brokenCount(chip);
    const working = chip.breathing ? "Breathing" : "Online";

    state.className = `badge ${online && !broken ? "good" : "bad"}`;
    state.textContent = online ? (broken ? `${broken} broken` : working) : "Offline";
    about.textContent = `${chip.board ?? chip.model} · ${chip.bus} · ${chip.address}`;
    error.textContent = chip.error;
    if (element.open) for (const part of parts) part.update?.(chip);
  }

  element.ontoggle = async () => {
    toggled();
    if (!element.open) return;
    if (!parts.length) await problem.attempt(build);
    update(chip);
    // The card that closed for this one may have been above it.
    summary.scrollIntoView({ block: "nearest" });
  };
  return { element, update };
}
