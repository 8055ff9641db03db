/** @import { App, Json } from "../../lib/types.js" */
import { button, card, changeSender, field, iconButton, problemLine } from "../../lib/controls.js";
import { div, h, ICONS, keyedList } from "../../lib/dom.js";
import { duration, showOptions, titleOf } from "./words.js";

/** @typedef {(start: number, count: number, ...added: Json[]) => void} Splice */

/**
 * The row for the entry at `i`, whichever that is.
 * @param {number} i
 * @param {() => Json} read gives the playlist, and the `scenes`
 * @param {Splice} edit
 */
function entryRow(i, read, edit) {
  const name = h("b", { class: "grow" });
  const seconds = h("input", { type: "number", min: 0.1, max: 86400, step: "any" });
  const refusal = problemLine().element;
  const move = (/** @type {number} */ to) => {
    const first = Math.min(i, to);
    const { entries } = read();

    if (!entries[to]) return;
    edit(first, 2, entries[first + 1], entries[first]);
    element.parentElement?.children[to].querySelectorAll("button")[to < i ? 0 : 1].focus();
  };
  const element = h(
    "li",
    { class: "row entry" },
    name,
    h("label", {}, seconds, " s"),
    div(
      "",
      iconButton("Earlier", ICONS.up, () => move(i - 1)),
      iconButton("Later", ICONS.down, () => move(i + 1)),
      iconButton("Remove", ICONS.remove, () => edit(i, 1)),
    ),
    refusal,
  );
  let shown = "";

  seconds.onchange = () => {
    if (seconds.value && seconds.validity.valid) {
      refusal.textContent = "";
      edit(i, 1, { ...read().entries[i], seconds: seconds.valueAsNumber });
    } else refusal.textContent = "Give from 0.1 to 86400 seconds.";
  };

  function update() {
    const entry = read().entries[i];

    element.ariaCurrent = `${i === read().current}`;
    element.ariaLabel = name.textContent = titleOf(read().scenes, entry.scene);
    if (shown === JSON.stringify(entry)) return;
    shown = JSON.stringify(entry);
    seconds.ariaLabel = `Seconds of ${entry.scene}`;
    seconds.value = entry.seconds;
    refusal.textContent = "";
  }
  return { element, update };
}

/**
 * @param {Json} playlist
 * @param {Json[]} scenes
 */
function progress({ running, entries, current, seconds_left: left }, scenes) {
  if (!running) return "Stopped";
  return `Playing ${titleOf(scenes, entries[current]?.scene ?? "")}${left ? `, ${duration(left)} left` : ""}`;
}

/** @param {App["sign"]} sign */
export function playlistCard(sign) {
  /** @type {Json[]} */
  let entries = [];
  const problem = problemLine();
  const sender = changeSender(
    (change) => problem.attempt(() => sign.call("PATCH", "/playlist", change)),
    show,
  );
  const status = h("small", { class: "grow" });
  const play = button("", () => sender.send({ running: !sign.state.playlist.running }));
  const list = h("ol");
  const menu = h("select");
  const adder = div(
    "row adder",
    field("Scene to add", menu),
    button("Add", () => edit(entries.length, 0, { scene: menu.value, seconds: 10 })),
  );
  const showRows = keyedList(list, String, (/** @type {number} */ i) =>
    entryRow(i, () => ({ ...sign.state.playlist, entries, scenes: sign.state.scenes }), edit),
  );

  /** @type {Splice} */
  function edit(start, count, ...added) {
    entries = [...entries.slice(0, start), ...added, ...entries.slice(start + count)];
    sender.send({ entries });
    show();
  }

  function show() {
    const { playlist, scenes } = sign.state;
    const { running } = playlist;

    if (!sender.busy) entries = playlist.entries;
    showRows([...entries.keys()]);
    adder.hidden = !scenes.length;
    play.hidden = !entries.length;
    play.textContent = running ? "Stop" : "Play";
    play.className = running ? "" : "primary";
    status.textContent = play.hidden
      ? `${adder.hidden ? "Save" : "Add"} a few scenes, and the sign can show them in turn.`
      : progress(playlist, scenes);
  }

  sign.on("playlist", show);
  sign.on("scenes", (scenes) => {
    showOptions(
      menu,
      scenes.map(({ name, title }) => [name, title ?? name]),
    );
    show();
  });
  return card("Playlist", div("row", status, play), list, adder, problem.element);
}
