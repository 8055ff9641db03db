/** @import { App, Json } from "../../lib/types.js" */
import { card, field, iconButton, problemLine } from "../../lib/controls.js";
import { div, h, ICONS, keyedList } from "../../lib/dom.js";
import { about } from "./board.js";

/**
 * @param {App["sign"]} sign
 * @param {string} id
 * @param {ReturnType<typeof problemLine>} problem
 */
function queueRow(sign, id, problem) {
  const words = h("span", { class: "grow" });
  const state = h("small");
  const dismiss = () => problem.attempt(() => sign.call("DELETE", `/notifications/${id}`));

  return {
    element: h(
      "li",
      { class: "row now" },
      words,
      state,
      iconButton("Dismiss", ICONS.remove, dismiss),
    ),
    /** @param {Json} notification */
    update(notification) {
      words.textContent = about(notification);
      state.textContent = notification.showing ? "Now" : "Waiting";
    },
  };
}

/**
 * Sends a notification, and lists the queue.
 * @param {App["sign"]} sign
 */
export function notifyCard(sign) {
  const problem = problemLine();
  const input = h("input", { placeholder: "Dinner is ready", autocomplete: "off", required: true });
  const queue = h("ol");
  const form = h(
    "form",
    { class: "row entry" },
    field("Notification", input),
    h("button", {}, "Notify"),
  );

  form.onsubmit = (event) => {
    const text = input.value;

    event.preventDefault();
    problem.attempt(async () => {
      // Whoever taps the button wants it seen, also on a sign that is off.
      await sign.call("POST", "/notifications", { text, wake: true });
      if (input.value === text) input.value = "";
    });
  };
  sign.on(
    "notifications",
    keyedList(
      queue,
      (/** @type {Json} */ { id }) => id,
      ({ id }) => queueRow(sign, id, problem),
    ),
  );

  const help = h("small", {}, "Shows once, above everything, and then gives back what was there.");
  return card("Say it once", div("setting", form, help, problem.element), queue);
}
