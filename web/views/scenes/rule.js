/** @import { App, Json } from "../../lib/types.js" */
import { button, field, problemLine } from "../../lib/controls.js";
import { div, h } from "../../lib/dom.js";
import { showOptions, titleOf } from "./words.js";

export const DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
/** @type {Json} */
const DAY_SETS = {
  [`${DAYS}`]: "Every day",
  [`${DAYS.slice(0, 5)}`]: "Weekdays",
  "sat,sun": "Weekends",
};
const POWER = [
  ["", "No change"],
  ["true", "Turn on"],
  ["false", "Turn off"],
];

const capital = (/** @type {string} */ text) => text.replace(/./, (c) => c.toUpperCase());

/**
 * @param {Json} rule
 * @param {Json[]} scenes
 */
export const actions = ({ scene, playlist, on, brightness }, scenes = []) =>
  [
    on !== undefined && `turn ${on ? "on" : "off"}`,
    scene
      ? `show ${titleOf(scenes, scene)}`
      : playlist !== undefined && `${playlist ? "start" : "stop"} the playlist`,
    brightness !== undefined && `brightness ${brightness} %`,
  ]
    .filter(Boolean)
    .join(", ");

/** @param {Json} rule */
const fault = (rule) =>
  (!rule.time && "Give a time.") ||
  (!rule.days.length && "Choose at least one day.") ||
  (!actions(rule) && "Choose what should happen.") ||
  ((rule.brightness < 0 || rule.brightness > 100) && "Brightness is from 0 to 100.") ||
  "";

/**
 * @param {HTMLSelectElement} menu whose values are parts of a rule, as JSON
 * @param {Json} rule
 * @param {Json[]} scenes
 */
function showContent(menu, rule, scenes) {
  const names = new Set([...scenes.map(({ name }) => name), rule.scene ?? []].flat());

  showOptions(menu, [
    ["{}", "No change"],
    ['{"playlist":true}', "Start playlist"],
    ['{"playlist":false}', "Stop playlist"],
    ...[...names].map((scene) => [JSON.stringify({ scene }), titleOf(scenes, scene)]),
  ]);
  const { scene, playlist } = rule;
  const value = JSON.stringify(scene ? { scene } : { playlist });
  if (menu.value !== value) menu.value = value;
}

/**
 * Edits `rule` in place.
 * @param {App["sign"]} sign
 * @param {Json} rule
 * @param {() => void} changed
 * @param {() => void} remove
 */
export function ruleRow(sign, rule, changed, remove) {
  const problem = problemLine().element;
  const when = h("b");
  const what = h("small");
  const time = h("input", { type: "time", value: rule.time, step: rule.time[5] ? 1 : 60 });
  const light = h("input", { type: "number", step: "any", placeholder: "No change" });
  const power = h("select");
  const content = h("select");
  const chips = DAYS.map((day) =>
    button(capital(day), () =>
      set({ days: DAYS.filter((d) => rule.days.includes(d) !== (d === day)) }),
    ),
  );
  const element = h(
    "details",
    { class: "rule", name: "rule", ontoggle: update },
    h("summary", {}, when, " ", what),
    div(
      "stack",
      h("div", { class: "days", role: "group", "aria-label": "Days" }, ...chips),
      div(
        "fields",
        field("Time", time),
        field("Power", power),
        field("Show", content),
        field("Brightness (%)", light),
      ),
      problem,
      div("", button("Remove rule", remove, "danger")),
    ),
  );

  /** @param {Json} change */
  function set(change) {
    Object.assign(rule, change);
    problem.textContent = "";
    changed();
  }

  function update() {
    const days = DAY_SETS[rule.days] ?? rule.days.map(capital).join(" ");

    when.textContent = `${rule.time} ${days}`;
    what.textContent = capital(actions(rule, sign.state.scenes) || "nothing yet");
    chips.forEach((chip, i) => (chip.ariaPressed = rule.days.includes(DAYS[i])));
    if (element.open) showContent(content, rule, sign.state.scenes);
  }

  function open() {
    element.open = true;
    time.focus();
  }

  /** Says what is wrong, if anything is. */
  function check() {
    problem.textContent = fault(rule);
    if (problem.textContent) open();
    return !problem.textContent;
  }

  showOptions(power, POWER);
  power.value = rule.on ?? "";
  light.value = rule.brightness ?? "";
  time.oninput = () => set({ time: time.value });
  light.oninput = () => set({ brightness: light.value ? light.valueAsNumber : undefined });
  power.onchange = () => set({ on: power.value ? power.value === "true" : undefined });
  content.onchange = () =>
    set({ scene: undefined, playlist: undefined, ...JSON.parse(content.value) });
  return { element, update, check, open, rule };
}
