import assert from "node:assert/strict";
import { test } from "node:test";

import { pattern } from "../../web/views/layout/pattern.js";
import { assertAccessible, openPage } from "../support/browser.js";
import {
  eventually,
  layerNames,
  reload,
  runDaemon,
  startDaemon,
  writeConfig,
} from "../support/index.js";
import { answer, assertFits, openPhone, tap } from "../support/phone.js";

const GEOMETRY = ["x", "y", "rotate", "flip_x", "flip_y"];
const LEFT = { name: "left", model: "ET61128", address: "0x2A" };
const RIGHT = { name: "right", model: "ET61128", address: "0x2B" };
const MAP = [[0, 0, "r"], [0, 0, "g"], [0, 0, "b"], null, [3, 0], [1, 0], [0, 1], [2, 2], [0, 2]];
const MIXED = [
  { ...LEFT, serpentine: true, rotate: 90, flip_x: true },
  { model: "ET6144", address: 50, color: "grb", x: 8, rotate: 180 },
  { model: "ET61629", address: 60, color: "rgb", color_along: "lines", x: 12, flip_y: true },
  { model: "ET6038", address: 58, map: MAP, x: 12, y: 3, rotate: 270 },
  { model: "ET6296Y", address: 99, x: 16, y: 3, rotate: 0, flip_x: false },
];

const wall = (chips, more) => ({ buses: [{ device: "/dev/i2c-1", chips }], ...more });
const named = (page, name) => page.getByRole("button", { name, exact: true });
const press = (page, name) => named(page, name).press("Enter");
const textOf = (page) => page.getByLabel("Configuration").inputValue();

async function chipsOf(daemon) {
  return Promise.all((await daemon.get("/chips")).map(({ name }) => daemon.get(`/chips/${name}`)));
}

/** Each LED's light, by chip and index, wherever on the canvas it is. */
async function lights(daemon, chips) {
  const { width } = (await daemon.get("/status")).canvas;
  const frame = await daemon.leds();
  const lightOf = ({ x, y, color }) =>
    frame[(y * width + x) * 3 + Math.max(0, "rgb".indexOf(color))];

  return chips.map(({ leds }) => Object.fromEntries(leds.map((led) => [led.led, lightOf(led)])));
}

function draftIs(page, expected) {
  return eventually(async () => {
    const { chips } = JSON.parse(await textOf(page)).buses[0];
    assert.deepEqual(chips, [
      { ...LEFT, ...expected[0] },
      { ...RIGHT, ...expected[1] },
    ]);
  });
}

test("a daemon on the copied file lights the LEDs that the helper lit", async (t) => {
  const name = '<img src="x"> [\n] "sign"';
  const config = wall(MIXED, { name, canvas: { width: 30, height: 16 }, settings: { gamma: 1 } });
  const daemon = await startDaemon(t, { config });
  const before = await chipsOf(daemon);
  const page = await openPage(t, `${daemon.url}/#layout`, { permissions: ["clipboard-read"] });
  const rest = (file) =>
    JSON.stringify(file, (key, value) =>
      [...GEOMETRY, "canvas"].includes(key) ? undefined : value,
    );
  let seed = 5;
  const random = (count) => (seed = (seed * 48271) % 2147483647) % count;

  await press(page, "Show the pattern");
  for (let round = 0; round < 4; round++) {
    const cells = [0, 1, 2, 3, 4, 5];

    for (const index of MIXED.keys()) {
      const [cell] = cells.splice(random(cells.length), 1);

      await page.getByRole("combobox", { name: "Chip" }).selectOption({ index });
      for (let i = 0; i < 2; i++)
        await press(page, ["Turn left", "Turn right", "Flip ↔", "Flip ↕"][random(4)]);
      for (const [axis, at] of Object.entries({ X: cell % 3, Y: Math.floor(cell / 3) })) {
        await page.getByRole("spinbutton", { name: axis }).fill(`${at * 18 + random(3)}`);
        await page.keyboard.press("Enter");
      }
    }
    await press(page, "Copy");

    const text = await page.evaluate(() => navigator.clipboard.readText());
    const check = await runDaemon(["--check", "--config", writeConfig(t, text)]);
    assert.equal(check.status, 0, check.stderr);
    assert.equal(rest(JSON.parse(text)), rest(config));
    assert.equal(text.match(/^ +\{ .*"model".* \},?$/gm).length, MIXED.length);
    assert.doesNotMatch(text, /false|"(x|y|rotate)": 0/);

    const restarted = await startDaemon(t, { config: text });
    const after = await chipsOf(restarted);
    const { width, height } = (await restarted.get("/status")).canvas;
    const greyAt = pattern(after);
    const frame = Buffer.alloc(width * height).map((_, i) =>
      greyAt({ x: i % width, y: Math.floor(i / width) }),
    );
    await restarted.put("/frame?format=gray&wait=true", frame);

    const expected = await lights(restarted, after);
    for (const chip of expected) assert.ok(new Set(Object.values(chip)).size > 1);
    await eventually(async () => assert.deepEqual(await lights(daemon, before), expected));
    await restarted.stop();
  }
  assert.equal(await page.locator("img").count(), 0);
});

test("the pattern tells a chip's eight orientations apart, down to 2 by 2", () => {
  for (const side of [2, 3, 8, 12]) {
    const greyAt = pattern([{ x: 0, y: 0, width: side, height: side }]);
    const looks = Array.from({ length: 8 }, (_look, way) =>
      Array.from({ length: side * side }, (_, i) => {
        const [x, y] = [i % side, Math.floor(i / side)].map((at, axis) =>
          way & (1 << axis) ? side - 1 - at : at,
        );
        return greyAt(way & 4 ? { x: y, y: x } : { x, y });
      }).join(),
    );
    assert.equal(new Set(looks).size, 8);
  }
});

test("chips are dragged, swapped, nudged and flipped; the pattern goes with the view", async (t) => {
  const daemon = await startDaemon(t, { config: wall([LEFT, { ...RIGHT, x: 16 }]) });
  const viewport = { width: 360, height: 1100 };
  const page = await openPage(t, `${daemon.url}/#layout`, { viewport, hasTouch: true });
  const layersAre = (count) =>
    eventually(async () => assert.equal((await layerNames(daemon)).length, count));

  async function drag(name, dx, dy) {
    const { x, y, width, height } = await named(page, name).boundingBox();

    await page.mouse.move(x + 9, y + 9);
    await page.mouse.down();
    await page.mouse.move(x + 9 + (dx * width) / 16, y + 9 + (dy * height) / 8, { steps: 3 });
    await page.mouse.up();
  }

  await drag("left", 13, 1);
  await draftIs(page, [{ x: 16 }, {}]);
  await drag("left", -15.3, -8.7);
  await draftIs(page, [{}, { y: 8 }]);
  await named(page, "right").press("ArrowUp");
  await page.getByText("These overlap in the draft: left, right.").waitFor();
  await press(page, "Turn right");
  await press(page, "Flip ↔");
  await draftIs(page, [{}, { y: 7, rotate: 90, flip_y: true }]);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    await assertAccessible(page);
  }

  await page.getByRole("spinbutton", { name: "X" }).fill("1020");
  await page.keyboard.press("Enter");
  await page.getByText("1028 × 23 is over the limit").waitFor();
  assert.ok(await named(page, "Copy").isDisabled());
  await press(page, "Reset all");
  await draftIs(page, [{}, { x: 16 }]);

  // A value that is still being typed belongs to the chip that was chosen then.
  await page.getByRole("spinbutton", { name: "Y" }).fill("1");
  await named(page, "left").tap();
  await draftIs(page, [{}, { x: 16, y: 1 }]);
  await press(page, "Reset all");

  await named(page, "right").tap();
  await press(page, "Identify");
  await eventually(async () => {
    const row = (await daemon.leds("gray")).subarray(15, 17);
    assert.deepEqual([...row].map(Boolean), [false, true]);
  });

  await layersAre(0);
  for (const end of [
    () => press(page, "Stop the pattern"),
    () => page.getByRole("link", { name: "Layers" }).click(),
  ]) {
    await press(page, "Show the pattern");
    await layersAre(1);
    await end();
    await layersAre(0);
  }
});

const WAYS_TO_APPLY = {
  async restart(t, daemon, config) {
    await daemon.stop();
    return startDaemon(t, { config, listen: `127.0.0.1:${daemon.port}` });
  },
  async reload(t, daemon, config) {
    assert.equal((await reload(daemon, config)).status, 0);
    return daemon;
  },
};

for (const [way, apply] of Object.entries(WAYS_TO_APPLY)) {
  test(`chips that overlap are laid side by side, and the view follows the ${way}`, async (t) => {
    const first = await startDaemon(t, { config: wall([LEFT, RIGHT]) });
    const page = await openPage(t, `${first.url}/#layout`, { mayStop: first });
    const warning = page.getByText("The pattern cannot tell left, right apart");

    await warning.waitFor();
    await press(page, "Lay them side by side");
    await draftIs(page, [{}, { x: 16 }]);

    const config = await textOf(page);
    await press(page, "Show the pattern");
    await eventually(async () => assert.equal((await layerNames(first)).length, 1));
    const second = await apply(t, first, config);
    await warning.waitFor({ state: "hidden" });
    await page.getByRole("status").getByText("Live").waitFor();
    await press(page, "Show the pattern");
    await eventually(async () => assert.equal((await second.canvas("gray"))[16], 255));
  });
}

test("with remote_setup a layout is applied, and Turn stays under the finger", async (t) => {
  const config = wall([LEFT, { ...RIGHT, x: 16 }], { remote_setup: true });
  const daemon = await startDaemon(t, { config });
  const page = await openPhone(t, `${daemon.url}/#layout`);
  const entries = async (sign) => (await sign.get("/config")).buses[0].chips;

  await tap(page, "Show the pattern");
  const place = await named(page, "Turn right").boundingBox();
  for (const angle of [90, 180, 270, 0, 90]) {
    await page.touchscreen.tap(place.x + 9, place.y + 9);
    await page.getByText(`Turned ${angle}°`).waitFor();
    assert.deepEqual(await named(page, "Turn right").boundingBox(), place);
  }
  assert.ok(await page.getByLabel("Configuration").isHidden());
  await assertFits(page);

  await named(page, "right").tap();
  await page.getByRole("spinbutton", { name: "X" }).fill("7");
  await page.keyboard.press("Enter");
  await tap(page, "Apply");
  await answer(page, '"right" overlaps "left"', "Cancel");
  assert.deepEqual(await entries(daemon), config.buses[0].chips);

  await named(page, "right").press("ArrowRight");
  await tap(page, "Apply");
  await page.getByText("The sign uses this layout.").waitFor();
  await eventually(async () => assert.deepEqual(await layerNames(daemon), []));

  await page.close();
  await daemon.stop();
  const restarted = await startDaemon(t, { config, stateDir: daemon.stateDir });
  assert.deepEqual(await entries(restarted), [
    { ...LEFT, rotate: 90 },
    { ...RIGHT, x: 8 },
  ]);
});
