/** @import { App, Chip, View } from "../lib/types.js" */
import { card, field, problemLine, schemaForm, showValue } from "../lib/controls.js";
import { div, h, keyedList, place } from "../lib/dom.js";
import { chipCard } from "./hardware/chip.js";
import { ledTest } from "./hardware/led-test.js";
import { meters } from "./hardware/meters.js";

/**
 * @param {App["sign"]} sign
 * @param {"gamma" | "power_limit_ma" | "transition_ms"} key
 * @param {string} label
 * @param {string} help
 * @param {object} properties of the input
 */
function setting(sign, key, label, help, properties) {
  const problem = problemLine();
  const input = h("input", { type: "number", min: 1, ...properties });

  input.onchange = () =>
    problem.attempt(async () => {
      // Such an input reads as empty, which would lift the limit.
      if (input.validity.badInput) throw new Error("That is not a number.");
      await sign.call("PATCH", "/settings", { [key]: input.value ? input.valueAsNumber : null });
    });
  sign.on("settings", (settings) => showValue(input, settings[key]));
  return div("setting", field(label, input), h("small", {}, help), problem.element);
}

/** @param {App["sign"]} sign */
const settings = (sign) =>
  div(
    "fields",
    setting(sign, "power_limit_ma", "Power limit (mA)", "Dims to stay under it. Empty for none.", {
      step: "any",
      placeholder: "None",
    }),
    setting(sign, "gamma", "Gamma", "Higher makes greys darker. 2.2 suits pictures.", {
      max: 3,
      step: 0.1,
    }),
    setting(sign, "transition_ms", "Fade (ms)", "Between scenes, messages and brightness levels.", {
      min: 0,
      max: 60000,
      step: 50,
    }),
  );

const LIGHT = {
  mono: {
    title: "Colours on mono LEDs",
    enum: ["brightest", "luma"],
    labels: ["All at full light", "As in a grey photo"],
  },
  keep_lit: { title: "Keep dim pixels lit", type: "boolean" },
  exact: {
    title: "Exact frames",
    description: "A busy bus shows fewer, and puts off no small change.",
    type: "boolean",
  },
};

/** @param {App["sign"]} sign */
function lightSettings(sign) {
  const form = schemaForm({ properties: LIGHT }, (change) =>
    sign.call("PATCH", "/settings", change),
  );

  sign.on("settings", form.show);
  return div("light", form.element);
}

/**
 * @param {App} app
 * @returns {View}
 */
export function hardwareView({ sign, preview }) {
  const list = div("chips");
  const count = h("small");
  const spotlight = div("spotlight");
  const firstSteps = card(
    "No chips yet",
    h("a", { class: "button primary", href: "#setup" }, "Set up the sign"),
  );
  const cards = [
    card("Chips", count, ledTest(sign), list),
    card("Power and light", settings(sign), lightSettings(sign)),
    card("The last minute", meters(sign)),
  ];

  function showSpotlight() {
    const chip = sign.state.chips.find((_, i) => list.children[i].hasAttribute("open"));

    spotlight.hidden = !chip;
    if (chip) place(spotlight, chip, preview.size);
  }

  // After a reconnect, the same name may be another chip.
  const showCards = keyedList(
    list,
    (/** @type {Chip} */ c) =>
      `${[c.name, c.model, c.channels, c.lines, c.max_current_ma, !c.simulator]}`,
    (chip) => chipCard(sign, chip, showSpotlight),
  );

  /** @param {Chip[]} chips */
  function show(chips) {
    const online = chips.filter((chip) => chip.state === "online").length;

    firstSteps.hidden = chips.length > 0;
    for (const each of cards) each.hidden = chips.length === 0;
    count.textContent = `${online} of ${chips.length} online`;
    showCards(chips);
    showSpotlight();
  }

  return {
    element: div("hardware", firstSteps, ...cards),
    enter(left) {
      sign.on("chips", show, left);
      sign.poll("status", left);
      preview.element.append(spotlight);
      left.addEventListener("abort", () => spotlight.remove());
    },
  };
}
