/** @import { Json } from "../../lib/types.js" */
import { schemaForm } from "../../lib/controls.js";
import { div, h } from "../../lib/dom.js";
import { PAUSE_MS } from "./board.js";

/** @param {import("./board.js").Board} board */
export function effectForm(board) {
  const problem = board.writer();
  const tiles = div("tiles effects");
  const options = div("stack");
  /** @type {Json[]} */
  let effects = [];
  /** @type {Json} */
  let values = {};
  /** @type {ReturnType<typeof schemaForm> | undefined} */
  let form;

  /** @param {Json} change */
  async function adjust(change) {
    Object.assign(values, change);
    problem.write(() => board.put(values, false), PAUSE_MS);
  }

  /** @param {Json} schema */
  function offered({ properties }) {
    const hidden = board.sign.state.status.mono ? ["color", "palette"] : [];
    const shown = Object.entries(properties).filter(([key]) => !hidden.includes(key));

    return { properties: Object.fromEntries(shown) };
  }

  function show(layer = board.showing("effect")) {
    const effect = effects.find(({ name }) => name === layer?.effect);

    for (const tile of tiles.querySelectorAll("button")) {
      tile.ariaPressed = `${tile.value === effect?.name}`;
    }
    if (effect?.name !== values.effect) {
      form = effect && schemaForm(offered(effect.options), adjust);
      options.replaceChildren(...(form ? [h("h3", {}, effect?.description), form.element] : []));
    }
    values = effect ? { ...layer } : {};
    form?.show(values);
  }

  board.load("/effects", (list) => {
    effects = list;
    tiles.replaceChildren(
      ...list.map(({ name, title }) => {
        const onclick = () => problem.write(() => board.put({ effect: name }, false));
        return h("button", { value: name, onclick }, title);
      }),
    );
    show();
  });
  board.watch("effect", show);
  return div("stack", tiles, problem.element, options);
}
