/** @import { App, Json } from "../../lib/types.js" */
import { button, problemLine } from "../../lib/controls.js";
import { div, h, keyedList } from "../../lib/dom.js";
import { allowedName, unusedName } from "../../lib/names.js";
import { imageChooser, sendImage } from "./upload.js";

/** With fewer LEDs, the daemon leaves out an icon of the usual size. */
const LEAST = { width: 17, height: 7 };

/**
 * @param {App["sign"]} sign
 * @param {string} name
 * @param {() => unknown} onclick
 */
function iconTile(sign, name, onclick) {
  const image = h("img", { alt: "" });
  const draw = (/** @type {Json} */ { base64 }) => (image.src = `data:image/png;base64,${base64}`);

  return {
    element: h("button", { value: name, title: name, "aria-label": name, onclick }, image),
    /** @param {Json} icon */
    update({ built_in }) {
      // Only a stored one can have been replaced.
      if (!built_in || !image.src) sign.call("GET", `/icons/${name}`).then(draw, () => {});
    },
  };
}

/**
 * Gives its name, which is a new one: another icon's would change every scene that has that icon.
 * @param {App["sign"]} sign
 * @param {File} file
 */
async function storeIcon(sign, file) {
  const stem = allowedName(file.name.replace(/\.\w+$/, "")) || "icon";
  const name = unusedName(stem, await sign.call("GET", "/icons"));

  await sendImage(file, (body) => sign.request("PUT", `/icons/${name}`, body));
  return name;
}

/** Says why the icon of a layer may not be seen, or nothing. @param {Json} layer */
function lackOfRoom({ icon, text, width, height }) {
  if (!icon || (height >= LEAST.height && (width >= LEAST.width || text === ""))) return "";
  return (
    `There may be no room for it in ${width} × ${height} LEDs: ` +
    `beside words, most icons need ${LEAST.width} × ${LEAST.height}.`
  );
}

/**
 * A button that shows and hides `panel`, which is only in the page while it is open.
 * @param {HTMLElement} panel
 * @param {() => unknown} opened
 */
function disclosure(panel, opened) {
  const opener = h("button", { class: "opener", ariaExpanded: "false" });

  opener.onclick = () => {
    opener.ariaExpanded = `${!panel.isConnected}`;
    if (panel.isConnected) return panel.remove();
    opener.after(panel);
    opened();
  };
  return { element: div("stack", opener), opener };
}

/**
 * The icons as pictures to tap, and a way to add one's own.
 * @param {App["sign"]} sign
 * @param {(name: string) => unknown} changed gets "" for none
 */
export function iconPicker(sign, changed) {
  const problem = problemLine();
  const cramped = h("p", { class: "problem", role: "status" });
  const grid = div("icons");
  const none = button("No icon", () => choose(""));
  const remove = button("Delete it", () => problem.attempt(removeChosen), "danger");
  const own = imageChooser("Add your own", (file) => problem.attempt(() => store(file)));
  const showTiles = keyedList(
    grid,
    (/** @type {Json} */ { name, built_in }) => `${name} ${built_in}`,
    ({ name }) => iconTile(sign, name, () => choose(name)),
  );
  /** @type {Json[]} */
  let icons = [];
  let chosen = "";

  function mark() {
    opener.textContent = `Icon: ${chosen || "none"}`;
    none.disabled = !chosen;
    remove.hidden = !icons.some(({ name, built_in }) => name === chosen && !built_in);
    for (const tile of grid.querySelectorAll("button"))
      tile.ariaPressed = `${tile.value === chosen}`;
  }

  /** @param {string} name */
  function choose(name) {
    chosen = name;
    mark();
    changed(name);
  }

  async function load() {
    showTiles((icons = await sign.call("GET", "/icons")));
    mark();
  }

  /** @param {File} file */
  async function store(file) {
    choose(await storeIcon(sign, file));
    await load();
  }

  async function removeChosen() {
    if (!confirm(`Delete the icon “${chosen}”? Scenes that have it lose it too.`)) return;
    await sign.call("DELETE", `/icons/${chosen}`);
    choose("");
    await load();
  }

  const panel = div("stack", div("row", ...own, none, remove), problem.element, cramped, grid);
  const { element, opener } = disclosure(panel, () => problem.attempt(load));

  mark();
  return {
    element,
    /** @param {Json} layer */
    show(layer) {
      chosen = layer.icon ?? "";
      mark();
      cramped.textContent = lackOfRoom(layer);
    },
  };
}
