import assert from "node:assert/strict";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmdirSync } from "node:fs";
import { statSync, watch, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { atEnd, startDaemon, temporaryFolder, until, writeConfig } from "../support/index.js";

const CHIP = "/chips/panel/settings";

function configWith(settings = {}, chip = {}) {
  const chips = [{ name: "panel", model: "ET61128", address: "0x2A", ...chip }];
  return { settings, buses: [{ device: "/dev/i2c-1", hz: 400000, chips }] };
}

/** One configuration file and one state folder, for one daemon after another. */
function installation(t, settings, chip) {
  const configPath = writeConfig(t, configWith(settings, chip));
  const stateDir = temporaryFolder(t);
  const path = join(stateDir, "settings.json");
  let daemon;

  return {
    configPath,
    stateDir,
    path,
    stored: () => existsSync(path) && JSON.parse(readFileSync(path, "utf8")),
    edit: (...parts) => writeFileSync(configPath, JSON.stringify(configWith(...parts))),
    async restart(signal = "SIGTERM") {
      await (signal === "SIGTERM" ? daemon?.stop() : daemon.kill(signal));
      daemon = await startDaemon(t, { stateDir, args: ["--config", configPath] });
      return daemon;
    },
  };
}

const brightness = async (daemon) => (await daemon.get("/settings")).brightness;

test("only what differs is stored, and it outlasts a power cut", async (t) => {
  const sign = installation(t, { brightness: 80 });
  let daemon = await sign.restart();

  await daemon.patch("/settings", { brightness: 30, on: true, gamma: 2 });
  await daemon.patch("/settings", { gamma: 2.2 });
  await daemon.patch(CHIP, { current_ma: 2.5 });
  await until(() => sign.stored().chips?.panel);
  assert.deepEqual(sign.stored(), {
    format: 1,
    settings: { brightness: { value: 30, configured: 80 } },
    chips: { panel: { current_ma: { value: 2.5 } } },
  });

  daemon = await sign.restart("SIGKILL");
  assert.equal(await brightness(daemon), 30);
  assert.equal((await daemon.get(CHIP)).current_ma, 2.5);
});

test("a dragged slider causes a write every 1.5 s at most", async (t) => {
  const sign = installation(t);
  const daemon = await sign.restart();
  let writes = 0;
  const watcher = watch(sign.stateDir, (event, name) => (writes += name === "settings.json"));
  const started = performance.now();

  atEnd(t, () => watcher.close());
  for (let i = 1; i <= 200; i++) await daemon.patch("/settings", { brightness: i / 4 });
  await until(() => writes > 0 && sign.stored().settings.brightness.value === 50);
  assert.ok(writes <= (performance.now() - started) / 1500, `${writes} writes`);
});

test("nothing is written unless something differs from what is stored", async (t) => {
  const sign = installation(t, { gamma: 1 + 1 / 3 });
  let daemon = await sign.restart();

  for (const on of [false, true]) await daemon.patch("/settings", { on });
  daemon = await sign.restart();
  assert.deepEqual(readdirSync(sign.stateDir), []);

  await daemon.patch("/settings", { brightness: 5 });
  daemon = await sign.restart();
  const written = statSync(sign.path).mtimeMs;
  for (const value of [6, 5]) await daemon.patch("/settings", { brightness: value });
  await daemon.stop();
  assert.equal(statSync(sign.path).mtimeMs, written);
});

test("editing a key in the file drops its stored value for good, and no other", async (t) => {
  const before = { brightness: 80, gamma: 1 + 1 / 3 };
  const sign = installation(t, before, { settings: { current_ma: 3 } });
  let daemon = await sign.restart();

  await daemon.patch("/settings", { brightness: 30, gamma: 3, on: false });
  await daemon.patch(CHIP, { current_ma: 2 });
  sign.edit({ ...before, brightness: 60, on: true }, { settings: { current_ma: 4 } });
  daemon = await sign.restart();
  const expected = {
    on: true,
    brightness: 60,
    gamma: 3,
    power_limit_ma: null,
    transition_ms: 0,
    mono: "luma",
    keep_lit: false,
    exact: false,
  };
  assert.deepEqual(await daemon.get("/settings"), expected);
  assert.equal((await daemon.get(CHIP)).current_ma, 4);

  sign.edit(before);
  assert.deepEqual(await (await sign.restart()).get("/settings"), { ...expected, brightness: 80 });
});

test("a change that comes after an edit wins, whatever else is edited later", async (t) => {
  const sign = installation(t, { brightness: 80 });
  const daemon = await sign.restart();

  await daemon.patch("/settings", { brightness: 30 });
  sign.edit({ brightness: 60 });
  await daemon.patch("/settings", { brightness: 80 });
  sign.edit({ brightness: 60, gamma: 1 });
  assert.equal(await brightness(await sign.restart()), 80);
  assert.equal(await brightness(await sign.restart()), 80);

  sign.edit({ brightness: 50 });
  assert.equal(await brightness(await sign.restart()), 50);
});

test("a change made while the file is half edited is kept", async (t) => {
  const sign = installation(t, { brightness: 80 });
  const daemon = await sign.restart();

  writeFileSync(sign.configPath, "{");
  await daemon.patch("/settings", { brightness: 30 });
  sign.edit({ brightness: 80, gamma: 1 });
  assert.equal(await brightness(await sign.restart()), 30);
});

test("a chip's values wait for its return, but go if it cannot have them", async (t) => {
  const sign = installation(t, {}, { max_current_ma: 10 });
  let daemon = await sign.restart();

  await daemon.patch(CHIP, { current_ma: 8 });
  sign.edit({}, { name: "other" });
  await (await sign.restart()).patch("/settings", { brightness: 1 });
  sign.edit({}, { max_current_ma: 10 });
  assert.equal((await (await sign.restart()).get(CHIP)).current_ma, 8);

  sign.edit({}, { max_current_ma: 4 });
  daemon = await sign.restart();
  await daemon.logged(/a stored setting of panel is dropped: current_ma: 8 mA is above/);
  assert.equal((await daemon.get(CHIP)).current_ma, 4);
  await daemon.stop();
  assert.deepEqual(sign.stored().chips, {});
});

test("a write that failed is tried again", async (t) => {
  const sign = installation(t);
  const daemon = await sign.restart();

  mkdirSync(sign.path);
  await daemon.patch("/settings", { brightness: 30 });
  await daemon.logged(/settings\.json/);
  rmdirSync(sign.path);
  assert.equal(await brightness(await sign.restart()), 30);
});

test("a document of the wrong shape is set aside", async (t) => {
  const sign = installation(t);

  writeFileSync(sign.path, JSON.stringify({ format: 1, settings: { brightness: 3 }, chips: {} }));
  const daemon = await sign.restart();
  await daemon.logged(/settings\.json is damaged .* set aside/);
  assert.equal(await brightness(daemon), 100);
  assert.equal(sign.stored(), false);
});
