// A sign that may be set up over the network, for the tests of that and of backups.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

import { startDaemon } from "../support/index.js";

export const EMPTY = { remote_setup: true, settings: { gamma: 1 }, buses: [] };
export const PANEL = { name: "panel", model: "ET61128", address: "0x2A" };

export const onBus = (chips, device = "/dev/i2c-1") => [{ device, hz: 400000, chips }];

/** `keys` add to the file. */
export const startEmpty = (t, keys = {}, options = {}) =>
  startDaemon(t, { config: { ...EMPTY, ...keys }, ...options });

/** Kills the daemon, and starts another on its file, as that is now, and its state folder. */
export async function reboot(t, daemon, options = {}) {
  const { configPath, stateDir } = daemon;

  if (!daemon.signalled) await daemon.kill("SIGKILL");
  const next = await startDaemon(t, { args: ["--config", configPath], stateDir, ...options });
  return Object.assign(next, { configPath });
}

export const bearer = (daemon, file) => ({
  authorization: `Bearer ${readFileSync(join(daemon.stateDir, file), "utf8").trim()}`,
});

/** Every file below `folder`, by its path there. */
export const filesIn = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true })
      .filter((name) => statSync(join(folder, name)).isFile())
      .map((name) => [name, readFileSync(join(folder, name))]),
  );

export const shown = (daemon) => daemon.get("/frame?format=rgb&source=leds&wait=true");
