/** @import { Json } from "./types.js" */
import { div, h, icon } from "./dom.js";

/** A place for errors, to go beside what causes them. */
export function problemLine() {
  const element = h("p", { class: "problem", role: "alert" });

  return {
    element,
    /**
     * Runs `action`. If it fails, says why and gives undefined.
     * @template T
     * @param {() => Promise<T>} action
     */
    async attempt(action) {
      element.textContent = "";
      try {
        return await action();
      } catch (error) {
        element.textContent = /** @type {Error} */ (error).message;
        return undefined;
      }
    },
  };
}

/**
 * Sends changes one at a time, merging those that come meanwhile, as a dragged slider's do.
 * Until `busy` is false again, what the daemon reports is older than what the user sees.
 * @param {(change: Json) => Promise<unknown>} send must not fail
 * @param {() => void} [settled]
 */
export function changeSender(send, settled) {
  /** @type {Json | undefined} */
  let waiting;
  const sender = {
    busy: false,
    /** @param {Json} change */
    async send(change) {
      waiting = { ...waiting, ...change };
      if (sender.busy) return;
      sender.busy = true;
      while (waiting) {
        const next = waiting;
        waiting = undefined;
        await send(next);
      }
      sender.busy = false;
      settled?.();
    },
  };
  return sender;
}

/**
 * @param {string} label
 * @param {() => unknown} onclick
 * @param {string} [className] "primary" or "danger"
 */
export const button = (label, onclick, className) =>
  h("button", { type: "button", class: className, onclick }, label);

/**
 * @param {string} label for screen readers, and as a tooltip
 * @param {string} path as for icon()
 * @param {() => unknown} onclick
 */
export const iconButton = (label, path, onclick) =>
  h(
    "button",
    { type: "button", class: "plain", "aria-label": label, title: label, onclick },
    icon(path),
  );

/**
 * @param {string} label
 * @param {HTMLElement} control
 */
export const field = (label, control) =>
  h("label", { class: "field" }, h("span", {}, label), control);

/**
 * A switch with its label: `input.checked` is its state.
 * @param {string} label
 * @param {(checked: boolean) => unknown} onchange
 */
export function toggle(label, onchange) {
  const input = h("input", { type: "checkbox", role: "switch" });

  input.onchange = () => onchange(input.checked);
  return { input, element: h("label", { class: "toggle" }, input, label) };
}

/**
 * @param {unknown[]} values
 * @param {string} [unit]
 */
export const select = (values, unit = "") =>
  h("select", {}, ...values.map((value) => h("option", { value }, `${value} ${unit}`.trim())));

/**
 * Shows `value` in a control, unless the user is typing there.
 * @param {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} control
 * @param {unknown} value
 */
export function showValue(control, value) {
  const typed = /text|number|time/.test(control.type) && control === document.activeElement;

  if (!typed) control.value = `${value ?? ""}`;
}

/**
 * @param {Json} schema of one value
 * @param {(value: unknown) => void} change
 * @returns {{element: HTMLElement, show: (value: any) => void}}
 */
function schemaControl(schema, change) {
  const { title, unit, type, minimum: min, maximum: max } = schema;

  if (type === "boolean") {
    const { input, element } = toggle(title, change);
    return { element, show: (value) => (input.checked = value) };
  }
  if (schema.enum) {
    const menu = select(schema.enum, unit);
    schema.labels?.forEach(
      (/** @type {string} */ text, /** @type {number} */ i) => (menu.options[i].text = text),
    );
    menu.onchange = () => change(schema.enum[menu.selectedIndex]);
    return { element: field(title, menu), show: (value) => showValue(menu, value) };
  }

  const input = h("input");
  if (schema.anyOf) {
    // One number for all, or one each.
    input.onchange = () => {
      const values = input.value
        .trim()
        .split(/[\s,]+/)
        .map(Number);
      change(values.length > 1 ? values : values[0]);
    };
  } else if (schema.format === "color") {
    Object.assign(input, { type: "color", oninput: () => change(input.value) });
  } else {
    // A value with a unit is worth typing; one without is a matter of taste.
    const step = type === "integer" ? 1 : unit ? "any" : (max - min) / 100;
    Object.assign(input, { type: unit ? "number" : "range", min, max, step });
    input[unit ? "onchange" : "oninput"] = () => change(input.valueAsNumber);
  }
  return {
    element: field(unit ? `${title} (${unit})` : title, input),
    show(value) {
      const all = Array.isArray(value) && new Set(value).size > 1;
      showValue(input, all ? value.join(" ") : [value].flat()[0]);
    },
  };
}

/**
 * Controls for the properties of a JSON Schema, each with its errors beside it.
 * @param {Json} schema
 * @param {(change: Json) => Promise<unknown>} send
 */
export function schemaForm(schema, send) {
  /** @type {Json} */
  let values = {};
  const rows = Object.entries(schema.properties).map(([key, property]) => {
    const problem = problemLine();
    const show = () => sender.busy || control.show(values[key] ?? property.default);
    const sender = changeSender((change) => problem.attempt(() => send(change)), show);
    const control = schemaControl(property, (value) => sender.send({ [key]: value }));
    const help = h("small", {}, property.description);

    return { show, element: div("setting", control.element, help, problem.element) };
  });

  return {
    element: div("fields", ...rows.map((row) => row.element)),
    /** @param {Json} reported */
    show(reported) {
      values = reported;
      for (const row of rows) row.show();
    },
  };
}

/**
 * @param {string} title
 * @param {import("./dom.js").Child[]} children
 */
export const card = (title, ...children) =>
  h("section", { class: "card" }, h("h2", {}, title), ...children);
