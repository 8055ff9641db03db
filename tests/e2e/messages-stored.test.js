// What was put up, over restarts and reloads, and on a disk that must be spared or has failed.
import assert from "node:assert/strict";
import { readdirSync, readFileSync, watch, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import {
  assertProblem,
  atEnd,
  layerNames,
  noise,
  reloads,
  restart,
  until,
} from "../support/index.js";
import { startBroker } from "../support/mosquitto.js";
import {
  chipsShow,
  command,
  filled,
  play,
  showScene,
  startOnlineStrip,
  startReference,
  startStrip,
  STRIP,
  STRIP_PIXELS,
} from "./strip.js";

const fileOf = (daemon) => join(daemon.stateDir, "messages.json");
const reboot = (t, daemon) => restart(t, daemon, STRIP);

/** One read, since the daemon may remove the file between a check and a read. */
function onDisk(daemon) {
  try {
    return JSON.parse(readFileSync(fileOf(daemon))).layers;
  } catch (error) {
    if (error.code === "ENOENT") return [];
    throw error;
  }
}

test("it is back after a power cut, over the scene that it can still give back", async (t) => {
  let daemon = await startStrip(t);

  await showScene(daemon, { message: { fill: 20, persist: true }, top: { fill: 21, z: 9, x: 99 } });
  await daemon.put("/show", noise(STRIP_PIXELS));
  daemon = await reboot(t, daemon);
  await chipsShow(daemon, noise(STRIP_PIXELS));
  await daemon.delete("/show");
  await chipsShow(daemon, filled(20));
  assert.deepEqual(readdirSync(join(daemon.stateDir, "pictures")), []);
  await chipsShow(await reboot(t, daemon), filled(20));
});

test("it is back over a playlist, and stays away after a scene was shown", async (t) => {
  let daemon = await startStrip(t);

  await play(daemon, 0.1, { a: { fill: 1 } }, { a: { fill: 2 } });
  await daemon.put("/show", { fill: 9 });
  daemon = await reboot(t, daemon);
  await chipsShow(daemon, filled(9));
  assert.equal((await daemon.get("/playlist")).running, true);
  await daemon.post("/scenes/s0/show");
  await chipsShow(await reboot(t, daemon), filled(1));
});

test("persist=false, a ttl that ran out and a stream of its name keep it away", async (t) => {
  let daemon = await startStrip(t);
  const endings = [
    () => daemon.put("/show?persist=false", { fill: 1 }),
    () => daemon.patch("/layers/frame", { ttl: 0.001 }),
    async () => (await daemon.websocket("layer=frame")).send(filled(1)),
  ];

  for (const end of endings) {
    await command(daemon, "text", "Hi");
    assert.equal(onDisk(daemon)[0].text, "Hi");
    await end();
    await until(() => onDisk(daemon).length === 0);
    daemon = await reboot(t, daemon);
    assert.deepEqual(await layerNames(daemon), []);
  }
});

test("persistent layers lie over or beneath it as they did", async (t) => {
  let daemon = await startStrip(t);

  await daemon.put("/layers/early", { fill: 1, z: 5, persist: true });
  await daemon.put("/show", { fill: 2 });
  await daemon.put("/layers/late", { fill: 3, persist: true });
  daemon = await reboot(t, daemon);
  assert.deepEqual(await layerNames(daemon), ["early", "message", "late"]);
  await reloads(daemon, { ...STRIP, name: "Another" });
  assert.deepEqual(await layerNames(daemon), ["early", "message", "late"]);
  await daemon.patch("/layers/early", { z: 6 });
  await until(() => onDisk(daemon)[0].covers.length === 0);
  assert.deepEqual(await layerNames(await reboot(t, daemon)), ["message", "late", "early"]);
});

test("a text and an effect from MQTT are kept", async (t) => {
  const broker = await startBroker(t);
  const daemon = await startOnlineStrip(t, broker);

  await broker.publish("sign/set/text", "Hi");
  await broker.publish("sign/set/effect", "fire");
  await until(() => onDisk(daemon).length === 2);

  const { text, behind } = await (await reboot(t, daemon)).get("/show");
  assert.deepEqual([text, behind.effect], ["Hi", "fire"]);
});

test("a ticker is seldom written, yet its last text is kept", async (t) => {
  let daemon = await startStrip(t);
  const written = [];
  const watcher = watch(daemon.stateDir, (_, name) => written.push(name));
  const socket = await daemon.websocket();
  const tick = (last) =>
    Promise.all(
      Array.from({ length: 100 }, (_, i) =>
        socket.call("PUT", "/show", { text: `${last - 99 + i}` }),
      ),
    );

  atEnd(t, () => watcher.close());
  await tick(100);
  await until(() => onDisk(daemon)[0]?.text === "100");
  await tick(200);
  await daemon.stop();
  writeFileSync(join(daemon.stateDir, "end"), "");
  await until(() => written.includes("end"));
  // Two at once, one when it was calm, perhaps one at once after that, and one at the stop.
  assert.match(`${written.filter((name) => name === "messages.json").length}`, /^[45]$/);

  daemon = await startStrip(t, {}, { stateDir: daemon.stateDir });
  assert.equal((await daemon.get("/show")).text, "200");
});

test("a disk that fails refuses only a message that asks to persist", async (t) => {
  const daemon = await startStrip(t, {}, { stateDir: "/dev/null/state" });

  await daemon.put("/show", { fill: 1 });
  assert.match((await daemon.get("/status")).storage_problems[0], /state/);
  assertProblem(await daemon.request("PUT", "/show", { fill: 2, persist: true }), 507, /state/);
  await chipsShow(daemon, filled(1));
  await daemon.delete("/show");
  await chipsShow(daemon, filled(0));
});

test("a damaged message costs only itself, and its file is kept", async (t) => {
  const [daemon, shows] = await Promise.all([startStrip(t), startReference(t)]);

  await daemon.put("/show", { effect: "fire" });
  await command(daemon, "text", "Hi");
  writeFileSync(fileOf(daemon), `${readFileSync(fileOf(daemon))}`.replace('"alone"', '"aloft"'));

  const again = await reboot(t, daemon);
  await shows(again, { text: "Hi" });
  assert.match((await again.get("/status")).storage_problems[0], /put_up.*damaged-1/);
  await until(() => onDisk(again).length === 1);
});
