import assert from "node:assert/strict";
import { test } from "node:test";

import { assertFails, ctl, ctlOutput } from "../support/ctl.js";
import { PANEL_PIXELS, startPanel } from "../support/index.js";

async function startLamp(t) {
  const daemon = await startPanel(t, { layers: { lamp: { fill: 255 } } });

  return {
    daemon,
    say: (line) => ctlOutput(daemon.url, line.split(" ")),
    attempt: (line) => ctl(daemon.url, line.split(" ")),
  };
}

test("on, off and toggle light and darken the LEDs", async (t) => {
  const { daemon, say } = await startLamp(t);
  const steps = [
    ["off", 0],
    ["off", 0],
    ["ON", 255],
    ["toggle", 0],
    ["toggle --transition-ms 50ms", 255],
    ["set off", 0],
    ["set on", 255],
    ["on=no", 0],
    ["set --on", 255],
    ["set --on off", 0],
  ];

  for (const [line, grey] of steps) {
    await say(line);
    assert.deepEqual(await daemon.leds("gray"), Buffer.alloc(PANEL_PIXELS, grey), line);
  }
  assert.equal((await daemon.get("/settings")).transition_ms, 0);
});

test("brightness is a level or a step, however it is written", async (t) => {
  const { daemon, say } = await startLamp(t);
  const steps = [
    ["brightness 50", 50],
    ["brightness +10", 60],
    ["brightness -20%", 40],
    ["brightness=+10", 50],
    ["set brightness=+10", 60],
    ["set brightness -2.5", 57.5],
    ["--brightness +0.5", 58],
    ["brightness +90", 100],
    ["brightness=-150", 0],
    ["brightness 25%", 25],
    ["brightness=30", 30],
    ["set brightness 50", 50],
  ];

  for (const [line, level] of steps) {
    await say(line);
    assert.equal((await daemon.get("/settings")).brightness, level, line);
  }
  assert.ok((await daemon.leds("gray")).every((grey) => Math.abs(grey - 127.5) < 2));
  assert.equal(await say("brightness"), "50\n");
  assert.equal(await say("brightness +1"), "51\n");
  assert.equal(JSON.parse(await say("brightness --json")).brightness, 51);
});

test("a setting is set and printed by its name", async (t) => {
  const { daemon, say } = await startLamp(t);

  await say("gamma 2");
  await say("set keep-lit yes mono brightest");
  assert.equal(await say("gamma"), "2\n");
  assert.equal(await say("get keep-lit"), "true\n");
  assert.equal(await say("get mono"), "brightest\n");
  assert.equal(await say("get mono --json"), '"brightest"\n');

  // Only the brightness has steps: a place may be negative.
  await say("set --layer lamp --x 3");
  await say("layer=lamp x=-2");
  assert.equal((await daemon.get("/layers/lamp")).x, -2);
  assert.equal(await say("get x layer=lamp"), "-2\n");
});

test("a change that cannot be seen is warned of, and a wrong one changes nothing", async (t) => {
  const { daemon, say, attempt } = await startLamp(t);

  await say("off");
  assert.match((await attempt("brightness 0")).stderr, /^warning: .*the sign is off\n$/);
  assert.match((await attempt("on")).stderr, /^warning: .*brightness is 0\n$/);

  const before = await daemon.get("/settings");
  const mistakes = [
    ["brightness 150", 65, /from 0 to 100/],
    ["brightness +much", 65, /a step is a number/],
    ["brightness +-5", 65, /a step is a number/],
    ["brightness up", 64, /\+10/],
    ["brightness 50 60", 64, /usage: ledmatrixctl brightness/],
    ["brightness --transition-ms 500", 64, /usage: ledmatrixctl brightness/],
    ["brightnes=5", 65, /did you mean "brightness"/],
    ["set brightness", 64, /give it a value/],
    ["off now", 64, /usage: ledmatrixctl off/],
    ["get gama", 65, /did you mean gamma/],
    ["scene save a brightness=+10", 65, /a scene keeps a level/],
  ];

  for (const [line, status, pattern] of mistakes) await assertFails(attempt(line), status, pattern);
  assert.deepEqual(await daemon.get("/settings"), before);
});
