// Notifications, live values and fades, by each way in. tests/unit/show/sign has their timing.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { test } from "node:test";

import { assertProblem, curl, noise, reloads, until } from "../support/index.js";
import { startBroker } from "../support/mosquitto.js";
import {
  awaitTurns,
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

const valueOf = async (daemon, name) => (await daemon.get(`/values/${name}`)).value;

test("notifications that come together are each seen, and end by themselves", async (t) => {
  const [daemon, shows] = await Promise.all([startStrip(t), startReference(t)]);
  const asRgb = (greys) => Buffer.from([...greys].flatMap((grey) => [grey, grey, grey]));
  const [one, two] = [await shows.picture({ text: "1" }), await shows.picture({ text: "2" })].map(
    asRgb,
  );
  const stream = await daemon.websocket("ack=true");

  stream.send(filled(9));
  await stream.event("shown");

  const watcher = await daemon.websocket("watch=leds");
  await Promise.all(
    ["1", "2"].map((text) => stream.call("POST", "/notifications", { text, seconds: 0.5 })),
  );
  await watcher.frame(one);
  await watcher.frame(two);
  await chipsShow(daemon, filled(9));
  assert.deepEqual(await daemon.get("/notifications"), []);
  assert.deepEqual(readdirSync(daemon.stateDir), []);
});

test("ledmatrixctl and MQTT queue them, and they outlast scenes and reloads", async (t) => {
  const broker = await startBroker(t);
  const [daemon, shows] = await Promise.all([startOnlineStrip(t, broker), startReference(t)]);
  const image = Buffer.concat([Buffer.from("P5 32 8 255\n"), noise(STRIP_PIXELS)]);

  await command(daemon, "notify", "Ding", "id=door", "seconds=600");
  await broker.publish("sign/set/notify", "{plain}\n");
  await broker.publish("sign/set/notify", { text: "JSON", color: "#f00" });
  await broker.publish("sign/set/notify?id=photo&seconds=600", image);
  await until(async () => (await daemon.get("/notifications")).length === 4);

  const queue = await daemon.get("/notifications");
  assert.deepEqual(
    queue.map(({ text, showing }) => `${text} ${showing}`),
    ["Ding true", "{plain} false", "JSON false", "undefined false"],
  );
  await showScene(daemon, { a: { fill: 5 } });
  assert.equal((await daemon.put("/frame", { fill: 6 })).hidden.by, "notification");
  await reloads(daemon, { ...STRIP, settings: { gamma: 1 } });
  await shows(daemon, { text: "Ding" });
  for (const { id } of queue.slice(0, 3).reverse()) await daemon.delete(`/notifications/${id}`);
  await chipsShow(daemon, noise(STRIP_PIXELS));
  await daemon.delete("/notifications");
  await chipsShow(daemon, filled(6));
});

test("a bad notification, or one too many, is refused by name", async (t) => {
  const daemon = await startStrip(t);
  const refuses = async (body, status, detail) =>
    assertProblem(await daemon.request("POST", "/notifications", body), status, detail);

  await refuses({ text: "a", ttl: 5 }, 400, /ttl: .*"seconds"/);
  await refuses({ text: "a", repeat: 0 }, 400, /repeat: .* from 1/);
  await refuses({ text: "a", id: "a/b" }, 400, /cannot name a notification/);
  await refuses({ text: "a", font: "absent" }, 400, /font: .*absent/);
  await refuses({ text: "a", urgnet: true }, 400, /did you mean "urgent"/);
  assert.deepEqual(await daemon.get("/notifications"), []);
  for (let i = 0; i < 64; i++) await daemon.post("/notifications", { fill: i + 1, seconds: 600 });
  await refuses({ text: "a" }, 409, /64 notifications/);
  await chipsShow(daemon, filled(1));
});

test("a playlist stays current from one curl, command or MQTT message a reading", async (t) => {
  const broker = await startBroker(t);
  const [daemon, shows] = await Promise.all([startOnlineStrip(t, broker), startReference(t)]);

  await play(daemon, 0.2, { a: { template: "{inside:0}°" } }, { a: { gauge: "battery" } });
  await shows(daemon, { text: "--°" });
  await curl(["-X", "PUT", "-d", "21.4", `${daemon.api}/values/inside`]);
  await shows(daemon, { text: "21°" });
  await broker.publish("sign/set/values/battery", "25");
  await shows(daemon, { fill: 255, width: 8 });
  await command(daemon, "value", "inside", "-3");
  await shows(daemon, { text: "-3°" });
  assert.equal(await command(daemon, "value"), "inside   -3\nbattery  25\n");

  // A gauge that was accepted does not put its scene out of the playlist.
  await broker.publish("sign/set/values/battery", "unavailable");
  await until(async () => (await command(daemon, "value", "battery")) === "unavailable\n");
  await awaitTurns(daemon, 2);
  assert.doesNotMatch(daemon.log, /skips/);
  await broker.publish("sign/set/values/inside", "");
  await shows(daemon, { text: "--°" });
});

test("a value wakes the sign's picture, and so does its expiry", async (t) => {
  const [daemon, shows] = await Promise.all([startStrip(t), startReference(t)]);

  await command(daemon, "template", "{v}");
  await daemon.put("/values/v", "{v}");
  await reloads(daemon, { ...STRIP, settings: { gamma: 1 }, name: "Another" });
  await shows(daemon, { text: "{v}" });
  await daemon.put("/values/v", { value: 7, ttl: 0.05 });
  await shows(daemon, { text: "--" });
  await daemon.put("/show", { text: "{v}" });
  await shows(daemon, { text: "{v}" });
});

test("a value is a number or a text, however it is sent", async (t) => {
  const daemon = await startStrip(t);
  const socket = await daemon.websocket();
  const bodies = [
    ["21.50\r\n", 21.5],
    ["\ufeff-4", -4],
    ["007", "007"],
    ["21,5", "21,5"],
    ['"quoted"', "quoted"],
    ['"half', '"half'],
    ["[1] {a}", "[1] {a}"],
    [{ value: "12" }, "12"],
    [{ value: 1e21 }, 1e21],
    [{ value: true }, "true"],
    [{ value: "" }, ""],
  ];

  for (const [body, value] of bodies) {
    assert.deepEqual(await daemon.put("/values/v", body), { name: "v", value, ttl: null });
  }
  for (const value of [3.5, "text"]) {
    assert.equal((await socket.call("PUT", "/values/v", value)).body.value, value);
  }
  await daemon.put("/values/v?value=5&ttl=600");
  assert.deepEqual(await daemon.get("/values"), [{ name: "v", value: 5, ttl: 600 }]);
  assert.deepEqual(readdirSync(daemon.stateDir), []);
});

test("a bad value, or one too many, is refused by name and changes nothing", async (t) => {
  const daemon = await startStrip(t);
  const mistakes = [
    ["0", undefined, 400, /value: is required/],
    ["0", '{"value": 21', 400, /invalid JSON/],
    ["0", '// now\n{"value": 21}', 400, /invalid JSON at line 1/],
    ["0", { value: [1] }, 400, /a number or a text/],
    ["0", { valeu: 1 }, 400, /did you mean "value"/],
    ["0", { value: 1, ttl: -1 }, 400, /ttl/],
    ["0", Buffer.from([0xff]), 400, /UTF-8/],
    ["0", "é".repeat(257), 400, /257 characters/],
    ["a%20b", "1", 400, /cannot name a value/],
    ["more", "1", 409, /"more": the limit is 256 values/],
  ];

  for (let i = 0; i < 256; i++) await daemon.put(`/values/${i}`, "word");
  for (const [name, body, status, detail] of mistakes) {
    assertProblem(await daemon.request("PUT", `/values/${name}`, body), status, detail);
  }
  assertProblem(await daemon.request("PUT", "/show", { graph: "0" }), 400, /"0" .* not a number/);
  assert.equal(await valueOf(daemon, "0"), "word");
  await daemon.delete("/values/1");
  await daemon.put("/values/more", "1");
  await daemon.delete("/values");
  assert.deepEqual(await daemon.get("/values"), []);
});

test("each kind of change fades on the chips, and wait=true waits for its end", async (t) => {
  const daemon = await startStrip(t, { settings: { gamma: 1, transition_ms: 500 } });
  const watcher = await daemon.websocket("watch=leds");
  const changes = [
    ["POST", "/scenes/lamp/show", undefined, 0, 255],
    ["PUT", "/show", { fill: 20 }, 255, 20],
    ["DELETE", "/show", undefined, 20, 255],
    ["PATCH", "/settings", { brightness: 20 }, 255, 51],
    ["PATCH", "/settings", { on: false }, 51, 0],
    ["PATCH", "/settings", { on: true, brightness: 100 }, 0, 255],
    ["POST", "/notifications", { fill: 9, seconds: 600 }, 255, 9],
  ];

  await daemon.put("/scenes/lamp", { layers: { a: { fill: 255 } } });
  for (const [method, path, body, from, to] of changes) {
    watcher.messages.length = 0;
    await daemon.request(method, `${path}?wait=true`, body);
    assert.deepEqual(await daemon.leds("gray"), filled(to), path);
    await watcher.next((leds) => (leds[0] - from) * (to - leds[0]) > 0, `a step of ${path}`);
  }
});

test("ledmatrixctl waits for a fade that is longer than its time-out", async (t) => {
  const daemon = await startStrip(t, { layers: { lamp: { fill: 255 } } });

  await command(daemon, "--timeout=3", "set", "brightness=20", "transition_ms=3100");
  assert.deepEqual(await daemon.leds("gray"), filled(51));
});

test("a fade holds up no stream or frame, and a request may have its own", async (t) => {
  const daemon = await startStrip(t);

  await command(daemon, "set", "transition_ms=60000");
  await daemon.put("/show?transition_ms=0&wait=true", { fill: 200 });
  await daemon.patch("/settings?transition_ms=0&wait=true", { brightness: 50 });
  assert.deepEqual(await daemon.leds("gray"), filled(100));
  await daemon.patch("/settings?transition_ms=0&wait=true&brightness=100");
  assert.equal((await daemon.get("/settings")).transition_ms, 60000);

  // The test's deadline is shorter than this fade, and one client leaves while it waits.
  const stream = await daemon.websocket("ack=true");
  stream.send({ method: "PUT", path: "/show?wait=true", body: { fill: 0 } });
  await until(async () => (await daemon.get("/show")).fill === "#000000");
  await daemon.put("/frame?wait=true", noise(STRIP_PIXELS, 1));
  assert.deepEqual(await daemon.leds("gray"), noise(STRIP_PIXELS, 1));
  await stream.close();

  const second = await daemon.websocket("ack=true");
  second.send(noise(STRIP_PIXELS));
  await second.event("shown");
  assert.deepEqual(await daemon.leds("gray"), noise(STRIP_PIXELS));
});
