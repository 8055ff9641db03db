// Boards by name, as their owners use them.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { BUS, fakeKernel } from "../support/fake-kernel.js";
import { eventually, ROOT, runDaemon, startDaemon, temporaryFolder } from "../support/index.js";

const RECORDED = JSON.parse(readFileSync(join(ROOT, "tests/fixtures/boards/boards.json"))).boards;
const RGB = "adafruit-rgb-matrix-13x9";

const signOf = (chips, settings) => ({
  settings: { gamma: 1, ...settings },
  buses: [{ device: BUS, hz: 400000, chips }],
});
const startOn = (t, kernel, chip) =>
  startDaemon(t, { config: signOf([chip]), simulate: false, env: kernel.env });
const tryBoard = (t, id, options) =>
  startDaemon(t, { simulate: false, args: ["--simulate", id], ...options });

test("--boards, GET /boards and the manual list the recorded boards", async (t) => {
  const { stdout } = await runDaemon(["--boards"]);
  const boards = await (await tryBoard(t, RGB)).get("/boards");
  const manual = readFileSync(join(ROOT, "docs/reference/boards.md"), "utf8");

  for (const { id, title, chip, default_address, addresses, width, height } of RECORDED) {
    const { color, levels, ...facts } = boards.find((board) => board.id === id);
    const address = default_address;

    assert.deepEqual(facts, { id, title, model: chip, address, addresses, width, height });
    assert.ok(color && levels >= 2);
  }
  for (const { id, width, height, model } of boards) {
    assert.match(stdout, new RegExp(`^${id} +${width}x${height} .*${model}`, "m"));
    assert.match(manual, new RegExp(`^\\| \`${id}\` \\|.* ${width}x${height}\\b`, "m"));
  }
});

test("--simulate shows something on each board, and each pixel reaches its place", async (t) => {
  // As when someone tries one after another: the last one's settings are still stored.
  const stateDir = temporaryFolder(t);

  for (const { id, width, height } of RECORDED) {
    const daemon = await tryBoard(t, id, { stateDir });
    const frame = Buffer.from(Array.from({ length: width * height }, (_, i) => (i % 7 ? 0 : 255)));
    const { board, max_current_ma } = await daemon.get("/chips/chip1");

    assert.equal(board, id);
    await eventually(async () => assert.ok((await daemon.leds()).some(Boolean), id));
    await daemon.patch("/chips/chip1/settings", { current_ma: max_current_ma });
    await daemon.put("/frame?wait=true&transition_ms=0", frame);
    assert.deepEqual(
      [...(await daemon.leds())].filter((_, i) => i % 3 === 0),
      [...frame],
      id,
    );
    await daemon.stop();
  }
});

test("--simulate names the nearest board, and tells a board from a file", async () => {
  for (const [args, message] of [
    [["--simulate", "scroll-phat"], /did you mean "pimoroni-scroll-phat-hd"/],
    [["--simulate=nothing"], /no board "nothing".*--boards/],
    [["--simulate", "sign.json"], /goes after --config/],
    [["--probe"], /goes with --scan/],
  ]) {
    const { status, stderr } = await runDaemon(args);

    assert.equal(status, 64);
    assert.match(stderr, message);
  }
});

test("the 13x9 has either colour order, and its current stays within the rating", async (t) => {
  const kernel = fakeKernel(t, {
    chips: [{ name: "rgb", model: "IS31FL3741", address: 0x30, rext: 2200 }],
  });
  const daemon = await startOn(t, kernel, { board: RGB });
  const { leds, colours_if_rbg } = RECORDED.find(({ id }) => id === RGB);
  // The first line's LEDs are numbered by their channels, and this pixel is on it.
  const [, x, y] = leds[0];
  const redLed = (colourOf) => leds.find((led) => colourOf(led[3]) === "r")[0];

  await daemon.put("/frame?wait=true", { fill: "red", x, y, width: 1, height: 1 });
  assert.deepEqual(Object.keys(kernel.light("rgb")), [`${redLed((same) => same)},0`]);

  await daemon.patch("/chips/chip1/settings?wait=true", { color_order: "RBG" });
  const other = redLed((colour) => colours_if_rbg[colour]);
  const [[place, meanMa]] = Object.entries(kernel.light("rgb"));

  assert.equal(place, `${other},0`);
  assert.ok(Math.abs(meanMa * 10.125 - 37.8) < 0.1, `${meanMa}`);
  assert.equal((await daemon.get("/chips/chip1")).leds[other].color, "r");
});

test("the 13x9's LED test gives places on the canvas", async (t) => {
  const daemon = await tryBoard(t, RGB);
  const [led, x, y] = RECORDED.find(({ id }) => id === RGB).leds[300];

  await daemon.patch("/simulator/chips/chip1", { open: [led] });
  assert.deepEqual(await daemon.post("/chips/chip1/test"), { open: [{ led, x, y }], short: [] });
});

test("a board of each chip dims, keeps to a power limit, heals and goes dark", async (t) => {
  const chips = [
    { board: "pimoroni-scroll-phat-hd", name: "a" },
    { board: RGB, name: "b", x: 17 },
    { board: "adafruit-backpack-8x8", name: "c", x: 30 },
    { board: "raspberrypi-sense-hat", name: "d", x: 38 },
  ];
  const daemon = await startDaemon(t, { config: signOf(chips) });
  const corners = async () => {
    const leds = await daemon.leds("gray");
    return chips.map(({ x = 0 }) => leds[x]);
  };

  await daemon.put("/frame?wait=true", { fill: 255 });
  assert.deepEqual(await corners(), [255, 255, 255, 255]);
  await daemon.patch("/settings?wait=true", { brightness: 50 });
  for (const light of await corners()) assert.ok(Math.abs(light - 128) <= 4, `${light}`);

  await daemon.patch("/settings?wait=true", { brightness: 100, power_limit_ma: 500 });
  const { power_ma } = await daemon.get("/status");
  assert.ok(power_ma > 450 && power_ma <= 500, `${power_ma}`);

  const picture = await daemon.leds();
  for (const { name } of chips) await daemon.post(`/simulator/chips/${name}/reset`);
  await eventually(async () => assert.deepEqual(await daemon.leds(), picture));
  for (const name of "ab") assert.equal((await daemon.get(`/chips/${name}`)).resets, 1);

  await daemon.patch("/settings?wait=true", { on: false });
  assert.ok(!(await daemon.leds()).some(Boolean));
});

test("in one bit a dim text is whole, and the week's bar marks only today", async (t) => {
  const chips = [0, 1].map((i) => ({ board: "backpack-16x8", address: 0x70 + i, x: 16 * i }));
  const daemon = await startDaemon(t, { config: signOf(chips, { gamma: 2.2, brightness: 5 }) });
  const litOf = (pixels) => [...pixels].map((value) => value > 0);

  await daemon.put("/frame?wait=true", { text: "Hello", color: "#600000" });
  assert.deepEqual(litOf(await daemon.leds("gray")), litOf(await daemon.canvas("gray")));

  await daemon.put("/frame?wait=true", { clock: "%H:%M", face: "week" });
  const bar = litOf(await daemon.leds("gray")).slice(-32);
  assert.match(bar.map(Number).join(""), /^0*1110*$/);
});

test("a Sense HAT that the kernel holds says how to free it, and lights once it is", async (t) => {
  const kernel = fakeKernel(t, { chips: [{ name: "hat", model: "SENSE-HAT", address: 0x46 }] });
  const unbind = kernel.bindDriver(BUS, 0x46);
  const daemon = await startOn(t, kernel, { board: "raspberrypi-sense-hat" });

  await daemon.put("/frame?wait=true", { fill: "red" });
  assert.match(
    (await daemon.get("/chips/chip1")).error,
    /owns 0x46.*unbind.*dtoverlay=.*joystick$/,
  );
  assert.deepEqual(kernel.trace({ address: 0x46 }), []);
  unbind();
  await eventually(async () => assert.equal((await daemon.get("/chips/chip1")).state, "online"));
  assert.equal(Object.keys(kernel.light("hat")).length, 64);
});

test("another ID is left alone, unless check_id is false", async (t) => {
  for (const check_id of [true, false]) {
    const kernel = fakeKernel(t);
    kernel.addStranger(BUS, 0x2a);
    const daemon = await startOn(t, kernel, { model: "ET61128", address: 0x2a, check_id });
    const { state, error } = await daemon.get("/chips/chip1?wait=true");

    assert.equal(state, check_id ? "offline" : "online");
    if (check_id) assert.match(error, /its ID reads 0x11.*"check_id" to false/);
    assert.equal(kernel.trace({ event: "transfer", reads: false }).length > 0, !check_id);
  }
});
