import { h } from "../../lib/dom.js";

/** @param {number} seconds */
export function duration(seconds) {
  const minutes = Math.round(seconds / 60);

  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  if (minutes < 60) return `${minutes} min`;
  if (minutes < 2880) return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
  return `${Math.round(minutes / 1440)} days`;
}

/**
 * Leaves a menu alone unless its options differ, since it may be open.
 * @param {HTMLSelectElement} menu
 * @param {string[][]} options each a value and its label
 */
export function showOptions(menu, options) {
  const chosen = menu.value;

  if (`${[...menu.options].map((o) => [o.value, o.text])}` === `${options}`) return;
  menu.replaceChildren(
    ...options.map(([value, text]) => h("option", { value, selected: value === chosen }, text)),
  );
}

/**
 * What people call the scene.
 * @param {import("../../lib/types.js").Json[]} scenes
 * @param {string} name
 * @returns {string}
 */
export const titleOf = (scenes, name) => scenes.find((scene) => scene.name === name)?.title ?? name;
