// Drives the release build to its worst cases. docs/internals/performance.md gives the peak that
// this prints.
import assert from "node:assert/strict";
import { createCipheriv } from "node:crypto";
import { test } from "node:test";

import { assertProblem, eventually, startDaemon, until } from "../support/index.js";
import { dotGif, flatJpeg, flatLossless, grayPng, webp } from "./samples.js";
import { connect, descriptorCount, head, memoryOf, MIB, ONE_CHIP, RELEASE_DAEMON } from "./wire.js";

const BOUND = 128e6;
const CROWD = 120;
const FONT = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf";
const ANIMATION = dotGif(256, 256, 64);
const ZEROS = Buffer.alloc(16 * MIB);
/** Pixels that do not compress. */
const SNOW = createCipheriv("aes-128-ctr", ZEROS.subarray(0, 16), ZEROS.subarray(0, 16)).update(
  ZEROS.subarray(0, 65536 * 4),
);
/** The largest tree that JSON may make, under a key that a layer passes over. */
const TREE = { fill: 1, name: Array(8000).fill({}) };

const NOTIFICATION = { text: "😀".repeat(4096), scroll: "never", seconds: 3600 };

const times = (count, action) => Promise.all(Array.from({ length: count }, (_, i) => action(i)));
const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;

/** 32 of the largest layers: all the animation and glyphs allowed, long texts, and pictures. */
async function fillCanvas(daemon) {
  const letters = String.fromCodePoint(...Array.from({ length: 64 }, (_, i) => 0x410 + i));
  const large = { text: letters.padEnd(4096, "я"), font: "large", size: 200, scroll: "never" };
  let count = 0;

  await daemon.put("/layers/animation?z=-1", ANIMATION);
  await until(async () => {
    const reply = await daemon.request("PUT", `/layers/${count++}`, large);
    return reply.status !== 200 && /glyphs of all texts/.test(reply.text);
  });
  for (count--; count < 31; count++) await daemon.put(`/layers/${count}?wait=true`, SNOW);
}

/** Every value and notification, each as large as it can be, and two of the largest messages. */
async function fillMessages(daemon) {
  const socket = await daemon.websocket();
  const accepts = async (...call) => assert.equal((await socket.call(...call)).status, 200);
  const template = "{0}".repeat(32);

  await times(256, (i) => accepts("PUT", `/values/${i}`, { value: "😀".repeat(256) }));
  for (let i = 0; i < 64; i++) await accepts("POST", `/notifications?id=${i}`, NOTIFICATION);
  await daemon.put("/show?put_up=behind&layer=back", SNOW);
  await accepts("PUT", "/show", { template, put_up: "in_front", scroll: "never" });
  await socket.close();
}

/** Holds a body that lacks its last byte, behind the largest head. Gives nothing if refused. */
async function holdUpload(t, daemon, size) {
  const wire = await connect(t, daemon);
  const headers = { "Content-Length": size, Expect: "100-continue" };
  const reply = await wire.ask("PUT", `/api/v1/frame?${"x".repeat(56_000)}`, headers);

  if (reply.status === 100) return wire.send(ZEROS.subarray(1, size)).then(() => wire);
  assertProblem(reply, 503, /64 MiB/);
  wire.socket.destroy();
  return undefined;
}

async function deafSocket(daemon, query, calls) {
  const client = await daemon.websocket(query);

  client.socket.pause();
  for (const call of calls) client.send(call);
  return client;
}

/** Waits until the daemon has done all that it can for clients that do not read. */
function settled(daemon) {
  let [last, since] = [-1, 0];

  return until(() => {
    const now = memoryOf(daemon, "VmRSS");
    if (Math.abs(now - last) > MIB) [last, since] = [now, performance.now()];
    return performance.now() - since > 300;
  });
}

/** What the loop makes for a moment, on top of whatever is held. Any may be refused. */
async function addTransients(daemon) {
  await daemon.request("PUT", "/layers/30?z=bad", TREE);
  await daemon.request("GET", "/frame?scale=8");
  await times(2, () => daemon.request("GET", "/scenes/plain/thumbnail"));
  await times(2, () => daemon.request("GET", "/scenes/full/thumbnail"));
  await daemon.request("POST", "/notifications?id=63", NOTIFICATION);
  await daemon.request("GET", "/notifications");
  assert.equal((await daemon.request("GET", "/settings")).status, 200);
}

/** Each gives the clients that it leaves connected. */
const LOADS = {
  async "uploads that never end"(t, daemon) {
    const wires = [];

    for (let size = 16 * MIB; size > 64 << 10;) {
      const wire = await holdUpload(t, daemon, size);

      if (wire) wires.push(wire);
      else size /= 2;
    }
    const small = await times(CROWD - wires.length, () => holdUpload(t, daemon, 16 << 10));
    return [...wires, ...small.filter(Boolean)];
  },

  async "images to decode"(t, daemon) {
    const files = [
      ANIMATION,
      flatJpeg(4032, 3024, 1),
      grayPng(3000, 3000, Buffer.alloc(3001 * 3000), 0),
      webp(flatLossless(2300, 2300, [9, 9, 9, 255])),
    ];
    const replies = await times(12, (i) =>
      daemon.request("PUT", "/layers/animation?z=-1&persist=true", files[i % files.length]),
    );

    assert.ok(replies.some(({ status }) => status === 200));
    await daemon.put("/layers/animation?z=-1", ANIMATION);
    return [];
  },

  async "watchers that do not read"(t, daemon) {
    const clients = await times(CROWD, () => deafSocket(daemon, "watch=frames,events", []));

    for (let z = 1; z < 6; z++) await daemon.patch("/layers/30?wait=true", { z });
    return clients;
  },

  "large replies that are not read"(t, daemon) {
    const calls = Array(8).fill({ id: 1, path: "/frame?format=rgb" });

    return times(CROWD, async (i) => {
      if (i % 12) return deafSocket(daemon, "", calls);

      const wire = await connect(t, daemon);
      wire.socket.pause();
      await wire.send(head("GET", "/api/v1/frame?format=rgb").repeat(40));
      return wire;
    });
  },

  async "calls that wait for a stalled bus"(t, daemon) {
    const id = Array(80).fill({});
    const put = JSON.stringify({ id, method: "PUT", path: "/layers/29?wait=true", body: TREE });
    const read = { id, path: "/chips/chip1/registers" };
    const wait = { id, path: `/frame?wait=true&format=rgb${"&".repeat(20_000)}` };

    await daemon.patch("/simulator/chips/chip1", { stalled: true });
    return times(CROWD, (i) =>
      deafSocket(daemon, "", [put, ...Array(8).fill(i % 2 ? read : wait)]),
    );
  },
};

test("the daemon stays under 128 MB, and gives the memory back", async (t) => {
  const config = { ...ONE_CHIP, canvas: { width: 256, height: 256 }, fonts: { large: FONT } };
  const daemon = await startDaemon(t, { config, command: RELEASE_DAEMON });
  const descriptors = descriptorCount(daemon);
  const plain = Array.from({ length: 32 }, (_, i) => ({ name: `${i}`, effect: "fire" }));

  await daemon.put("/scenes/plain", { layers: plain });
  for (let i = 0; i < 31; i++) await daemon.put(`/layers/${i}`, SNOW);
  await daemon.put("/layers/animation?z=-1", ANIMATION);
  await daemon.put("/scenes/full");
  // The layers are drawn before the messages hide them, or their bitmaps would not be resident.
  await fillCanvas(daemon);
  await fillMessages(daemon);
  // A still picture leaves the processor to the loads.
  await daemon.patch("/layers/animation", { visible: false });
  const resting = memoryOf(daemon, "VmRSS");

  for (const [name, load] of Object.entries(LOADS)) {
    const clients = await load(t, daemon);

    await settled(daemon);
    await addTransients(daemon);
    const peak = memoryOf(daemon, "VmHWM");
    t.diagnostic(`${name}: ${megabytes(memoryOf(daemon, "VmRSS"))}, peak ${megabytes(peak)}`);
    assert.ok(peak < BOUND, `${megabytes(peak)} after ${name}`);
    for (const { socket } of clients) socket.terminate ? socket.terminate() : socket.destroy();
    await eventually(() => assert.equal(descriptorCount(daemon), descriptors));
  }

  // Nothing has leaked from the budget.
  await daemon.patch("/simulator/chips/chip1", { stalled: false });
  await eventually(async () =>
    assert.equal((await daemon.request("POST", "/scenes/full/show")).status, 200),
  );
  for (const path of ["/layers", "/notifications", "/values"]) await daemon.delete(path);
  t.diagnostic(`a full canvas at rest: ${megabytes(resting)}`);
  await eventually(() => assert.ok(memoryOf(daemon, "VmRSS") < resting));
  for (const size of [16, 16, 16, 7.5]) assert.ok(await holdUpload(t, daemon, size * MIB));
});
