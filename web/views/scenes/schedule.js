/** @import { App, Json } from "../../lib/types.js" */
import { button, card, problemLine } from "../../lib/controls.js";
import { div, h } from "../../lib/dom.js";
import { actions, DAYS, ruleRow } from "./rule.js";
import { duration } from "./words.js";

const AT_ONCE = "Saving applies the rules at once.";
const CONFLICT = "The schedule was changed elsewhere. Saving replaces that.";

/**
 * @param {() => unknown} save
 * @param {() => unknown} discard
 */
function draftBar(save, discard) {
  const note = h("small");
  const draft = h(
    "div",
    { class: "row draft", hidden: true },
    h("span", { class: "badge warning" }, "Not saved"),
    note,
    div("row", button("Save schedule", save, "primary"), button("Discard", discard)),
  );

  return { draft, note };
}

/** @param {App["sign"]} sign */
function ruleEditor(sign) {
  /** @type {ReturnType<typeof ruleRow>[]} */
  let rows = [];
  /** The saved rules that the rows began as. */
  let base = "";
  const problem = problemLine();
  const list = div("");
  const add = button("Add a rule", () => {
    addRow({ time: "08:00", days: DAYS }).open();
    changed();
  });
  const { draft, note } = draftBar(save, close);

  /** @param {Json} rule */
  function addRow(rule) {
    const row = ruleRow(sign, rule, changed, () => {
      rows = rows.filter((other) => other !== row);
      row.element.remove();
      add.focus();
      changed();
    });

    rows.push(row);
    list.append(row.element);
    row.update();
    return row;
  }

  function changed() {
    draft.hidden = false;
    for (const row of rows) row.update();
    show();
  }

  function close() {
    draft.hidden = true;
    base = problem.element.textContent = "";
    add.focus();
    show();
  }

  async function save() {
    const rules = () => rows.map((row) => row.rule);
    const sent = JSON.stringify(rules());

    if (!rows.every((row) => row.check())) return;
    const saved = await problem.attempt(() => sign.call("PUT", "/schedule", { rules: rules() }));
    if (!saved) return;
    sign.state.schedule = saved;
    base = JSON.stringify(saved.rules);
    if (sent === JSON.stringify(rules())) close();
  }

  function show() {
    const saved = JSON.stringify(sign.state.schedule.rules);

    if (draft.hidden && saved !== base) {
      base = saved;
      rows = [];
      list.replaceChildren();
      JSON.parse(saved).forEach(addRow);
    }
    note.textContent = saved === base ? AT_ONCE : CONFLICT;
  }

  sign.on("schedule", show);
  sign.on("scenes", () => rows.forEach((row) => row.update()));
  return div("stack", list, div("", add), draft, problem.element);
}

/** @param {App["sign"]} sign */
export function scheduleCard(sign) {
  const next = h("p");
  const clock = h("small");

  sign.on("schedule", ({ rules, next: due, now, zone }) => {
    next.textContent = due
      ? `Next, at ${rules[due.rule].time} (in ${duration(due.in_seconds)}): ${actions(rules[due.rule], sign.state.scenes)}`
      : "Nothing is due. A rule can switch the sign off at night, or change the scene.";
    clock.textContent = `The sign’s clock: ${now.slice(0, 16).replace("T", " ")} ${zone.name}`;
  });
  return card("Schedule", div("", next, clock), ruleEditor(sign));
}
