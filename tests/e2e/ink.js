// Pictures of LEDs, written as rows of "#" for lit and "." for dark.
import assert from "node:assert/strict";

import { startDaemon } from "../support/index.js";

export const startCanvas = (t, width, height, config, env) =>
  startDaemon(t, { config: { buses: [], canvas: { width, height }, ...config }, env });

export const rowsOf = (greys, width) =>
  [...greys]
    .map((level) => (level ? "#" : "."))
    .join("")
    .match(new RegExp(`.{${width}}`, "g"));

/** Without the blank margins. */
export function cropped(rows) {
  const inked = rows.filter((row) => row.includes("#"));
  const left = Math.min(...inked.map((row) => row.indexOf("#")));
  const right = Math.max(...inked.map((row) => row.lastIndexOf("#")));

  return rows
    .slice(rows.indexOf(inked[0]), rows.lastIndexOf(inked.at(-1)) + 1)
    .map((row) => row.slice(left, right + 1));
}

export const inkOf = async (daemon, width) => cropped(rowsOf(await daemon.canvas("gray"), width));

/** The canvas as greys, with nothing but a layer of these keys, which must lack nothing. */
export async function pictureOf(daemon, keys) {
  await daemon.delete("/layers");
  assert.equal((await daemon.put("/frame?wait=true", keys)).missing, undefined);
  return daemon.canvas("gray");
}
