// A 32x8 mono sign, and ways to say what its LEDs should show.
import assert from "node:assert/strict";

import { ctlOutput } from "../support/ctl.js";
import { eventually, startPanel } from "../support/index.js";
import { startOnlineSign } from "../support/mosquitto.js";

export const STRIP_PIXELS = 32 * 8;
/** Too long to stand still. */
export const LONG = "The quick brown fox jumps over the lazy dog";

const chips = [0, 1].map((i) => ({ model: "ET61128", address: 0x2a + i, x: 16 * i }));
export const STRIP = { buses: [{ device: "/dev/i2c-1", hz: 400000, chips }] };

export const filled = (grey) => Buffer.alloc(STRIP_PIXELS, grey);
export const startStrip = (t, config, options) => startPanel(t, { ...STRIP, ...config }, options);
export const startOnlineStrip = (t, broker, config) =>
  startOnlineSign(t, broker, {}, { ...STRIP, ...config });
/** Runs ledmatrixctl, which must succeed. */
export const command = (daemon, ...args) => ctlOutput(daemon.url, args);

const asRows = (greys) => greys.toString("hex").match(/.{64}/g);

/** Waits until the chips show these greys. */
export function chipsShow(daemon, greys) {
  return eventually(async () => {
    const leds = await daemon.get("/frame?format=gray&source=leds&wait=true");
    assert.deepEqual(asRows(leds), asRows(greys));
  });
}

/**
 * Gives `shows(daemon, ...layers)`, which waits until the chips look as plain layers of these keys
 * do on another sign, bottom first. `shows.picture(...layers)` gives those greys.
 */
export async function startReference(t) {
  const reference = await startStrip(t);
  const shows = async (daemon, ...layers) => chipsShow(daemon, await shows.picture(...layers));

  shows.picture = async (...layers) => {
    await reference.delete("/layers");
    for (const [i, keys] of layers.entries()) await reference.put(`/layers/${i}`, keys);
    return reference.canvas("gray");
  };
  return shows;
}

/** Saves one scene for each object of layers by name, and has the playlist show them in turn. */
export async function play(daemon, seconds, ...scenes) {
  for (const [i, layers] of scenes.entries()) await daemon.put(`/scenes/s${i}`, { layers });
  await daemon.put("/playlist", { entries: scenes.map((_, i) => ({ scene: `s${i}`, seconds })) });
}

/** Waits until the playlist has gone on to `count` further scenes. */
export async function awaitTurns(daemon, count) {
  const watcher = await daemon.websocket("watch=events");

  for (let i = 0; i < count; i++) await watcher.event("playlist");
  await watcher.close();
}

export async function showScene(daemon, layers, details) {
  await daemon.put("/scenes/base", { layers, ...details });
  return daemon.post("/scenes/base/show");
}
