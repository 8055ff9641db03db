import assert from "node:assert/strict";

import { startDaemon } from "./daemon.js";

/** Starts one simulated ET61128, 16x8 and mono, at gamma 1. `config` adds to that. */
export function startPanel(t, config = {}, options = {}) {
  const chips = [{ name: "panel", model: "ET61128", address: "0x2A" }];
  const buses = [{ device: "/dev/i2c-1", hz: 400000, chips }];

  return startDaemon(t, { config: { settings: { gamma: 1 }, buses, ...config }, ...options });
}

/** Kills the panel's daemon, and starts another on its state folder. */
export async function restart(t, daemon, config = {}) {
  await daemon.kill("SIGKILL");
  return startPanel(t, config, { stateDir: daemon.stateDir });
}

export const PANEL_PIXELS = 16 * 8;

/** Bytes that differ from their neighbours, and from those of another `seed`. */
export function noise(length, seed = 0) {
  return Buffer.from(Array.from({ length }, (_, i) => (i * 37 + seed * 101 + 11) % 256));
}

/** The rows of grey pixels that have a lit one, as "#.#", without the dark at their ends. */
export function litRows(levels, width) {
  return [...levels]
    .map((level) => (level > 127 ? "#" : "."))
    .join("")
    .match(new RegExp(`.{${width}}`, "g"))
    .map((row) => row.replace(/^\.+|\.+$/g, ""))
    .filter(Boolean);
}

/** Fails unless `reply` is a problem of this status whose detail matches. */
export function assertProblem(reply, status, detail) {
  assert.equal(reply.status, status, JSON.stringify(reply.body));
  if (reply.type !== undefined) assert.equal(reply.type, "application/problem+json");
  assert.equal(reply.body.status, status);
  assert.match(reply.body.detail, detail);
}

/** Bottom first. */
export async function layerNames(daemon) {
  return (await daemon.get("/layers")).map((layer) => layer.name);
}

/** Later versions may answer with more keys, but not with other values. */
export function assertHolds(actual, part, path) {
  if (typeof part !== "object" || part === null) return assert.equal(actual, part, path);
  if (Array.isArray(part)) assert.equal(actual.length, part.length, path);
  for (const key of Object.keys(part)) assertHolds(actual[key], part[key], `${path}.${key}`);
}
