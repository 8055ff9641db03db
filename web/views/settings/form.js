/** @import { App, Json } from "../../lib/types.js" */
/**
 * @typedef {object} Binding ties a control to the configuration
 * @property {HTMLInputElement | HTMLSelectElement} control
 * @property {(config: Json) => unknown} read
 * @property {(config: Json, value: any) => void} write a switch's state, or text; undefined if empty
 * @property {(config: Json) => string[]} [loses] the keys that saving would throw away
 */
import { ask } from "../../lib/ask.js";
import { changeConfig } from "../../lib/config.js";
import { button, card, problemLine } from "../../lib/controls.js";
import { div, h } from "../../lib/dom.js";

/** @param {Binding["control"]} control */
function valueOf(control) {
  if (control.type === "checkbox") return control.checked;
  if (!control.value) return undefined;
  return control.type === "number" ? Number(control.value) : control.value;
}

/**
 * Binds a control to the key at `path`.
 * @param {Binding["control"]} control
 * @param {string[]} path
 * @returns {Binding}
 */
export function bind(control, ...path) {
  const [parents, last] = [path.slice(0, -1), path[path.length - 1]];

  return {
    control,
    read: (config) => path.reduce((object, key) => object?.[key], config),
    write(config, value) {
      parents.reduce((object, key) => (object[key] ??= {}), config)[last] = value;
    },
  };
}

/**
 * Binds a switch to whether the object at `path` is there. It must come after that object's bindings.
 * @type {typeof bind}
 */
export function bindPresence(control, ...path) {
  const { read, write } = bind(control, ...path);

  return {
    control,
    read,
    write: (config, on) => write(config, on ? (read(config) ?? {}) : undefined),
    loses: (config) => (valueOf(control) ? [] : Object.keys(read(config) ?? {})),
  };
}

/**
 * Writes the controls into the configuration as it is now. Gives false if the user has declined.
 * @param {App["sign"]} sign
 * @param {string[]} keys
 * @param {Binding[]} edited
 */
async function saveEdits(sign, keys, edited) {
  const config = await sign.call("GET", "/config");
  const before = structuredClone(config);
  const lost = edited.flatMap(({ loses }) => loses?.(config) ?? []).join(", ");

  if (lost && !(await ask("Switch off?", [`That forgets its keys: ${lost}.`], "Switch off")))
    return false;
  for (const { control, write } of edited) {
    // Such an input reads as empty, which would mean the default.
    if (control.validity.badInput) throw new Error("That is not a number.");
    write(config, valueOf(control));
  }

  // A key that is sent is stored, and no longer follows the file.
  const changed = keys.filter((key) => JSON.stringify(config[key]) !== JSON.stringify(before[key]));
  const change = Object.fromEntries(changed.map((key) => [key, config[key] ?? null]));
  return !changed.length || changeConfig(sign, change);
}

/**
 * A card that edits `keys` of the configuration. Saving writes only the controls that were touched,
 * so whatever else those keys hold is kept.
 * @param {App["sign"]} sign
 * @param {string} title
 * @param {string[]} keys
 * @param {Binding[]} bindings
 * @param {HTMLElement[]} children
 */
export function configForm(sign, title, keys, bindings, ...children) {
  /** @type {Json} */
  let running = {};
  const touched = new Set();
  const problem = problemLine();
  const saved = h("small", { class: "saved", role: "status" });
  const bar = div("row", h("button", { class: "primary" }, "Save"), button("Discard", reset));
  const fields = h(
    "fieldset",
    { class: "stack", "aria-label": title, disabled: true },
    ...children,
    bar,
  );
  const form = h("form", { noValidate: true }, fields);

  /** @param {Json} config */
  function show(config) {
    running = config;
    fields.disabled = !sign.state.status.setup.remote;
    bar.hidden = !touched.size;
    for (const { control, read } of bindings.filter((b) => !touched.has(b.control))) {
      const value = read(config) ?? "";

      if (control.type === "checkbox") control.checked = Boolean(value);
      else if (control.value !== `${value}`) control.value = `${value}`;
    }
  }

  function reset() {
    touched.clear();
    problem.element.textContent = "";
    show(running);
  }

  async function save() {
    const edited = bindings.filter(({ control }) => touched.has(control));

    if (!(await saveEdits(sign, keys, edited))) return;
    running = await sign.call("GET", "/config");
    reset();
    saved.textContent = "Saved.";
  }

  form.oninput = ({ target }) => {
    touched.add(target);
    bar.hidden = false;
    saved.textContent = "";
  };
  form.onsubmit = (event) => {
    event.preventDefault();
    problem.attempt(save);
  };
  bar.hidden = true;
  return { element: card(title, form, problem.element, saved), show };
}
