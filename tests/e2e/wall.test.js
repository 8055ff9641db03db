// A wall of three Pis, each a network namespace, fed by one sACN multicast stream with sync.
import assert from "node:assert/strict";
import { test } from "node:test";

import sacn from "sacn";

import { DAEMON, eventually, startDaemon } from "../support/index.js";
import { createNetwork } from "../support/namespaces.js";
import { picture, sacnLevels, TILE, tiled, universesOf } from "./tiles.js";

const CANVAS = { width: 3 * TILE.width, height: 3 * TILE.height };
const SYNC_UNIVERSE = 999;
const CID = Buffer.alloc(16, "wall");

function dataPacket(universe, sequence, slots) {
  const packet = new sacn.Packet({ universe, sequence, cid: CID, ...sacnLevels(slots) });

  return Object.assign(packet, { syncUniverse: SYNC_UNIVERSE }).buffer;
}

// npm's sacn makes none, but the root layer is that of its data packets.
function syncPacket(sequence) {
  const packet = Buffer.alloc(49);

  dataPacket(1, 0, []).copy(packet, 0, 0, 38);
  packet.writeUInt16BE(0x7000 | (packet.length - 16), 16);
  packet.writeUInt32BE(8, 18);
  packet.writeUInt16BE(0x7000 | (packet.length - 38), 38);
  packet.writeUInt32BE(1, 40);
  packet.writeUInt8(sequence, 44);
  packet.writeUInt16BE(SYNC_UNIVERSE, 45);
  return packet;
}

function streamFrom(machine) {
  const sent = { data: 0, sync: 0 };
  const multicast = (universe, packet) => {
    const group = `239.255.${universe >> 8}.${universe & 255}`;
    return machine.run(["socat", "-u", "-", `UDP4-DATAGRAM:${group}:5568`], packet);
  };

  return {
    sync: () => multicast(SYNC_UNIVERSE, syncPacket(sent.sync++ % 256)),
    async data(pixels) {
      const sequence = sent.data++ % 256;

      for (const [i, slots] of universesOf(pixels).entries()) {
        await multicast(i + 1, dataPacket(i + 1, sequence, slots));
      }
    },
  };
}

/** Starts the daemon that has one column of tiles. */
async function startPi(t, machine, column) {
  const x = column * TILE.width;
  const config = {
    ...tiled({ x, width: TILE.width, height: CANVAS.height }),
    canvas: CANVAS,
    auth: "none",
    inputs: { sacn: { universe: 1, timeout: 60 } },
  };
  const command = machine.command(DAEMON);
  const { port } = await startDaemon(t, { config, command, listen: "0.0.0.0:0" });
  const curl = ["curl", "--disable", "--silent", "--show-error", "--fail", "--noproxy", "*"];
  const call = (path, ...args) =>
    machine.run([...curl, ...args, `http://127.0.0.1:${port}/api/v1${path}`]);
  const isOurs = (i) => Math.floor((Math.floor(i / 3) % CANVAS.width) / TILE.width) === column;

  return {
    packets: async () => JSON.parse(await call("/status")).inputs[0].packets,
    async assertShows(pixels) {
      const part = pixels.map((level, i) => (isOurs(i) ? level : 0));

      // A change of nothing is answered once the chips have all that came before it.
      await call("/settings?wait=true", "--request", "PATCH", "--data", '{"on": true}');
      assert.deepEqual(await call("/frame?format=rgb&source=leds"), part);
    },
  };
}

test("three daemons, one started before its network, change together at each sync", async (t) => {
  const { hub, addMachine } = await createNetwork(t);
  const machines = [await addMachine(), await addMachine(), await addMachine()];
  const stream = streamFrom(hub);
  const pis = [];
  const allShow = (pixels) => Promise.all(pis.map((pi) => pi.assertShows(pixels)));
  const packets = () => Promise.all(pis.map((pi) => pi.packets()));
  const allHear = async (count, send) => {
    const expected = (await packets()).map((before) => before + count);

    await send();
    return async () => assert.deepEqual(await packets(), expected);
  };

  await machines[1].connect();
  await machines[2].connect();
  for (const [column, machine] of machines.entries()) pis.push(await startPi(t, machine, column));
  await machines[0].connect();

  // A daemon can join the sync universe's group only once the data has named it.
  let shown = picture(CANVAS, "first");
  await eventually(async () => {
    await stream.data(shown);
    const heard = await allHear(1, stream.sync);
    await allShow(shown);
    await heard();
  });

  // Holding ends 2.5 s after a sync, so a round that a busy machine drags out is played again.
  let round = 0;
  await eventually(async () => {
    const [held, next] = [shown, picture(CANVAS, `round ${round++}`)];

    await eventually(await allHear(1, stream.sync));
    shown = next;
    await eventually(await allHear(universesOf(next).length, () => stream.data(next)));
    await allShow(held);
  });
  await stream.sync();
  await eventually(() => allShow(shown));
});
