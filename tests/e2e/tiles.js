// A colour panel that spans several DMX universes, and pictures for it.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";

import { eventually } from "../support/index.js";

export const TILE = { width: 12, height: 4 };
const UNIVERSE_SIZE = 510;

/** A configuration that covers a rectangle with RGB chips, whose LEDs take pixels unchanged. */
export function tiled({ x = 0, width, height }) {
  const columns = width / TILE.width;
  const buses = Array.from({ length: columns * (height / TILE.height) }, (_, i) => {
    const place = { x: x + (i % columns) * TILE.width, y: Math.floor(i / columns) * TILE.height };
    const chip = { model: "ET6144", address: "0x32", color: "rgb", color_along: "lines", ...place };

    return { device: `/dev/i2c-${i + 1}`, hz: 400000, chips: [chip] };
  });

  return { settings: { gamma: 1 }, buses };
}

/** Raw RGB that never repeats, so that a universe in the wrong place shows. */
export function picture({ width, height }, seed) {
  const outputLength = width * height * 3;

  return createHash("shake128", { outputLength }).update(seed).digest();
}

export function universesOf(pixels) {
  return Array.from({ length: Math.ceil(pixels.length / UNIVERSE_SIZE) }, (_, i) =>
    pixels.subarray(i * UNIVERSE_SIZE, (i + 1) * UNIVERSE_SIZE),
  );
}

/** Levels as npm's sacn takes them: by channel, from 1. */
export function sacnLevels(slots) {
  const payload = Object.fromEntries([...slots].map((level, i) => [i + 1, level]));

  return { payload, useRawDmxValues: true };
}

export function ledsShow(daemon, pixels) {
  return eventually(async () => assert.deepEqual(await daemon.leds(), pixels));
}

/** What /status says of one input. */
export async function inputStatus(daemon, protocol) {
  return (await daemon.get("/status")).inputs.find((input) => input.protocol === protocol);
}

export async function inputPort(daemon, protocol) {
  return Number((await inputStatus(daemon, protocol)).listen.split(":").pop());
}
