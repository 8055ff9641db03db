/** @import { App, Json } from "../../lib/types.js" */
/** @import { Tile } from "./draft.js" */
import { changeConfig } from "../../lib/config.js";
import { laidOut } from "./draft.js";

/**
 * The configuration in use, and its chips as tiles.
 * @param {App["sign"]} sign
 * @returns {Promise<{config: Json, chips: Tile[]}>}
 */
export async function loadLayout(sign) {
  const paths = ["/config", ...sign.state.chips.map((chip) => `/chips/${chip.name}`)];
  const [config, ...chips] = await Promise.all(paths.map((path) => sign.call("GET", path)));

  return { config, chips };
}

/**
 * Moves the sign's chips to where the tiles are. Gives whether it did.
 * @param {App["sign"]} sign
 * @param {Json} running
 * @param {Tile[]} tiles
 */
export function applyLayout(sign, running, tiles) {
  const { buses, canvas } = laidOut(running, tiles);

  return changeConfig(sign, { buses, canvas });
}
