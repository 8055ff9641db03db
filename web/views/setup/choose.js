/** @import { Json } from "../../lib/types.js" */
/** @import { Flow, Step } from "./step.js" */
import { ask } from "../../lib/ask.js";
import { button, field, select } from "../../lib/controls.js";
import { div, h } from "../../lib/dom.js";
import { putChip } from "./entries.js";
import { choice, stepCard } from "./step.js";

const NOTHING =
  "Nothing new answered. Check the power and the wires: SDA to pin 3, SCL to pin 5, ground to pin 6.";
const PROBE_RISK = "Reading the ID writes a byte. If this is a port expander, its outputs switch.";

/** @typedef {{boards: Json[], bareChips: Json[]}} Catalogue */

/** @type {(flow: Flow) => Promise<Catalogue>} */
async function fetchCatalogue({ sign }) {
  const [boards, models] = await Promise.all([
    sign.call("GET", "/boards"),
    sign.call("GET", "/models"),
  ]);
  return { boards, bareChips: models.filter((/** @type {Json} */ { bare }) => bare) };
}

/** @type {(board: Json) => string} */
const aboutBoard = ({ width, height, color }) =>
  `${width} × ${height}, ${color === "mono" ? "one colour" : color.toUpperCase()}`;

/** A board's grid of LEDs, by which it is told from the others at a glance. @param {Json} board */
function thumbnail({ width, height, color }) {
  const grid = h("span", { class: color === "mono" ? "" : "colored" });

  grid.style.setProperty("--columns", width);
  grid.style.setProperty("--rows", height);
  return h("span", { class: "thumbnail" }, grid);
}

/**
 * What one address could be, and why it may not work.
 * @param {Json} found an entry of the scan
 * @param {Catalogue} catalogue
 * @param {{add: (keys: Json) => void, describe: (keys: Json) => void, probe: () => void}} actions
 */
function candidates(found, { boards, bareChips }, { add, describe, probe }) {
  const { address, state, detail } = found;
  const heading = h("h3", {}, `At ${address}`);

  if (state === "in_use") return h("small", {}, `${address} is in use as “${found.chip}”.`);
  if (state === "stranger" || state === "owned") return div("stack", heading, h("p", {}, detail));

  const boardChoices = found.boards
    .map((/** @type {string} */ id) => boards.find((board) => board.id === id))
    .map((/** @type {Json} */ board) =>
      choice(
        board.title,
        aboutBoard(board),
        () => add({ board: board.id, address }),
        thumbnail(board),
      ),
    );
  const chipChoices = found.models
    .filter((/** @type {string} */ model) => bareChips.some(({ name }) => name === model))
    .map((/** @type {string} */ model) =>
      choice(model, "A bare chip, with LEDs of your own", () => describe({ model, address })),
    );

  return div(
    "stack choices",
    heading,
    detail && h("small", {}, detail),
    ...boardChoices,
    ...chipChoices,
    found.needs_probe && button(`Read the ID at ${address}`, probe),
  );
}

/** @type {(flow: Flow, device: string, run: ReturnType<typeof stepCard>["run"]) => (keys: Json) => void} */
const adder = (flow, device, run) => (keys) =>
  run(
    () => putChip(flow.sign, device, keys),
    (name) => flow.turn(name, device),
  );

/** @type {(device: string) => Step} */
export const chooseStep = (device) => (flow, left) => {
  const { sign } = flow;
  const { element, body, run } = stepCard("Which one is yours?", left, "Choose");
  const results = div("stack", h("p", {}, `Scanning ${device}…`));
  const actions = {
    add: adder(flow, device, run),
    describe: (/** @type {Json} */ keys) => flow.describe(device, keys),
    probe: async () => (await ask("Read the ID?", [PROBE_RISK], "Read it")) && scan(true),
  };

  function scan(probe = false) {
    const both = () =>
      Promise.all([sign.call("POST", "/scan", { device, probe }), fetchCatalogue(flow)]);

    run(() => both().finally(() => results.replaceChildren()), show);
  }

  /** @param {any[]} answers */
  function show([{ found, unseen }, catalogue]) {
    const hidden = new Set(unseen.flatMap((/** @type {Json} */ { models }) => models));

    if (found.every((/** @type {Json} */ { state }) => state === "in_use"))
      results.append(h("p", {}, NOTHING));
    for (const entry of found) results.append(candidates(entry, catalogue, actions));
    if (hidden.size)
      results.append(h("small", {}, `A scan cannot see an ${[...hidden].join(" or ")}.`));
  }

  body.append(
    results,
    div(
      "row",
      button("Back", flow.pickBus),
      button("Scan again", () => scan()),
      button("Choose by hand", () => flow.chooseByHand(device)),
    ),
  );
  scan();
  return element;
};

/** @type {(device: string) => Step} */
export const byHandStep = (device) => (flow, left) => {
  const { element, body, run } = stepCard("Choose by hand", left, "Choose");
  const [kind, address] = [select([]), select([])];
  /** @type {Catalogue} */
  let known = { boards: [], bareChips: [] };
  const chosenBoard = () => known.boards.find(({ id }) => id === kind.value);
  const chosen = () => chosenBoard() ?? known.bareChips.find(({ name }) => name === kind.value);

  function showAddresses() {
    address.replaceChildren(...select(chosen()?.addresses ?? []).options);
    address.selectedIndex = 0;
  }

  function next() {
    if (chosenBoard()) adder(flow, device, run)({ board: kind.value, address: address.value });
    else flow.describe(device, { model: kind.value, address: address.value });
  }

  /** @param {Catalogue} catalogue */
  function show(catalogue) {
    const { boards, bareChips } = (known = catalogue);

    kind.append(
      h("optgroup", { label: "Boards" }, ...boards.map(({ id, title }) => new Option(title, id))),
      h("optgroup", { label: "Bare chips" }, ...bareChips.map(({ name }) => new Option(name))),
    );
    kind.selectedIndex = 0;
    showAddresses();
  }

  kind.onchange = showAddresses;
  body.append(
    field("Board or chip", kind),
    field("Address", address),
    div(
      "row spread",
      button("Back", () => flow.choose(device)),
      button("Next", next, "primary"),
    ),
  );
  run(() => fetchCatalogue(flow), show);
  return element;
};
