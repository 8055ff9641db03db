/** @import { Chip, Json } from "../../lib/types.js" */
/** @import { Step } from "./step.js" */
import { ask } from "../../lib/ask.js";
import { button, iconButton } from "../../lib/controls.js";
import { div, h, ICONS } from "../../lib/dom.js";
import { entriesOf } from "../layout/draft.js";
import { namedConfig, removeChip } from "./entries.js";
import { stepCard } from "./step.js";

/** The chips that the sign has. @type {Step} */
export function chipsStep(flow, left) {
  const { sign } = flow;
  const { element, body, run } = stepCard("Boards and chips", left);
  const list = h("ul", { class: "stack" });
  /** @type {Json[]} */
  let boards = [];

  /** @param {Chip} chip */
  function row({ name, model, board, bus, address, state }) {
    const title = boards.find(({ id }) => id === board)?.title ?? model;
    const place = `${name} · ${address} on ${bus}${state === "online" ? "" : ` · ${state}`}`;
    const entry = async () => entriesOf(await namedConfig(sign)).find((e) => e.name === name);
    const remove = async () =>
      (await ask(`Remove “${name}”?`, [`The ${title} goes dark.`], "Remove")) &&
      run(() => removeChip(sign, name), flow.start);

    return h(
      "li",
      { class: "row" },
      h("span", { class: "grow" }, title, h("small", {}, place)),
      !board && button("Wiring", () => run(entry, (keys) => flow.describe(bus, keys))),
      button("Turn", () => flow.turn(name)),
      iconButton(`Remove ${name}`, ICONS.remove, remove),
    );
  }

  body.append(
    div(
      "row",
      button("Add a board or chip", flow.pickBus, "primary"),
      sign.state.chips.length > 1 && h("a", { href: "#layout" }, "Arrange them"),
    ),
    list,
  );
  run(
    () => sign.call("GET", "/boards"),
    (known) => {
      boards = known;
      sign.on("chips", (chips) => list.replaceChildren(...chips.map(row)), left);
    },
  );
  return element;
}
