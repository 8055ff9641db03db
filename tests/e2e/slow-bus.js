// A panel whose bus falls behind, and frames of which it can put much off.
import { PANEL_PIXELS } from "../support/index.js";

// A whole frame takes 117 ms, which a flood outruns even on a busy machine.
export const SLOW = {
  buses: [{ device: "/dev/i2c-1", hz: 10000, chips: [{ model: "ET61128", address: "0x2A" }] }],
};

/** A light grey with noise that nobody can see. */
export const grain = (number) =>
  Buffer.from(Array.from({ length: PANEL_PIXELS }, (_, i) => 200 + ((i * 5 + number * 3) % 11)));

export const putOff = async (daemon) => (await daemon.get("/status")).buses[0].put_off;
