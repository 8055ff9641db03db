// Senders that were written elsewhere, down to the simulated chips. Left to themselves they
// multicast or broadcast, so each is given the daemon's loopback port.
import assert from "node:assert/strict";
import { connect } from "node:net";
import { test } from "node:test";

import artnet from "artnet";
import opc from "opc";
import sacn from "sacn";

import { atEnd, eventually, layerNames, run, startDaemon } from "../support/index.js";
import {
  inputPort,
  inputStatus,
  ledsShow,
  picture,
  sacnLevels,
  tiled,
  universesOf,
} from "./tiles.js";

const HOST = "127.0.0.1";
const SIZE = { width: 24, height: 16 };
const FIRST = picture(SIZE, "first");
const SECOND = picture(SIZE, "second");
const BLACK = Buffer.alloc(FIRST.length);

async function startInput(t, protocol, options) {
  const input = { listen: `${HOST}:0`, timeout: 60, ...options };
  const config = { ...tiled(SIZE), inputs: { [protocol]: input } };
  const daemon = await startDaemon(t, { config });
  const status = () => inputStatus(daemon, protocol);

  return { daemon, status, port: await inputPort(daemon, protocol) };
}

/** Gives a function that sends a picture, or the universes of it that are listed. */
function sacnSource(t, port, { name, priority, first = 1 }) {
  const defaultPacketOptions = { sourceName: name, priority, cid: Buffer.alloc(16, name) };
  const senders = universesOf(BLACK).map(
    (_, i) =>
      new sacn.Sender({
        universe: first + i,
        useUnicastDestination: HOST,
        port,
        defaultPacketOptions,
      }),
  );

  atEnd(t, () => senders.forEach((sender) => sender.close()));
  return async (pixels, which = [...senders.keys()]) => {
    for (const i of which) await senders[i].send(sacnLevels(universesOf(pixels)[i]));
  };
}

test("npm's sacn fills three universes", async (t) => {
  const { daemon, port, status } = await startInput(t, "sacn", { universe: 255 });
  const send = sacnSource(t, port, { name: "Desk", first: 255 });

  for (const pixels of [FIRST, SECOND]) {
    await send(pixels);
    await ledsShow(daemon, pixels);
  }
  const { packets, senders } = await status();
  assert.equal(packets, 6);
  assert.deepEqual(
    senders.map(({ name, active }) => ({ name, active })),
    [{ name: "Desk", active: true }],
  );
});

test("of two sacn senders, the higher priority has each universe that it sends", async (t) => {
  const { daemon, port } = await startInput(t, "sacn");
  const low = sacnSource(t, port, { name: "Low", priority: 50 });
  const high = sacnSource(t, port, { name: "High", priority: 150 });
  const third = picture(SIZE, "third");
  const withMiddleOfSecond = (pixels) => {
    const [top, , bottom] = universesOf(pixels);
    return Buffer.concat([top, universesOf(SECOND)[1], bottom]);
  };

  await low(FIRST);
  await ledsShow(daemon, FIRST);
  // Twice: a receiver cannot know that a frame has only one universe until it comes again.
  await high(SECOND, [1, 1]);
  await ledsShow(daemon, withMiddleOfSecond(FIRST));
  await low(third);
  await ledsShow(daemon, withMiddleOfSecond(third));
});

test("a lower priority takes over from a silent sacn sender, and then goes too", async (t) => {
  const { daemon, port } = await startInput(t, "sacn", { timeout: 0.5 });
  const low = sacnSource(t, port, { name: "Low", priority: 50 });
  const high = sacnSource(t, port, { name: "High", priority: 150 });

  await eventually(async () => {
    await high(SECOND);
    await low(FIRST);
    assert.deepEqual(await daemon.leds(), SECOND);
  });
  await eventually(async () => {
    await low(FIRST);
    assert.deepEqual(await daemon.leds(), FIRST);
  });
  await ledsShow(daemon, BLACK);
  assert.deepEqual(await layerNames(daemon), []);
});

test("npm's artnet fills three universes, then sends only up to what changed", async (t) => {
  const { daemon, port } = await startInput(t, "artnet");
  // Its own refresh would hide a short packet that was lost.
  const sender = artnet({ host: HOST, port, refresh: 600_000 });
  const changed = Buffer.from(FIRST);

  atEnd(t, () => sender.close());
  for (const [i, slots] of universesOf(FIRST).entries()) sender.set(i, 1, [...slots]);
  await ledsShow(daemon, FIRST);

  changed[510 + 6] ^= 0xff;
  sender.set(1, 7, changed[510 + 6]);
  await ledsShow(daemon, changed);
});

test("npm's opc streams over TCP, and its layer goes with the connection", async (t) => {
  const { daemon, port } = await startInput(t, "opc");
  const socket = connect(port, HOST);
  const stream = opc();

  atEnd(t, () => socket.destroy());
  stream.pipe(socket);
  for (const pixels of [FIRST, SECOND]) {
    stream.writeColorCorrection({ gamma: 2.5, whitepoint: [1, 1, 1] });
    stream.writePixels(0, pixels);
    await ledsShow(daemon, pixels);
  }
  stream.end();
  await ledsShow(daemon, BLACK);
});

async function playWithFfmpeg(port, frames) {
  const from = `-f rawvideo -pix_fmt rgb24 -s ${SIZE.width}x${SIZE.height} -i -`;
  const to = `-f image2pipe -c:v ppm -flush_packets 1 udp://${HOST}:${port}?pkt_size=65507`;
  const input = Buffer.concat(frames);
  const ffmpeg = await run("ffmpeg", `-v error ${from} ${to}`.split(" "), { input });

  assert.equal(ffmpeg.status, 0, ffmpeg.stderr);
}

test("ffmpeg sends Flaschen-Taschen a picture in each datagram", async (t) => {
  const { daemon, port, status } = await startInput(t, "flaschen");

  await playWithFfmpeg(port, [FIRST, BLACK, SECOND]);
  await ledsShow(daemon, SECOND);
  assert.equal((await status()).packets, 3);
});

test("of two clips that ffmpeg plays in a row, the second shows, however short", async (t) => {
  const { daemon, port } = await startInput(t, "flaschen");

  await playWithFfmpeg(port, [BLACK, FIRST]);
  await playWithFfmpeg(port, [BLACK, SECOND]);
  await ledsShow(daemon, SECOND);
});
