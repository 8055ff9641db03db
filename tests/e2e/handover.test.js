// Senders that come and go. tests/unit/net/inputs/test_handover.c has the exact times.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { describe, test } from "node:test";

import { layerNames, noise, PANEL_PIXELS, reloads, until } from "../support/index.js";
import { PACKETS, pgm, startInput } from "./input-rig.js";
import { inputPort, opc, udpSender } from "./tiles.js";

const [FIRST, SECOND] = [noise(PANEL_PIXELS), noise(PANEL_PIXELS, 1)];
const BLACK = Buffer.alloc(PANEL_PIXELS);

/** Starts an input with `hold`, and waits until a sender of FIRST has come and gone. */
async function startHolding(t, protocol, options) {
  const input = await startInput(t, protocol, { hold: true, timeout: 0.1, ...options });

  await (await udpSender(t, input.port)).send(PACKETS[protocol](FIRST));
  await until(async () => {
    const { frames, senders } = await input.status();
    return frames === 1 && senders.length === 0;
  });
  return input;
}

// Side by side, since they mostly wait.
describe("each input", { concurrency: true }, () => {
  for (const [protocol, packet] of Object.entries(PACKETS)) {
    test(`${protocol}: a silent sender gives way long before its timeout`, async (t) => {
      const { port, shows } = await startInput(t, protocol);
      const [first, second] = [await udpSender(t, port), await udpSender(t, port, "127.0.0.2")];

      await first.send(packet(FIRST, 1));
      await shows(FIRST);
      await second.send(packet(SECOND, 2));
      await shows(SECOND);
    });

    test(`${protocol}: with hold, a still stays until another takes over`, async (t) => {
      const { daemon, port, shows } = await startHolding(t, protocol);

      assert.deepEqual(await layerNames(daemon), [protocol]);
      await shows(FIRST);
      await (await udpSender(t, port)).send(packet(SECOND, 2));
      await shows(SECOND);
    });
  }
});

test("a held picture goes with its layer, and is not back with the next sender", async (t) => {
  const { daemon, port, shows } = await startHolding(t, "flaschen");

  await daemon.delete("/layers/flaschen");
  await shows(BLACK);
  await (await udpSender(t, port)).send(pgm([9], 1));
  await shows(Buffer.from(BLACK).fill(9, 0, 1));
});

test("a ttl ends a held picture", async (t) => {
  const { daemon, shows } = await startHolding(t, "ddp", { ttl: 0.3 });

  await shows(BLACK);
  assert.deepEqual(await layerNames(daemon), []);
});

test("a held picture outlasts reloads, until one turns hold off", async (t) => {
  const { daemon, inputs, shows } = await startHolding(t, "artnet");
  const config = JSON.parse(readFileSync(daemon.configPath));
  const reloadWith = (keys) =>
    reloads(daemon, {
      ...config,
      inputs: { ddp: { listen: ":0" }, artnet: { ...inputs.artnet, ...keys } },
    });

  for (const z of [5, 6]) {
    await reloadWith({ z });
    assert.equal((await daemon.get("/layers/artnet")).z, z);
    await shows(FIRST);
  }
  await (await udpSender(t, await inputPort(daemon, "artnet"))).send(PACKETS.artnet(SECOND));
  await shows(SECOND);
  await reloadWith({ hold: false });
  await shows(BLACK);
});

async function sendAndClose(input, bytes) {
  const socket = await input.connection();

  await once(socket.end(bytes), "close");
}

test("an OPC frame stays when its connection closes, until the timeout", async (t) => {
  const input = await startInput(t, "opc", { format: "rgb", timeout: 0.5 });
  const watcher = await input.daemon.websocket("watch=frames");
  const black = await watcher.frame();
  const began = performance.now();

  await sendAndClose(input, Buffer.from("00000003ff0000", "hex"));
  await watcher.frame(Buffer.from(black).fill(255, 0, 1));
  await watcher.frame(black);
  // The daemon's clock may be a few ms behind.
  assert.ok(performance.now() - began > 450);
});

test("an OPC connection for each frame does not flicker", async (t) => {
  const input = await startInput(t, "opc");
  const watcher = await input.daemon.websocket("watch=frames");

  await watcher.frame();
  for (let level = 1; level <= 40; level++) {
    await sendAndClose(input, opc([level]));
    assert.equal((await watcher.frame())[0], level);
  }
});

test("two Flaschen-Taschen senders show in their own areas of one z", async (t) => {
  const { port, shows } = await startInput(t, "flaschen");
  const [top, bottom] = [await udpSender(t, port), await udpSender(t, port, "127.0.0.2")];

  for (let seed = 0; seed < 5; seed++) {
    const pixels = noise(PANEL_PIXELS, seed);

    await top.send(pgm(pixels.subarray(0, 64), 16, " 0 0 2"));
    await bottom.send(pgm(pixels.subarray(64), 16, " 0 4 2"));
    await shows(pixels);
  }
});
