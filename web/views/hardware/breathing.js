/** @import { Chip, Json } from "../../lib/types.js" */
/** @import { Segment } from "./program.js" */
import { button, field, iconButton, problemLine } from "../../lib/controls.js";
import { div, h, ICONS } from "../../lib/dom.js";
import { plot } from "./plot.js";
import { curve, ledsText, parseLeds, PRESETS, presetSegments, stairs } from "./program.js";

const TOP_LEVEL = 124;
const MOST_SEGMENTS = 16;
const COLUMNS = /** @type {const} */ ([
  ["from", "From", 0, TOP_LEVEL],
  ["to", "To", 0, TOP_LEVEL],
  ["ms", "Time (ms)", 1, 128000],
]);
const REPEATS = ["For ever", "Once", "Twice", ...[3, 4, 5, 6, 7].map((n) => `${n} times`)];

const lengthOf = (/** @type {number[][]} */ points) => points.at(-1)?.[0] ?? 0;

/** @param {() => void} edited */
function segmentTable(edited) {
  const rows = div("segments");
  const add = button("Add a segment", () => {
    const { from, to, ms } = segments[segments.length - 1];
    edit([...segments, { from: to, to: from, ms }]);
  });
  /** @type {Segment[]} */
  let segments = [];

  /**
   * @param {Segment} segment
   * @param {number} i
   */
  function row(segment, i) {
    const inputs = COLUMNS.map(([key, label, min, max]) => {
      const ariaLabel = `Segment ${i + 1}: ${label}`;
      const input = h("input", { type: "number", min, max, value: segment[key], ariaLabel });

      input.oninput = () => {
        segment[key] = input.valueAsNumber;
        edited();
      };
      return input;
    });
    const remove = iconButton(`Remove segment ${i + 1}`, ICONS.remove, () => {
      edit(segments.filter((other) => other !== segment));
      add.focus();
    });

    remove.disabled = segments.length === 1;
    return [...inputs, remove];
  }

  /** @param {Segment[]} list */
  function show(list) {
    segments = list.map(({ from, to, ms }) => ({ from, to, ms }));
    add.disabled = list.length >= MOST_SEGMENTS;
    rows.replaceChildren(
      ...COLUMNS.map(([, label]) => h("small", {}, label)),
      h("span"),
      ...segments.flatMap(row),
    );
  }

  /** @param {Segment[]} list */
  function edit(list) {
    show(list);
    edited();
  }

  return { element: div("setting", rows, div("", add)), show, edit, read: () => segments };
}

/** The curve as asked, over the steps that the chip takes. */
function curves() {
  const chart = plot();
  const legend = h("small");

  return {
    element: div("setting", chart.element, legend),
    /**
     * @param {Segment[]} segments
     * @param {Json} [playing]
     */
    show(segments, playing) {
      const asked = curve(segments.filter(({ from, to, ms }) => from >= 0 && to >= 0 && ms > 0));
      const parts = playing?.segments.flatMap((/** @type {Json} */ s) => s.parts) ?? [];
      const real = curve(parts.flatMap(stairs));

      chart.draw(Math.max(1, lengthOf(asked), lengthOf(real)), TOP_LEVEL, real, asked);
      legend.textContent = `Dashed: as asked, ${lengthOf(asked) / 1000} s.`;
      if (playing) legend.append(` Solid: the chip’s own steps, ${lengthOf(real) / 1000} s.`);
    },
  };
}

/**
 * @param {Json[]} fitted the chip's LEDs
 * @param {() => void} edited
 */
function programForm(fitted, edited) {
  const table = segmentTable(edited);
  const repeat = h("select", { oninput: edited }, ...REPEATS.map((r) => h("option", {}, r)));
  const leds = h("input", { placeholder: "All, or 0-5, 9", oninput: edited });
  const presets = Object.entries(PRESETS).map(([name, preset]) =>
    button(name, () => table.edit(presetSegments(preset))),
  );

  table.show(presetSegments(PRESETS.Breathe));
  return {
    presets: div("row", ...presets),
    element: div("stack", table.element, div("fields", field("Play", repeat), field("LEDs", leds))),
    segments: table.read,
    read: () => ({
      leds: parseLeds(leds.value, fitted[fitted.length - 1].led),
      repeat: repeat.selectedIndex,
      segments: table.read(),
    }),
    /** @param {Json} program */
    show(program) {
      table.show(program.segments);
      repeat.selectedIndex = program.repeat;
      leds.value = program.leds.length === fitted.length ? "" : ledsText(program.leds);
    },
  };
}

/**
 * @param {number} count of the programs that the chip has
 * @param {boolean} draft
 */
function stateWords(count, draft) {
  if (count > 1) return `The chip has ${count} programs, and Start replaces them all.`;
  if (count) return draft ? "Start applies the changes." : "Started.";
  return "";
}

/**
 * @param {import("./chip.js").Call} call
 * @param {Chip} chip with its `leds`
 * @returns {import("./chip.js").Part}
 */
export function breathingEditor(call, chip) {
  /** @type {Json[]} */
  let programs = [];
  /** Whether the form holds something that has not been started, and so must be left alone. */
  let draft = false;
  const problem = problemLine();
  const chart = curves();
  const form = programForm(chip.leds, () => {
    draft = true;
    draw();
  });
  const state = h("small", { role: "status" });
  const stop = button("Stop", () => problem.attempt(() => call("DELETE", "/breathing")));
  const start = () =>
    problem.attempt(async () => {
      ({ programs } = await call("PUT", "/breathing", { programs: [form.read()] }));
      draft = false;
      draw();
    });

  function draw() {
    chart.show(form.segments(), programs[0]);
    state.textContent = stateWords(programs.length, draft);
    stop.disabled = !programs[0];
  }

  /** @param {Chip} reported which says only whether it breathes */
  async function update({ breathing }) {
    // If the link has dropped, the next update asks again.
    const answer = breathing ? await call("GET", "/breathing").catch(() => {}) : { programs: [] };

    if (!answer || JSON.stringify(answer.programs) === JSON.stringify(programs)) return;
    ({ programs } = answer);
    if (programs[0] && !draft) form.show(programs[0]);
    draw();
  }

  const body = div(
    "stack",
    h("small", {}, `The chip fades LEDs by itself, between levels from 0 to ${TOP_LEVEL}.`),
    form.presets,
    chart.element,
    form.element,
    div("row", button("Start", start, "primary"), stop, state),
    problem.element,
  );
  const summary = h("summary", {}, "Breathing");

  draw();
  return {
    element: h("details", { class: "breathing", open: chip.breathing }, summary, body),
    update,
  };
}
