// 100 clients of every sort, while the chips fail. What each does is seeded; their timing is not.
import assert from "node:assert/strict";
import { test } from "node:test";

import { DAEMON, eventually, noise, startDaemon } from "../support/index.js";
import { picker } from "../support/random.js";
import { dotGif } from "./samples.js";
import { connect, descriptorCount, head, memoryOf, MIB, RELEASE_DAEMON, UPGRADE } from "./wire.js";

const CLIENTS = 100;
const PIXELS = 32 * 16;
const CHIPS = ["a", "b", "c", "d"];
const CONFIG = {
  settings: { gamma: 1 },
  buses: [0, 1].map((y) => ({
    device: `/dev/i2c-${y}`,
    hz: 400000,
    chips: [0, 1].map((x) => ({
      name: CHIPS[2 * y + x],
      model: "ET61128",
      address: 0x2a + x,
      x: 16 * x,
      y: 8 * y,
    })),
  })),
};
const CALLS = [
  ["GET", "/status"],
  ["GET", "/frame?scale=2&wait=true"],
  ["GET", "/chips/a/registers"],
  ["GET", "/scenes/soak/thumbnail"],
  ["POST", "/chips/d/test"],
  ["PUT", "/scenes/soak"],
  ["PUT", "/layers/text?wait=true", { text: "soaking wet", ttl: 1 }],
  ["PUT", "/layers/effect", { effect: "fire" }],
  ["PUT", "/layers/bad", { fill: "mauve-ish" }],
  ["PATCH", "/settings?wait=true", { brightness: 40 }],
  ["DELETE", "/layers/effect"],
];

/** A short websocket message, with a mask that changes nothing. */
const message = (text) =>
  Buffer.from(`\x81${String.fromCharCode(128 + text.length)}\0\0\0\0${text}`, "latin1");

/** Each plays its part, and gives its socket. */
const ROLES = [
  async function streamer({ daemon, pick }) {
    const client = await daemon.websocket(
      `ack=true&layer=${pick([..."stuvwxyz"])}&keep=${pick([true, false])}`,
    );

    for (let i = 0; i < 20; i++)
      client.send(pick([noise(PIXELS, i), noise(3 * PIXELS, i), dotGif(2, 2, 3), noise(7)]));
    assert.equal((await client.call("GET", "/settings")).status, 200);
    return client.socket;
  },

  async function watcher({ daemon, pick }) {
    const client = await daemon.websocket(`watch=events,${pick(["frames", "leds"])}`);

    assert.equal((await client.frame()).length, 3 * PIXELS);
    if (pick([true, false])) client.socket.pause();
    return client.socket;
  },

  async function caller({ daemon, pick }) {
    const client = await daemon.websocket();

    for (let i = 0; i < 2; i++) {
      const { status } = await client.call(...pick(CALLS));
      assert.ok([200, 204, 400, 404, 503].includes(status), `${status}`);
    }
    return client.socket;
  },

  async function staller({ t, daemon, pick }) {
    const wire = await connect(t, daemon);
    const upload = head("PUT", "/api/v1/frame", { "Content-Length": 100_000 }) + "some";

    await wire.send(pick(["", "GET /ap", upload]));
    return wire.socket;
  },

  async function quitter({ t, daemon, pick }) {
    const wire = await connect(t, daemon);
    const [method, path, body] = pick(CALLS);

    if (pick([true, false])) {
      await wire.ask("GET", "/api/v1/ws?watch=events", UPGRADE);
      await wire.send(
        Buffer.concat([
          message(JSON.stringify({ method, path, body })),
          message("cut off").subarray(0, 9),
        ]),
      );
    } else {
      const text = JSON.stringify(body) ?? "";
      await wire.send(head(method, `/api/v1${path}`, { "Content-Length": text.length }) + text);
    }
    return wire.socket[pick(["resetAndDestroy", "destroy", "end"])]();
  },
];

async function injectFaults(daemon, pick) {
  for (let i = 0; i < 4; i++) {
    const chip = `/simulator/chips/${pick(CHIPS)}`;
    const fault = pick(["unplugged", "unplugged", "stalled"]);

    await daemon.patch(chip, { [fault]: true });
    await daemon.put("/frame?z=200&wait=true", noise(PIXELS, i));
    await daemon.patch(chip, { [fault]: false });
    await daemon.post(`/simulator/chips/${pick(CHIPS)}/reset`);
  }
}

async function soak(t, daemon, round) {
  const descriptors = descriptorCount(daemon);
  const pick = picker(round);
  const clients = Array.from({ length: CLIENTS }, (_, i) =>
    ROLES[i % ROLES.length]({ t, daemon, pick: picker(round * CLIENTS + i) }),
  );
  const [, ...sockets] = await Promise.all([injectFaults(daemon, picker(-round)), ...clients]);

  for (const socket of sockets.filter(({ destroyed }) => !destroyed)) {
    socket.resume();
    socket[pick(socket.terminate ? ["terminate", "close"] : ["destroy", "end"])]();
  }
  await eventually(() => assert.ok(descriptorCount(daemon) <= descriptors));

  // A call whose client has gone is still carried out, so this may take a second try.
  await eventually(async () => {
    await daemon.delete("/layers");
    await daemon.patch("/settings", { brightness: 100 });
    await daemon.put("/frame?wait=true", noise(PIXELS, round));
    assert.deepEqual(await daemon.leds("gray"), noise(PIXELS, round));
  });
}

/** Gives the resident memory after each round. */
async function soakRounds(t, command, rounds) {
  const daemon = await startDaemon(t, { config: CONFIG, command });
  const descriptors = descriptorCount(daemon);
  const resident = [];

  for (let round = 1; round <= rounds; round++) {
    await soak(t, daemon, round);
    await eventually(() => assert.equal(descriptorCount(daemon), descriptors));
    resident.push(memoryOf(daemon, "RssAnon"));
  }
  await daemon.stop();
  return resident;
}

test("after a soak the picture is right, and the sanitizers have found nothing", async (t) => {
  await soakRounds(t, DAEMON, 2);
});

test("memory does not grow from round to round", async (t) => {
  const resident = await soakRounds(
    t,
    RELEASE_DAEMON,
    Number(process.env.LEDMATRIX_SOAK_ROUNDS ?? 6),
  );
  const early = Math.max(...resident.slice(0, resident.length >> 1));

  t.diagnostic(`kB after each round: ${resident.map((bytes) => bytes >> 10).join(" ")}`);
  // The heap takes ten rounds to find its size, so a long soak tells more than a short one.
  assert.ok(Math.min(...resident.slice(-2)) - early < 1.5 * MIB);
});
