/** @import { App, Json } from "../../lib/types.js" */
/**
 * @typedef {object} Flow the ways from one step to another
 * @property {App["sign"]} sign
 * @property {() => void} start
 * @property {() => void} pickBus
 * @property {(device: string) => void} choose
 * @property {(device: string) => void} chooseByHand
 * @property {(device: string, entry: Json) => void} describe a bare chip; one with a name is edited
 * @property {(name: string, addedTo?: string) => void} turn
 *
 * @typedef {(flow: Flow, left: AbortSignal) => HTMLElement} Step
 */
import { problemLine } from "../../lib/controls.js";
import { h } from "../../lib/dom.js";

const STAGES = ["Connect", "Choose", "Turn"];

/**
 * A step's card. `run` does something slow, with the controls off so that a second tap does nothing.
 * @param {string} title
 * @param {AbortSignal} left
 * @param {string} [stage] one of STAGES
 */
export function stepCard(title, left, stage) {
  const problem = problemLine();
  const body = h("fieldset", { class: "stack", "aria-label": title });
  const stages = STAGES.map((name) =>
    h("li", { ariaCurrent: name === stage ? "step" : null }, name),
  );
  const element = h(
    "section",
    { class: "card" },
    stage && h("ol", { class: "stages" }, ...stages),
    h("h2", { tabIndex: -1 }, title),
    problem.element,
    body,
  );

  /**
   * @template T
   * @param {() => Promise<T>} action
   * @param {(result: NonNullable<T>) => void} [next] only if that gave something, and the user is still here
   */
  async function run(action, next) {
    body.disabled = true;
    const result = await problem.attempt(action);

    body.disabled = false;
    if (problem.element.textContent) problem.element.scrollIntoView({ block: "nearest" });
    if (result && !left.aborted) next?.(result);
  }
  return { element, body, run };
}

/**
 * One of several large buttons.
 * @param {string} title
 * @param {string} detail
 * @param {() => unknown} onclick
 * @param {Node} [picture]
 */
export const choice = (title, detail, onclick, picture) =>
  h(
    "button",
    { type: "button", class: "choice", onclick },
    picture,
    h("span", { class: "grow" }, title, h("small", {}, detail)),
  );
