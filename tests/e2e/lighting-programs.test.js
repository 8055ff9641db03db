// OLA, QLC+ and VLC themselves, on a network of the test's own, down to the simulated chips.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";

import {
  atEnd,
  DAEMON,
  eventually,
  openWebsocket,
  start,
  startDaemon,
  temporaryFolder,
  until,
} from "../support/index.js";
import { startOla, startQlc, startVlc, writeClip } from "../support/lighting.js";
import { createNetwork } from "../support/namespaces.js";
import { picture, tiled, universesOf } from "./tiles.js";

const SIZE = { width: 24, height: 16 };
const [DESK, SIGN] = ["192.0.2.2", "192.0.2.3"];
const [STILL, OTHER, ...MOVING] = [..."abcdefg"].map((seed) => picture(SIZE, seed));
// Longer than any test waits, so a sender that shows has not waited for it.
const timeout = 600;

async function createStage(t) {
  const { addMachine } = await createNetwork(t);
  const [desk, pi] = [await addMachine(), await addMachine()];

  await desk.connect();
  await pi.connect();
  return { desk, pi };
}

/** Starts the daemon on `machine`. A socket file leads from the test into its network. */
async function startSign(t, machine, inputs) {
  const config = { ...tiled(SIZE), auth: "none", inputs };
  const options = { config, command: machine.command(DAEMON), listen: "0.0.0.0:0" };
  const daemon = await startDaemon(t, options);
  const api = `http://127.0.0.1:${daemon.port}/api/v1`;
  const path = join(temporaryFolder(t), "api");
  const ends = [`UNIX-LISTEN:${path},fork`, `TCP:127.0.0.1:${daemon.port}`];
  const [command, ...args] = machine.command("socat", "-d", "-d", ...ends);
  const relay = start(command, args);

  atEnd(t, () => relay.kill("SIGKILL"));
  await relay.logged(/listening on/);
  const watch = (what) => openWebsocket(t, `ws+unix://${path}:/api/v1/ws?watch=${what}`);
  const leds = await watch("leds");

  return {
    daemon,
    watch,
    /** Waits until the LEDs have shown this, however briefly. */
    shows: (pixels) => leds.frame(pixels),
    leds: () =>
      machine.run(["curl", "-qsf", "--noproxy", "*", `${api}/frame?format=rgb&source=leds`]),
    status: async () => (await leds.call("GET", "/status")).body.inputs[0],
  };
}

/** OLA sends nothing until a node has answered its poll, and never repeats a still. */
function olaShows(ola, sign, pixels) {
  return eventually(async () => {
    await ola.set(universesOf(pixels));
    assert.deepEqual(await sign.leds(), pixels);
  });
}

const OLA = {
  "Art-Net universe 16": {
    inputs: { artnet: { universe: 16, timeout } },
    output: { plugin: "artnet", universes: [16, 17, 18], settings: ["subnet = 1"] },
  },
  sACN: { inputs: { sacn: { timeout } }, output: { plugin: "e131", universes: [1, 2, 3] } },
};

for (const [name, { inputs, output }] of Object.entries(OLA)) {
  test(`OLA, to ${name}: a still, a moving picture and a restart`, async (t) => {
    const { desk, pi } = await createStage(t);
    const sign = await startSign(t, pi, inputs);
    const ola = await startOla(t, desk, output);

    await olaShows(ola, sign, STILL);
    for (const pixels of MOVING) {
      await ola.set(universesOf(pixels));
      await sign.shows(pixels);
    }
    await ola.kill("SIGKILL");
    await olaShows(await startOla(t, desk, output), sign, OTHER);
  });
}

test("with hold, OLA's still outlasts the timeout, and its next universe joins it", async (t) => {
  const { desk, pi } = await createStage(t);
  const sign = await startSign(t, pi, { sacn: { hold: true, timeout: 0.2 } });
  const ola = await startOla(t, desk, OLA.sACN.output);
  const [top] = universesOf(OTHER);

  await olaShows(ola, sign, STILL);
  await until(async () => (await sign.status()).senders.length === 0);
  assert.deepEqual(await sign.leds(), STILL);
  await ola.set([top]);
  await sign.shows(Buffer.concat([top, STILL.subarray(top.length)]));
});

test("olad runs on the sign's own machine, whichever starts first", async (t) => {
  const { pi } = await createStage(t);
  const artnet = { plugin: "artnet", universes: [0, 1, 2], settings: ["always_broadcast = true"] };
  const early = await startOla(t, pi, OLA.sACN.output);
  const sign = await startSign(t, pi, { sacn: { timeout }, artnet: { timeout, z: 101 } });

  await sign.daemon.logged(/sacn: another program has the port/);
  await olaShows(early, sign, STILL);
  await early.kill("SIGKILL");
  await olaShows(await startOla(t, pi, artnet), sign, OTHER);
});

for (const [plugin, protocol] of Object.entries({ ArtNet: "artnet", "E1.31": "sacn" })) {
  test(`QLC+, by ${plugin}: a still, a restart and a moving picture that is whole`, async (t) => {
    const { desk, pi } = await createStage(t);
    const sign = await startSign(t, pi, { [protocol]: { timeout } });
    const play = (pictures) =>
      startQlc(t, desk, { plugin, line: DESK, steps: pictures.map(universesOf), stepMs: 60 });
    // QLC+ now and then loses a channel as a scene starts, so the still is started over and over.
    const first = play([STILL, STILL]);

    await sign.shows(STILL);
    await first.kill("SIGKILL");
    play(MOVING);
    for (const pixels of MOVING) await sign.shows(pixels);

    const { steps, torn } = await countTears(await sign.watch("frames"), MOVING, 50);
    t.diagnostic(`${torn} of ${steps} steps torn`);
    // On a busy machine, about one step in a hundred leaves QLC+ torn already.
    assert.ok(torn <= steps / 5, `${torn} of ${steps} steps are torn`);
  });
}

/** Follows a show for some steps, and counts those before which something else was seen. */
async function countTears(watcher, pictures, steps) {
  let [seen, torn, last, tearing] = [0, 0, -1, false];

  while (seen < steps) {
    const frame = await watcher.frame();
    const index = pictures.findIndex((pixels) => pixels.equals(frame));

    if (index < 0) tearing = true;
    if (index < 0 || index === last) continue;
    [seen, torn, last, tearing] = [seen + 1, torn + tearing, index, false];
  }
  return { steps, torn };
}

test("VLC: a still, a restart, a moving picture and a playlist", async (t) => {
  const { desk, pi } = await createStage(t);
  const sign = await startSign(t, pi, { flaschen: { timeout } });
  const play = (...args) => startVlc(t, desk, { host: SIGN, ...SIZE }, args);
  const still = play("--loop", await writeClip(t, SIZE, [STILL], 1, "still.png"));
  // VLC opens a new socket for a clip of another size. One colour looks the same at any size.
  const orange = (pixels) => Buffer.alloc(pixels * 3, Buffer.of(255, 128, 0));
  const larger = await writeClip(t, { width: 48, height: 32 }, Array(15).fill(orange(48 * 32)), 10);
  const moving = await writeClip(t, SIZE, [...MOVING, ...MOVING, ...MOVING], 10);

  await sign.shows(STILL);
  await still.kill("SIGKILL");
  play("--loop", moving, larger);
  for (const pixels of MOVING) await sign.shows(pixels);
  await sign.shows(orange(SIZE.width * SIZE.height));
  const { senders } = await sign.status();
  assert.ok(senders.length >= 3, JSON.stringify(senders));
});
