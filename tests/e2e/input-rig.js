// A mono panel with one lighting input, and each protocol's packets for it.
import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:net";

import sacn from "sacn";

import { atEnd, eventually, startPanel } from "../support/index.js";
import { ddp, inputPort, inputStatus, opc, sacnLevels } from "./tiles.js";

export function artDmx(levels, universe = 0) {
  const header = [0, 0x50, 0, 14, 0, 0, universe, 0, levels.length >> 8, levels.length];

  return Buffer.from([...Buffer.from("Art-Net\0"), ...header, ...levels]);
}

export function pgm(levels, width = 16, footer = "") {
  const header = `P5 ${width} ${levels.length / width} 255\n`;

  return Buffer.concat([header, levels, footer].map((part) => Buffer.from(part)));
}

/** By protocol, the one packet that fills the panel. `source` tells sACN's senders apart. */
export const PACKETS = {
  ddp,
  sacn(levels, source = 1) {
    const options = { universe: 1, sequence: 0, cid: Buffer.alloc(16, source) };

    return new sacn.Packet({ ...options, ...sacnLevels(levels) }).buffer;
  },
  artnet: (levels) => artDmx(levels),
  opc: (levels) => opc(levels),
  flaschen: (levels) => pgm(levels),
};

export async function startInput(t, protocol, options) {
  const inputs = { [protocol]: { listen: ":0", format: "gray", timeout: 60, ...options } };
  const daemon = await startPanel(t, { inputs });
  const port = await inputPort(daemon, protocol);
  const status = () => inputStatus(daemon, protocol);

  return {
    daemon,
    inputs,
    port,
    status,
    shows: (pixels) => eventually(async () => assert.deepEqual(await daemon.leds("gray"), pixels)),
    drops: (reason, count) =>
      eventually(async () => assert.equal((await status()).dropped[reason], count)),
    async connection(localAddress = "127.0.0.1") {
      const socket = connect({ port, host: "127.0.0.1", localAddress, noDelay: true });

      atEnd(t, () => socket.destroy());
      await once(socket, "connect");
      return socket.resume();
    },
  };
}
