// The settings "mono" and "keep_lit".
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { ROOT, startDaemon } from "../support/index.js";
import { magick } from "./pictures.js";
import { startStrip } from "./strip.js";

const RGB = { device: "/dev/i2c-1", chips: [{ model: "ET6144", address: "0x32", color: "rgb" }] };

async function lightOf(daemon, settings, keys) {
  await daemon.patch("/settings", settings);
  await daemon.put("/frame?wait=true", keys);
  return daemon.leds("gray");
}

const powerOf = async (daemon) => (await daemon.get("/status")).power_ma;

test("red text has 7% of white's light by its luma, and all of it by its brightest", async (t) => {
  const daemon = await startStrip(t, { settings: {} });
  const red = { text: "Alert", color: "#ff0000" };

  assert.equal(Math.max(...(await lightOf(daemon, {}, red))), 18);
  assert.deepEqual(
    await lightOf(daemon, { mono: "brightest" }, red),
    await lightOf(daemon, {}, { text: "Alert" }),
  );
});

test("an effect keeps its shades, and a thumbnail shows what the LEDs do", async (t) => {
  const daemon = await startStrip(t);
  const thumbnail = async () => magick("- -depth 8 rgb:-", await daemon.get("/scenes/s/thumbnail"));

  for (const effect of ["rainbow", "plasma"]) {
    const byLuma = await lightOf(daemon, { mono: "luma" }, { effect, speed: 0 });

    assert.ok(new Set(byLuma).size > 10);
    assert.deepEqual(await lightOf(daemon, { mono: "brightest" }, { effect, speed: 0 }), byLuma);
  }
  for (const mono of ["luma", "brightest"]) {
    await lightOf(daemon, { mono }, { text: "Hi", color: "#ff0000", background: "#000040" });
    await daemon.put("/scenes/s");
    assert.deepEqual(await thumbnail(), await daemon.leds());
  }
});

test("keep_lit lights what would round to dark, but not black, nor at brightness 0", async (t) => {
  const daemon = await startStrip(t, { settings: { brightness: 3 } });

  for (const [settings, fill, isLit] of [
    [{}, "#252525", false],
    [{ keep_lit: true }, "#252525", true],
    [{}, "#000001", true],
    [{}, "#000000", false],
    [{ brightness: 0.01 }, "#252525", true],
    [{ brightness: 0 }, "#ffffff", false],
  ]) {
    await lightOf(daemon, settings, { fill });
    assert.equal((await powerOf(daemon)) > 0, isLit, `${fill} ${JSON.stringify(settings)}`);
  }

  const faint = await lightOf(daemon, { brightness: 3 }, { fill: "#252525" });
  assert.ok(faint.every((level) => level > 0 && level < 10));
});

test("keep_lit keeps a dim colour's hue, and yields to the power limit", async (t) => {
  const daemon = await startDaemon(t, { config: { buses: [RGB], settings: { keep_lit: true } } });

  await daemon.put("/frame?wait=true", { fill: "#080201" });
  assert.deepEqual([...(await daemon.leds()).subarray(0, 3)], [1, 0, 0]);

  const strip = await startStrip(t, { settings: { keep_lit: true } });
  const dot = Buffer.alloc(32 * 8, 1).fill(255, 0, 1);

  await lightOf(strip, { power_limit_ma: 1 }, dot);
  assert.ok((await powerOf(strip)) <= 1);
  assert.ok((await strip.leds("gray"))[0] > 0);
});

test("the packaged configuration and the examples choose both", async (t) => {
  const files = readdirSync(join(ROOT, "config"), { recursive: true }).filter(
    (name) => name.endsWith(".json") && !name.includes("schema"),
  );

  assert.ok(files.includes("system/config.json"));
  for (const file of files) {
    const daemon = await startDaemon(t, { args: ["--config", join(ROOT, "config", file)] });
    const { mono, keep_lit } = await daemon.get("/settings");

    assert.deepEqual([mono, keep_lit], ["brightest", true], file);
    await daemon.stop();
  }
});
