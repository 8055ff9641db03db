// Who wins on the sign. tests/browser/ways-in.test.js has every pair of the ways in.
import assert from "node:assert/strict";
import { test } from "node:test";

import { ctl } from "../support/ctl.js";
import { assertProblem, layerNames, noise, until } from "../support/index.js";
import { startBroker } from "../support/mosquitto.js";
import {
  awaitTurns,
  chipsShow,
  command,
  filled,
  LONG,
  play,
  showScene,
  startOnlineStrip,
  startReference,
  startStrip,
  STRIP_PIXELS,
} from "./strip.js";

const HI = { text: "Hi" };
const STILL_EFFECT = { effect: "plasma", speed: 0 };

const start = (t, config) => Promise.all([startStrip(t, config), startReference(t)]);
const hiddenBy = ({ hidden }) => hidden && [hidden.by, hidden.name];

test("any content goes up on black, and is taken down again", async (t) => {
  const [daemon, shows] = await start(t, { layers: { wall: { fill: 40, z: 500 } } });
  const dot = Buffer.from("P2 1 1 255 200\n");

  for (const body of [HI, STILL_EFFECT, { fill: 9, width: 3 }, noise(STRIP_PIXELS), dot]) {
    const reply = await daemon.post("/show", body);

    await shows(daemon, body);
    assert.deepEqual({ ...(await daemon.get("/show")), fps: 0 }, { ...reply, fps: 0 });
    await daemon.put("/show", await daemon.get("/show"));
    await shows(daemon, body);
  }
  assert.deepEqual(await layerNames(daemon), ["wall", "message"]);
  for (let i = 0; i < 2; i++) await daemon.delete("/show");
  await chipsShow(daemon, filled(40));
});

test("a command's text lies over a picture, but never over other words", async (t) => {
  const [daemon, shows] = await start(t);
  const corner = { text: "1", x: 27, width: 5 };

  await showScene(daemon, { back: { ...STILL_EFFECT, z: 7 }, time: { clock: "%H:%M", z: 9 } });
  await command(daemon, "text", "Hi");
  await shows(daemon, STILL_EFFECT, HI);

  await daemon.put("/show", noise(STRIP_PIXELS));
  await command(daemon, "text", "Hi");
  await shows(daemon, noise(STRIP_PIXELS), HI);
  assert.equal((await daemon.get("/show")).behind.type, "pixels");
  await command(daemon, "effect", "plasma", "speed=0");
  await shows(daemon, STILL_EFFECT);

  await showScene(daemon, { back: { fill: 40 }, corner });
  await command(daemon, "clock", "%%", "width=20");
  await shows(daemon, { fill: 40 }, corner, { text: "%", width: 20 });

  await showScene(daemon, { lamp: { fill: 255 } });
  await command(daemon, "text", "Hi");
  await shows(daemon, HI);
  await command(daemon, "text", "Hi", "color=000000");
  await shows(daemon, { fill: 255 }, { ...HI, color: 0 });
});

test("an effect from MQTT keeps the text from MQTT, and no other", async (t) => {
  const broker = await startBroker(t);
  const daemon = await startOnlineStrip(t, broker, { layers: { text: { text: "-", x: 8, z: 4 } } });
  const namesBecome = (names) => until(async () => `${await layerNames(daemon)}` === names);

  await command(daemon, "text", "Hi");
  await broker.publish("sign/set/effect", "fire");
  await namesBecome("text,effect");
  await broker.publish("sign/set/text", "Yo");
  await broker.publish("sign/set/effect", "rain");
  await until(async () => (await daemon.get("/show")).behind?.effect === "rain");

  const { text, x, pause, persist } = await daemon.get("/show");
  assert.deepEqual([text, x, pause, persist], ["Yo", 8, 1, true]);
});

test("it stays through the turns, and goes when a scene or the playlist is started", async (t) => {
  const [daemon, shows] = await start(t);
  const entries = [{ scene: "s1", seconds: 60 }];
  const starts = [
    () => daemon.patch("/playlist", { running: true }),
    () => daemon.post("/scenes/s0/show"),
    () => daemon.put("/playlist", { entries }),
    () => daemon.put("/schedule", { rules: [{ time: "00:00", playlist: true }] }),
  ];

  await play(daemon, 0.1, { a: { fill: 10 } }, { a: { fill: 10, z: 300 } });
  await daemon.put("/show", HI);
  await awaitTurns(daemon, 3);
  await daemon.patch("/playlist", { entries });
  await daemon.patch("/playlist", { running: false });
  assertProblem(await daemon.request("POST", "/scenes/absent/show"), 404, /absent/);
  for (const startIt of starts) {
    await shows(daemon, HI);
    await startIt();
    await chipsShow(daemon, filled(10));
    await daemon.put("/show", HI);
  }
});

test("a rule of the schedule that shows a scene takes it down", async (t) => {
  const daemon = await startStrip(t);

  await daemon.put("/scenes/night", { layers: { a: { fill: 200 } }, brightness: 10 });
  await daemon.put("/show", HI);
  await daemon.put("/schedule", { rules: [{ time: "00:00", scene: "night", brightness: 100 }] });
  await chipsShow(daemon, filled(200));
});

test("a stream lies over it, and gives it back", async (t) => {
  const [daemon, shows] = await start(t);
  const stream = await daemon.websocket("layer=live&ack=true&keep=true");

  stream.send(filled(7));
  await stream.event("shown");
  assert.deepEqual(hiddenBy(await daemon.put("/show", HI)), ["stream", "live"]);
  await chipsShow(daemon, filled(7));
  await stream.close();
  await until(async () => !(await daemon.get("/layers/live")).stream);

  // The picture that a stream has left behind is not in the way for ever.
  await daemon.put("/show", HI);
  await shows(daemon, HI);
});

test("a program's layers keep their z, unless they would spoil what is put up", async (t) => {
  const [daemon, shows] = await start(t);
  const badge = { fill: 90, width: 2, height: 2, z: 1 };
  const clock = { clock: "%%", z: 2 };

  await daemon.put("/layers/badge", badge);
  await daemon.put("/layers/clock", clock);
  await command(daemon, "effect", "plasma", "speed=0");
  await shows(daemon, STILL_EFFECT, badge, clock);
  await daemon.put("/layers/slab", { fill: 30, z: 0 });
  await shows(daemon, { fill: 30 }, badge, clock);

  await daemon.put("/show?layer=frame", HI);
  await shows(daemon, HI, badge);
  assert.deepEqual(hiddenBy(await daemon.put("/layers/slab", { fill: 31 })), ["message", "frame"]);
  await shows(daemon, HI, badge);
  assert.equal((await daemon.patch("/layers/slab", { z: 3 })).hidden, undefined);
  await chipsShow(daemon, filled(31));

  await daemon.put("/layers/slab", { fill: 32, z: 101 });
  assert.deepEqual(hiddenBy(await daemon.put("/show", HI)), ["layer", "slab"]);
});

test("a layer of its name replaces it, and a z of its own makes it a layer", async (t) => {
  const [daemon, shows] = await start(t);

  await daemon.put("/frame", { fill: 5, persist: true });
  await command(daemon, "text", "Hi");
  assert.equal((await daemon.patch("/layers/frame", { text: "Yo" })).put_up, "in_front");
  await shows(daemon, { text: "Yo" });
  await daemon.put("/frame", { fill: 6 });
  assert.deepEqual(await daemon.get("/show"), {});

  await command(daemon, "text", "Hi");
  assert.match(await command(daemon, "status"), /^The text "frame" is put up/m);
  await command(daemon, "takedown");
  assert.deepEqual(await layerNames(daemon), []);

  await command(daemon, "text", "Hi");
  const { put_up, persist } = await daemon.patch("/layers/frame", { z: 4 });
  assert.deepEqual([put_up, persist, await daemon.get("/show")], [undefined, false, {}]);
  await shows(daemon, HI);
});

test("ledmatrixctl warns of what cannot be seen, and still succeeds", async (t) => {
  const daemon = await startStrip(t);
  const warns = async (args, pattern, input) => {
    const { status, stderr } = await ctl(daemon.url, args, { input });

    assert.equal(status, 0);
    assert.match(stderr, pattern);
  };

  await warns(["text", "Hi"], /^$/);
  await warns(["text", "Yo", "layer=low", "z=-1"], /^warning: .*put up as "frame".*\n$/);
  await daemon.put("/layers/left", { fill: 1, z: 5, width: 16 });
  await warns(["effect", "fire", "z=1"], /^$/);
  await daemon.put("/layers/right", { fill: 1, z: 5, x: 16 });
  await warns(["effect", "fire", "z=1"], /the layer "right", at z 5/);
  await daemon.patch("/settings", { brightness: 0 });
  await warns(["clock"], /brightness is 0/);
  await daemon.patch("/settings", { on: false });
  await command(daemon, "scene", "save", "a");
  for (const args of ["text Hi", "notify Hi", "scene show a", "clock color=f00"]) {
    await warns(args.split(" "), /the sign is off/);
  }
  await warns(["stream", "--format=gray"], /the sign is off/, filled(1));
  await warns(["notify", "Hi", "wake=true"], /^$/);
});

test("a new long text starts at its start and rests; the same one carries on", async (t) => {
  const [daemon, shows] = await start(t);
  const atStart = (text) => shows.picture({ text, speed: 0.1 });
  const [first, second] = [await atStart(LONG), await atStart(`2 ${LONG}`)];
  // Nothing moves after this, so that the picture can be compared.
  const frozen = { speed: 0.1, pause: 0 };

  assert.equal((await daemon.put("/show", { text: LONG, speed: 5 })).pause, 1);
  await until(async () => !(await daemon.canvas("gray")).equals(first));
  await daemon.put("/show", { text: LONG, ...frozen });
  assert.notDeepEqual(await daemon.canvas("gray"), first);
  await daemon.patch("/layers/message", { text: `2 ${LONG}` });
  assert.notDeepEqual(await daemon.canvas("gray"), second);
  await daemon.put("/show", { text: LONG, ...frozen });
  assert.deepEqual(await daemon.canvas("gray"), first);
  assert.equal((await daemon.put("/frame", { text: LONG })).pause, 0);
});

test("a refused message changes nothing", async (t) => {
  const [daemon, shows] = await start(t);
  const mistakes = [
    ["PUT", "/show", {}, 400, /no content/],
    ["PUT", "/show", { ...HI, put_up: "top" }, 400, /put_up: must be "alone"/],
    ["PUT", "/show", { ...HI, layer: "../a" }, 400, /cannot name a layer/],
    ["PUT", "/show", { ...HI, layer: [5] }, 400, /layer: must be a text/],
    ["PUT", "/show?transition_ms=-1", HI, 400, /transition_ms: .* 0 to 60000/],
    ["PUT", "/show", { template: "{a" }, 400, /template: .* not closed/],
    ["PUT", "/show", { type: "image", picture: "0".repeat(24) }, 400, /picture .* missing/],
    ["PATCH", "/show?layer=absent", { x: 9 }, 400, /no content/],
    ["PATCH", "/show", { layer: "absent" }, 400, /in the query/],
  ];

  assertProblem(await daemon.request("PATCH", "/show", HI), 404, /nothing is put up/);
  await daemon.put("/show", { text: "Yo" });
  for (const [method, path, body, status, detail] of mistakes) {
    assertProblem(await daemon.request(method, path, body), status, detail);
  }
  await shows(daemon, { text: "Yo" });
});

test("the same animation, sent again and again, plays on", async (t) => {
  const daemon = await startStrip(t);
  const frames = [1, 2, 3].map((i) => [
    0x21,
    0xf9,
    4,
    0,
    30,
    0,
    0,
    0,
    0x2c,
    0,
    0,
    0,
    0,
    1,
    0,
    1,
    0,
    0,
    2,
    2,
    0x44 + 8 * i,
    1,
    0,
  ]);
  const palette = [0, 10, 20, 30].flatMap((grey) => [grey, grey, grey]);
  const gif = Buffer.from([
    ...Buffer.from("GIF89a"),
    1,
    0,
    1,
    0,
    0x81,
    0,
    0,
    ...palette,
    ...frames.flat(),
    0x3b,
  ]);
  const stream = await daemon.websocket("fit=stretch");
  const senders = [
    () => daemon.put("/show?fit=stretch", gif),
    () => daemon.put("/frame?fit=stretch", gif),
    () => stream.send(gif),
  ];

  for (const send of senders) {
    await daemon.delete("/layers");
    await until(async () => {
      await send();
      return (await daemon.canvas("gray"))[0] === 30;
    });
  }
});
