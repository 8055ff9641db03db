import { button } from "./controls.js";
import { div, h } from "./dom.js";

/**
 * Asks before a step that could do harm. Unlike in confirm(), Enter and Escape both decline.
 * @param {string} question
 * @param {string[]} reasons
 * @param {string} yes what the button that agrees says
 * @returns {Promise<boolean>}
 */
export function ask(question, reasons, yes) {
  const cancel = button("Cancel", () => dialog.close());
  const agree = button(yes, () => dialog.close("yes"), "danger");
  const dialog = h(
    "dialog",
    { class: "card ask", "aria-label": question },
    h("h2", {}, question),
    ...reasons.map((reason) => h("p", {}, reason)),
    div("row", cancel, agree),
  );

  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    };
  });
}
