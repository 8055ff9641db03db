// For lighting inputs: a colour panel that spans several DMX universes, pictures, and senders.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { promisify } from "node:util";

import { atEnd, eventually, startPanel, until } from "../support/index.js";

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

/** Whole frames of up to 255 levels. */
export const ddp = (levels) =>
  Buffer.from([0x41, 0, 0, 1, 0, 0, 0, 0, 0, levels.length, ...levels]);
export const opc = (levels, command = 0) => Buffer.from([0, command, 0, levels.length, ...levels]);

export async function inputPort(daemon, protocol) {
  return Number((await inputStatus(daemon, protocol)).listen.split(":").pop());
}

/** A socket for sending to a port on loopback. */
export async function udpSender(t, port, from = "127.0.0.1") {
  const socket = createSocket("udp4").bind(0, from);

  atEnd(t, () => socket.close());
  await once(socket, "listening");
  return {
    address: `${from}:${socket.address().port}`,
    send: (bytes) => promisify(socket.send).call(socket, bytes, port, "127.0.0.1"),
  };
}

/** Starts a panel whose OPC input has had one good packet and one short one. */
export async function startFedPanel(t) {
  const daemon = await startPanel(t, { inputs: { opc: { listen: ":0", timeout: 60 } } });
  const { send } = await udpSender(t, await inputPort(daemon, "opc"));

  await send(Buffer.of(0, 0, 0, 1, 255));
  await send(Buffer.of(0));
  await until(async () => (await inputStatus(daemon, "opc")).packets === 2);
  return daemon;
}
