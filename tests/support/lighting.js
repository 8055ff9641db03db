// OLA, QLC+ and VLC. They broadcast and multicast, so each runs on a machine of namespaces.js.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";

import { atEnd, temporaryFolder } from "./cleanup.js";
import { run, start } from "./process.js";
import { unpacked } from "./unpacked.js";
import { until } from "./until.js";

/** Runs a program until the test ends, with `folder` for all that it reads and writes. */
function startAtHome(t, machine, folder, words, more = {}) {
  const [command, ...args] = machine.userCommand(...words);
  const places = ["HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"];
  const env = {
    ...Object.fromEntries(places.map((name) => [name, folder])),
    DBUS_SESSION_BUS_ADDRESS: "disabled:",
    DBUS_SYSTEM_BUS_ADDRESS: "disabled:",
    ...more,
  };
  const program = start(command, args, { env, cwd: folder });

  atEnd(t, () => program.kill("SIGKILL"));
  return program;
}

const OLA_DEVICES = { artnet: /^Device (\d+): Art-?Net/m, e131: /^Device (\d+): E1\.31/m };
// These would look for devices, or talk on the network.
const OLA_OTHER_PLUGINS = `dummy espnet ftdidmx gpio karate kinet milinst nanoleaf opendmx
  openpixelcontrol osc pathport renard sandnet shownet spi spidmx stageprofi uartdmx usbdmx
  usbserial`.split(/\s+/);

/**
 * Starts olad, with `universes` patched to the outputs of `plugin`, which is "artnet" or "e131".
 * `settings` are lines of that plugin's file.
 */
export async function startOla(t, machine, { plugin, universes, settings = [] }) {
  const folder = temporaryFolder(t);
  async function ola(tool, args) {
    return `${await machine.run([unpacked(tool), ...args.map(String)])}`;
  }

  for (const name of [...OLA_OTHER_PLUGINS, ...Object.keys(OLA_DEVICES)]) {
    const lines = name === plugin ? ["enabled = true", ...settings] : ["enabled = false"];

    writeFileSync(join(folder, `ola-${name}.conf`), `${lines.join("\n")}\n`);
  }
  const options = ["--config-dir", folder, "--no-http", "--no-register-with-dns-sd", "-l", "3"];
  const olad = startAtHome(t, machine, folder, [unpacked("olad"), ...options]);

  // A tool that finds no olad would start one of its own.
  await olad.logged(/Installed device/);
  const [, device] = await until(async () =>
    (await ola("ola_dev_info", [])).match(OLA_DEVICES[plugin]),
  );
  for (const [port, universe] of universes.entries())
    await ola("ola_patch", ["--device", device, "--port", port, "--universe", universe]);

  return Object.assign(olad, {
    /** Sends the levels of the first universes, once. */
    async set(levels) {
      for (const [i, slots] of levels.entries())
        await ola("ola_set_dmx", ["--universe", universes[i], "--dmx", slots.join()]);
    },
  });
}

/** A workspace whose chaser loops over `steps`, each a list of universes' levels. */
function workspace({ plugin, line, steps, stepMs }) {
  const each = (list, make) => list.map(make).join("\n");
  const output = `<Output Plugin="${plugin}" UID="${line}" Line="0"/>`;
  const fixture = (levels, i) => `<Fixture>
    <Manufacturer>Generic</Manufacturer><Model>Generic</Model><Mode>Generic</Mode>
    <ID>${i}</ID><Name>Pixels ${i}</Name>
    <Universe>${i}</Universe><Address>0</Address><Channels>${levels.length}</Channels>
  </Fixture>`;
  const values = (levels, i) =>
    `<FixtureVal ID="${i}">${[...levels.entries()].flat().join()}</FixtureVal>`;
  const scene = (step, i) =>
    `<Function ID="${i}" Type="Scene" Name="Step ${i}">${each(step, values)}</Function>`;

  return `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE Workspace>
<Workspace xmlns="http://www.qlcplus.org/Workspace">
<Engine Autostart="${steps.length}">
  <InputOutputMap>
    ${each(steps[0], (_, i) => `<Universe Name="U${i}" ID="${i}">${output}</Universe>`)}
  </InputOutputMap>
  ${each(steps[0], fixture)}
  ${each(steps, scene)}
  <Function ID="${steps.length}" Type="Chaser" Name="Show">
    <Speed FadeIn="0" FadeOut="0" Duration="${stepMs}"/>
    <Direction>Forward</Direction><RunOrder>Loop</RunOrder>
    <SpeedModes FadeIn="Common" FadeOut="Common" Duration="Common"/>
    ${each(steps, (_, i) => `<Step Number="${i}">${i}</Step>`)}
  </Function>
</Engine>
</Workspace>`;
}

/** Starts QLC+ on a show. `plugin` is "ArtNet" or "E1.31", and `line` the address to send from. */
export function startQlc(t, machine, show) {
  const folder = temporaryFolder(t);
  const words = ["qlcplus", "--nogui", "--nowm", "--operate", "--open", "show.qxw"];

  writeFileSync(join(folder, "show.qxw"), workspace(show));
  return startAtHome(t, machine, folder, words, { QT_QPA_PLATFORM: "offscreen" });
}

/** Writes raw RGB frames as a clip that loses nothing, and gives its path. */
export async function writeClip(t, { width, height }, frames, framesASecond, name = "clip.avi") {
  const path = join(temporaryFolder(t), name);
  const from = `-f rawvideo -pix_fmt rgb24 -s ${width}x${height} -r ${framesASecond} -i -`;
  const args = [...`-v error ${from} -c:v png`.split(" "), path];
  const { status, stderr } = await run("ffmpeg", args, { input: Buffer.concat(frames) });

  assert.equal(status, 0, stderr);
  return path;
}

/** Starts VLC, with its picture going to the Flaschen-Taschen input at `host`. */
export function startVlc(t, machine, { host, width, height }, args) {
  const quiet = ["--intf=dummy", "--no-audio", "--no-video-title-show", "--ignore-config"];
  // Deinterlacing would take the colours through YUV and back.
  const display = ["--deinterlace=0", "--vout=flaschen", `--flaschen-display=${host}`];
  const size = [`--flaschen-width=${width}`, `--flaschen-height=${height}`];

  return startAtHome(t, machine, temporaryFolder(t), [
    "vlc",
    ...quiet,
    ...display,
    ...size,
    ...args,
  ]);
}
