import assert from "node:assert/strict";
import { test } from "node:test";

import { assertProblem, eventually, startDaemon, until } from "../support/index.js";

const WIDTH = 18;
const CHIPS = [
  { name: "a", model: "ET61128", address: "0x2A", y: 0, lines: 4, flip_x: true },
  { name: "b", model: "ET61629", address: "0x3C", y: 4, lines: 2 },
  { name: "c", model: "ET6144", address: "0x32", y: 6, lines: 2 },
  { name: "d", model: "ET6296Y", address: "0x63", y: 8, lines: 2, irq: "GPIO4" },
  { name: "e", model: "ET6038", address: "0x3A", y: 10, channels: 18, lines: 2 },
];

async function startWall(t, chips = CHIPS) {
  const daemon = await startDaemon(t, {
    config: { settings: { gamma: 1 }, buses: [{ device: "/dev/i2c-1", hz: 400000, chips }] },
  });
  await daemon.put("/frame?wait=true", { fill: 100 });
  return { daemon, picture: await daemon.leds("gray") };
}

const lightAt = async (daemon, x, y) => (await daemon.leds("gray"))[y * WIDTH + x];
const showsAgain = (daemon, picture) =>
  eventually(async () => assert.deepEqual(await daemon.leds("gray"), picture));

async function register(daemon, chip, address) {
  const { registers } = await daemon.get(`/chips/${chip}/registers`);
  return Number(registers.find((entry) => entry.address === address).value);
}

test("every value that a chip's schema offers is taken, and changes its registers", async (t) => {
  const { daemon } = await startWall(t);

  for (const { name } of CHIPS) {
    const { settings, settings_schema } = await daemon.get(`/chips/${name}`);
    assert.deepEqual(Object.keys(settings_schema.properties), Object.keys(settings));

    for (const [key, described] of Object.entries(settings_schema.properties)) {
      const { type, minimum, maximum, enum: choices } = described.anyOf?.[0] ?? described;
      const values = choices ?? (type === "boolean" ? [false, true] : [minimum, maximum]);
      const dumps = new Set();

      for (const value of values) {
        const answer = await daemon.patch(`/chips/${name}/settings`, { [key]: value });
        assert.equal([answer[key]].flat()[0], value);
        dumps.add(JSON.stringify(await daemon.get(`/chips/${name}/registers`)));
      }
      assert.ok(dumps.size > 1, `${name}: ${key} changes no register`);
    }
  }
});

test("registers are read from a chip that can be read", async (t) => {
  const { daemon } = await startWall(t);

  await daemon.patch("/chips/a/settings", { oscillator_mhz: 8, current_ma: 12 });
  assert.equal(await register(daemon, "a", "0x00"), 0x07);
  assert.equal(await register(daemon, "a", "0x03"), 0x01);
  assert.equal(await register(daemon, "a", "0x10"), 100);
  assert.equal((await daemon.get("/chips/a/registers")).source, "chip");
  assert.equal((await daemon.get("/chips/b/registers")).source, "written");
});

test("broken LEDs are found at their canvas positions, and the picture comes back", async (t) => {
  const { daemon, picture } = await startWall(t);

  await daemon.patch("/simulator/chips/a", { open: [37], short: [0] });
  await daemon.patch("/simulator/chips/e", { short: [35] });
  const found = { open: [{ led: 37, x: 10, y: 2 }], short: [{ led: 0, x: 15, y: 0 }] };

  assert.deepEqual(await daemon.post("/chips/a/test"), found);
  assert.deepEqual((await daemon.post("/chips/e/test")).short, [{ led: 35, x: 17, y: 11 }]);
  assert.deepEqual((await daemon.get("/chips/a")).test, found);
  for (const { x, y } of [...found.open, ...found.short, { x: 17, y: 11 }]) {
    picture[y * WIDTH + x] = 0;
  }
  assert.deepEqual(await daemon.leds("gray"), picture);
});

test("every model gets a still picture back after a dip in its supply", async (t) => {
  const { daemon, picture } = await startWall(t);
  const watcher = await daemon.websocket("watch=leds");
  const rgb = await watcher.frame();

  for (const { name } of CHIPS) await daemon.post(`/simulator/chips/${name}/reset`);
  await watcher.next((frame) => !frame.equals(rgb));
  await showsAgain(daemon, picture);
  await watcher.frame(rgb);
  assert.equal((await daemon.get("/chips/a")).resets, 1);
});

for (const fault of ["unplugged", "stalled"]) {
  test(`a chip that is ${fault} is offline, is logged once, and comes back`, async (t) => {
    const { daemon, picture } = await startWall(t);
    const events = await daemon.websocket("watch=events");

    await daemon.patch("/simulator/chips/c", { [fault]: true });
    const { chip } = await events.next((message) => message.chip?.state === "offline");
    assert.match(chip.error, /0x32/);
    assertProblem(await daemon.request("GET", "/chips/c/registers"), 503, /offline/);

    await daemon.put("/layers/top?wait=true", { fill: 200 });
    assert.equal(await lightAt(daemon, 0, 0), 200);
    await until(async () => (await daemon.get("/chips/c")).errors > chip.errors);

    await daemon.delete("/layers/top");
    await daemon.patch("/simulator/chips/c", { [fault]: false });
    await showsAgain(daemon, picture);
    await daemon.logged(/chip c is online/);
    assert.equal(daemon.log.match(/chip c is offline/g).length, 1);
  });
}

test("identify blinks one chip and ends by itself; reset keeps the picture", async (t) => {
  const { daemon, picture } = await startWall(t);

  for (const { name } of CHIPS) await daemon.post(`/chips/${name}/reset`);
  assert.deepEqual(await daemon.leds("gray"), picture);

  await daemon.post("/chips/c/identify");
  for (const light of [255, 0, 255])
    await until(async () => (await lightAt(daemon, 0, 6)) === light);
  assert.equal(await lightAt(daemon, 0, 0), 100);
  await showsAgain(daemon, picture);
});

test("a breathing LED plays in the preview, beside LEDs that show the canvas", async (t) => {
  const { daemon, picture } = await startWall(t);
  const segments = [{ from: 0, to: 123, ms: 250 }];
  const watcher = await daemon.websocket("watch=leds");

  const { programs } = await daemon.put("/chips/d/breathing?wait=true", {
    programs: [{ leds: [0], segments }],
  });
  const parts = [{ from: 0, to: 124, jump: 1, step_ms: 2, ms: 250 }];
  assert.deepEqual(programs, [
    { leds: [0], repeat: 0, segments: [{ from: 0, to: 124, ms: 250, parts }] },
  ]);
  assert.deepEqual(await daemon.get("/chips/d/breathing"), { programs });

  const seen = new Set();
  await until(async () => seen.add((await watcher.frame())[8 * WIDTH * 3]).size > 8);
  assert.equal(await lightAt(daemon, 1, 8), picture[8 * WIDTH + 1]);

  await daemon.delete("/chips/d/breathing?wait=true");
  assert.deepEqual(await daemon.leds("gray"), picture);
});

test("breathing stays within what weak LEDs can take", async (t) => {
  const { daemon } = await startWall(t, [{ ...CHIPS[3], max_current_ma: 5 }]);
  const programs = [{ segments: [{ from: 0, to: 124, ms: 1000 }] }];

  // 28/128 of the chip's lowest current, 20 mA, is the last step under 5 mA.
  assert.equal(
    (await daemon.put("/chips/d/breathing", { programs })).programs[0].segments[0].to,
    28,
  );
});

test("the end of a program is an event, each time", async (t) => {
  const { daemon } = await startWall(t);
  const events = await daemon.websocket("watch=events");

  await daemon.patch("/chips/d/settings", { interrupt: true });
  for (const to of [40, 80]) {
    const programs = [{ repeat: 2, segments: [{ from: 0, to, ms: 50 }] }];
    await daemon.put("/chips/d/breathing", { programs });
    assert.deepEqual((await events.event("interrupt")).interrupt, { chip: "d" });
    assert.equal(await lightAt(daemon, 0, 8), Math.round((to * 255) / 127));
  }
});

test("six chips share one address through their select lines", async (t) => {
  const chips = [0, 1, 2, 3, 4, 5].map((y) => {
    return { model: "ET6144", address: "0x32", lines: 1, y, select: `GPIO${20 + y}` };
  });
  const { daemon } = await startWall(t, chips);
  const frame = Buffer.from(Array.from({ length: 72 }, (_, i) => 3 * i));

  await daemon.put("/frame?wait=true", frame);
  assert.deepEqual(await daemon.leds("gray"), frame);
});

test("the power limit dims the whole frame, until it is lifted", async (t) => {
  const { daemon, picture } = await startWall(t);

  await daemon.patch("/settings?wait=true", { power_limit_ma: 150 });
  const { power_ma, power_share } = await daemon.get("/status");
  assert.ok(power_ma > 135 && power_ma <= 150, `${power_ma} mA`);
  assert.ok(Math.abs((await lightAt(daemon, 0, 0)) - 100 * power_share) <= 1);

  await daemon.patch("/settings?wait=true", { power_limit_ma: null });
  assert.deepEqual(await daemon.leds("gray"), picture);
});

test("bad input for a chip is refused by name and changes nothing", async (t) => {
  const { daemon, picture } = await startWall(t);
  const ramp = { from: 0, to: 4, ms: 10 };
  const breathe = (...programs) => ["PUT", "/chips/d/breathing", { programs }];
  const before = (await daemon.get("/chips")).map((chip) => chip.settings);

  for (const [method, path, body, status, detail] of [
    ["PATCH", "/chips/a/settings", { current_ma: 21 }, 400, /current_ma.*20/],
    ["PATCH", "/chips/a/settings", { current_ma: 15, oscillator_mhz: 3 }, 400, /1, 2, 4 or 8/],
    ["PATCH", "/chips/c/settings", { frame_rate_hz: 800 }, 409, /ET6144/],
    ["PATCH", "/settings", { power_limit_ma: 0 }, 400, /power_limit_ma: .* from 1/],
    ["POST", "/chips/c/test", undefined, 409, /ET6144.*ET61128 or ET6038/],
    ["PUT", "/chips/a/breathing", { programs: [] }, 409, /no breathing engine/],
    [...breathe({ segments: [{ ...ramp, to: 125 }] }), 400, /segments\[0\]\.to: .*0 to 124/],
    [...breathe({ segments: Array(17).fill(ramp) }), 400, /1 to 16/],
    [...breathe({ repeat: 8, segments: [ramp] }), 400, /repeat: .*0 to 7/],
    [...breathe({ leds: [2], segments: [ramp] }), 400, /2 is not a fitted LED/],
    [...breathe({ segments: [ramp] }, { leds: [1], segments: [ramp] }), 400, /earlier program/],
    ["PATCH", "/simulator/chips/a", { unplugged: true, open: [999] }, 400, /0 to 127/],
  ]) {
    assertProblem(await daemon.request(method, path, body), status, detail);
  }
  assert.deepEqual(
    (await daemon.get("/chips?wait=true")).map((chip) => chip.settings),
    before,
  );
  assert.deepEqual(await daemon.leds("gray"), picture);
});
