// The wall that the tests of reloads grow, shrink and rewire.
import { BUS } from "../support/fake-kernel.js";

export const LEFT = { name: "left", model: "ET61128", address: 0x2a };
export const RIGHT = { name: "right", model: "ET61128", address: 0x2b, x: 16 };

export const wall = (chips, keys) => ({
  settings: { gamma: 1 },
  buses: [{ device: BUS, hz: 400000, chips }],
  ...keys,
});
export const shown = (daemon) => daemon.get("/frame?format=gray&source=leds&wait=true");
