import assert from "node:assert/strict";
import { test } from "node:test";

import { eventually, startPanel, until } from "../support/index.js";
import { grain, putOff, SLOW } from "./slow-bus.js";

/** Sends frames until `condition` holds, and gives the number of the last. */
async function flood(socket, condition, first = 1) {
  let number = first - 1;

  await until(() => {
    socket.send(grain(++number));
    return condition(number);
  }, `a flood to bring about ${condition}`);
  return number;
}

test("a flood has small changes put off, says so, and ends exact", async (t) => {
  const daemon = await startPanel(t, SLOW);
  const socket = await daemon.websocket();
  const metric = async (name) =>
    Number(`${await daemon.get("/metrics")}`.match(`ledmatrixd_bus_put_off_${name}{.*} (.*)`)[1]);

  assert.deepEqual(await putOff(daemon), { frames: 0, leds: 0, steps: 0 });
  let last = await flood(socket, async () => {
    const { frames, leds, steps } = await putOff(daemon);

    assert.ok(steps <= 8);
    return frames > 3 && leds > 0 && steps > 0;
  });
  for (const name of ["frames_total", "leds", "steps"]) {
    last = await flood(socket, async () => (await metric(name)) > 0, last + 1);
  }

  await eventually(async () => {
    const { frames } = await daemon.get("/status");
    assert.deepEqual([frames.received, frames.shown], [last, frames.rendered]);
  });
  assert.deepEqual(await daemon.get("/frame?source=leds&format=gray"), grain(last));
  assert.equal((await putOff(daemon)).leds, 0);
});

test("a frame that is waited for is exact, in the midst of another sender's flood", async (t) => {
  const daemon = await startPanel(t, SLOW);
  const socket = await daemon.websocket();
  const acked = await daemon.websocket("ack=true&layer=acked&z=200&height=1");
  let last = 0;

  for (let round = 1; round <= 4; round++) {
    const before = (await putOff(daemon)).frames;
    const row = Buffer.alloc(16, 220 + round);
    let leds;

    last = await flood(socket, async () => (await putOff(daemon)).frames > before + 2, last + 1);
    if (round % 2) acked.send(row);
    const shown = (
      round % 2
        ? acked.event("shown")
        : daemon.put(`/layers/row?wait=true`, { fill: row[0], y: 1, height: 1, z: 200 })
    ).then(async () => (leds = await daemon.get("/frame?source=leds&format=gray")));

    last = await flood(socket, () => leds, last + 1);
    await shown;
    assert.deepEqual(round % 2 ? leds.subarray(0, 16) : leds.subarray(16, 32), row);
  }
});

test('nothing is put off with "exact", or for a sender with ack=true', async (t) => {
  for (const [query, exact] of [
    ["", true],
    ["ack=true", false],
    ["ack", false],
  ]) {
    const daemon = await startPanel(t, SLOW);
    const socket = await daemon.websocket(query);

    assert.equal((await daemon.patch("/settings", { exact })).exact, exact);
    await flood(socket, async () => (await daemon.get("/status")).buses[0].frames > 10);
    assert.equal((await putOff(daemon)).frames, 0);
  }
});

test("ack=loose lets changes be put off, but not those of the last frame", async (t) => {
  const daemon = await startPanel(t, SLOW);
  const socket = await daemon.websocket("ack=loose");
  const last = await flood(
    socket,
    async () => (await putOff(daemon)).frames > 5 && socket.messages.length > 5,
  );

  await socket.next((message) => message.frame === last);
  assert.deepEqual(await daemon.get("/frame?source=leds&format=gray"), grain(last));
  await assert.rejects(daemon.websocket("ack=soon"), /true, false or \\"loose/);
});
