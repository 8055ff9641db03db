import assert from "node:assert/strict";
import { test } from "node:test";

import { eventually, layerNames, noise, PANEL_PIXELS, until } from "../support/index.js";
import { startBroker, startOnlineSign } from "../support/mosquitto.js";

async function startAll(t) {
  const broker = await startBroker(t);
  const daemon = await startOnlineSign(t, broker);
  const heard = await broker.subscribe("sign/reply", "sign/error", "sign/state/#");

  return { broker, daemon, heard };
}

const shows = (daemon, pixels) =>
  eventually(async () => assert.deepEqual(await daemon.leds("gray"), pixels));
const hasLayers = (daemon, names) =>
  eventually(async () => assert.deepEqual(await layerNames(daemon), names));
const filled = (level) => Buffer.alloc(PANEL_PIXELS, level);

test("a call is answered, and a change shows in the retained state", async (t) => {
  const { broker, daemon, heard } = await startAll(t);
  const call = { id: "a", method: "PATCH", path: "/settings", body: { brightness: 40 } };

  await broker.publish("sign/call", call);
  const reply = await heard.json("sign/reply");
  assert.deepEqual(reply, { id: "a", status: 200, body: await daemon.get("/settings") });
  assert.equal(reply.body.brightness, 40);
  await heard.sees("sign/state/settings", reply.body);

  const { messages } = await broker.subscribe("sign/state/settings");
  assert.deepEqual([messages[0].retained, JSON.parse(messages[0].text)], [true, reply.body]);
});

test("a layer is JSON, raw pixels or an image, and an empty payload removes it", async (t) => {
  const { broker, daemon, heard } = await startAll(t);
  const [raw, image] = [noise(PANEL_PIXELS, 1), noise(PANEL_PIXELS, 2)];

  await broker.publish("sign/set/layers/a", { fill: 9 });
  await shows(daemon, filled(9));
  await broker.publish("sign/set/layers/a", raw);
  await shows(daemon, raw);
  await broker.publish(
    "sign/set/layers/a?z=5",
    Buffer.concat([Buffer.from("P5 16 8 255\n"), image]),
  );
  await shows(daemon, image);

  const { z, sender } = await daemon.get("/layers/a");
  assert.deepEqual([z, sender], [5, "MQTT"]);
  await broker.publish("sign/set/layers/absent", "");
  await broker.publish("sign/set/layers/a", "");
  await shows(daemon, filled(0));
  assert.deepEqual(heard.texts("sign/error"), []);
});

test("a new text keeps the look of the old one, and stays above the effect", async (t) => {
  const { broker, daemon, heard } = await startAll(t);

  await broker.publish("sign/set/text", "one");
  await broker.publish("sign/set/effect", "plasma\n");
  await hasLayers(daemon, ["effect", "text"]);
  await daemon.patch("/layers/text", { color: "#ff0000" });
  await broker.publish("sign/set/text", '{"21 °C"');
  await heard.sees("sign/state/content", { text: '{"21 °C"', effect: "plasma", scene: null });
  assert.equal((await daemon.get("/layers/text")).color, "#ff0000");
});

test("commands keep their order, though some wait for the disk", async (t) => {
  const { broker, heard } = await startAll(t);
  const calls = Array.from({ length: 10 }, (_, id) => [
    { id, method: "PUT", path: "/layers/a", body: { fill: 1, x: id, persist: true } },
    { id, path: "/layers/a" },
  ]).flat();

  await broker.publish("sign/call", calls.map((call) => `${JSON.stringify(call)}\n`).join(""), {
    lines: true,
  });
  for (const [index, { id }] of calls.entries()) {
    const reply = await heard.json("sign/reply", index);
    assert.deepEqual([reply.id, reply.body.x], [id, id]);
  }
});

test("one message to a group reaches each of its signs, and no other", async (t) => {
  const broker = await startBroker(t);
  const [left, right, other] = await Promise.all([
    startOnlineSign(t, broker, { topic: "wall/left", group: "wall" }),
    startOnlineSign(t, broker, { topic: "wall/right", group: ["all", "wall"] }),
    startOnlineSign(t, broker, { topic: "other", group: "all" }),
  ]);
  const heard = await broker.subscribe("#");

  await broker.publish("wall/set/layers/a", { fill: 50 });
  await shows(left, filled(50));
  await shows(right, filled(50));
  await broker.publish("all/call", { path: "/layers" });
  assert.equal((await heard.json("wall/right/reply")).body.length, 1);
  assert.deepEqual((await heard.json("other/reply")).body, []);
  assert.deepEqual(await other.leds("gray"), filled(0));
});

test("a retained command is not replayed, and the error says so", async (t) => {
  const broker = await startBroker(t);
  const heard = await broker.subscribe("sign/error");

  await broker.publish("sign/set/settings", { on: false }, { retain: true });
  const daemon = await startOnlineSign(t, broker);
  assert.match((await heard.json("sign/error")).detail, /retained command/);
  assert.equal((await daemon.get("/settings")).on, true);

  await broker.publish("sign/set/settings", { brightness: 5 }, { retain: true });
  await until(async () => (await daemon.get("/settings")).brightness === 5);
});

test("a bad payload gets an error, changes nothing and is not logged", async (t) => {
  const { broker, daemon, heard } = await startAll(t);
  const mistakes = [
    ["set/settings", "ON", 400, /invalid JSON/],
    ["set/settings", { on: false, brightness: 101 }, 400, /brightness/],
    ["set/brightness", "5", 404, /use set\/settings/],
    ["set/layers/", "", 400, /cannot name a layer/],
    ["set/layers/a/b", { fill: 1 }, 400, /cannot name a layer/],
    ["set/layers/a", "12345", 400, /5 bytes/],
    ["set/layers/a", Buffer.alloc((1 << 20) + 1), 413, /limit is 1 MiB/],
    ["set/text", Buffer.from([0x41, 0xff]), 400, /UTF-8/],
    ["set/text", "a".repeat(4097), 400, /limit is 4096/],
    ["set/effect", "plasm", 400, /plasma/],
    ["set/scene", "absent", 404, /absent/],
    ["set/scene", "../layers", 400, /cannot name a scene/],
    ["call", "[1]", 400, /a call is an object/],
    ["call", { id: 7, path: "/absent" }, 404, /no route/],
  ];

  await daemon.put("/layers/a?wait=true", { fill: 9 });
  const log = daemon.log;
  // This one the broker must keep back.
  await broker.publish("sign/set/layers/a", Buffer.alloc(3 << 20));
  for (const [index, [topic, payload, status, detail]] of mistakes.entries()) {
    await broker.publish(`sign/${topic}`, payload);

    const error = await heard.json("sign/error", index);
    assert.deepEqual([error.topic, error.status], [`sign/${topic}`, status], error.detail);
    assert.match(error.detail, detail);
  }
  assert.equal((await heard.json("sign/reply", 1)).id, 7);
  assert.deepEqual(await layerNames(daemon), ["a"]);
  assert.deepEqual(await daemon.leds("gray"), filled(9));
  assert.equal(daemon.log, log);
});
