// /config: changing the configuration over the network.
import assert from "node:assert/strict";
import { createSocket } from "node:dgram";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { BUS, fakeKernel } from "../support/fake-kernel.js";
import {
  assertProblem,
  atEnd,
  eventually,
  noise,
  PANEL_PIXELS,
  reload,
  reloads,
  runDaemon,
  startDaemon,
  temporaryFolder,
  until,
} from "../support/index.js";
import { EMPTY, filesIn, onBus, PANEL, reboot, shown, startEmpty } from "./setup-rig.js";
import { inputPort } from "./tiles.js";

const nameOf = async (daemon) => (await daemon.get("/status")).name;
const storedKeys = async (daemon) => (await daemon.get("/status")).setup.stored;
const edit = (daemon, keys) =>
  writeFileSync(daemon.configPath, JSON.stringify({ ...EMPTY, ...keys }));
const check = (daemon) =>
  runDaemon(["--check", "--config", daemon.configPath, "--state-dir", daemon.stateDir]);

test("a chip that is added lights up, outlasts a power cut, and leaves the file alone", async (t) => {
  let daemon = await startEmpty(t);
  const file = readFileSync(daemon.configPath);
  const watcher = await daemon.websocket("watch=events");
  const reply = await daemon.patch("/config", { name: "Hall", buses: onBus([PANEL]) });
  const pixels = noise(PANEL_PIXELS);

  assert.deepEqual(reply.canvas, { width: 16, height: 8 });
  assert.deepEqual(reply.stored, ["name", "buses"]);
  assert.deepEqual(reply.config, await daemon.get("/config"));
  assert.equal((await watcher.event("status")).status.chips[0].name, "panel");
  await daemon.put("/frame?persist=true&wait=true", pixels);
  assert.deepEqual(await daemon.leds("gray"), pixels);

  await daemon.patch("/config", { buses: onBus([{ ...PANEL, rotate: 180 }]) });
  daemon = await reboot(t, daemon);
  await shown(daemon);
  assert.deepEqual(await daemon.leds("gray"), pixels);
  assert.equal((await daemon.get("/config")).buses[0].chips[0].rotate, 180);
  assert.equal(await nameOf(daemon), "Hall");
  assert.deepEqual(readFileSync(daemon.configPath), file);
  assert.match((await check(daemon)).stdout, /network.*: name, buses .*\n\nHall: 16x8.* 1 chip /);

  assert.deepEqual((await daemon.delete("/config")).config, EMPTY);
  assert.deepEqual(await (await reboot(t, daemon)).get("/config"), EMPTY);
});

test("a dry run gives --check's warnings and the currents, and changes nothing", async (t) => {
  const daemon = await startEmpty(t);
  const buses = onBus([PANEL, { ...PANEL, name: "twin", address: "0x2B", max_current_ma: 10 }]);
  const reply = await daemon.patch("/config?dry_run=true", { buses });

  assert.match(reply.warnings[0], /"panel".*"twin"|"twin".*"panel"/);
  assert.ok(reply.chips[0].most_ma > 1.9 * reply.chips[1].most_ma);
  assert.deepEqual(await daemon.get("/config"), EMPTY);
  assert.deepEqual(filesIn(daemon.stateDir), {});

  await daemon.patch("/config", { buses });
  assert.ok((await check(daemon)).stdout.includes(`Warning: ${reply.warnings[0]}\n`));
});

test("a bad change is refused by name, whole", async (t) => {
  const daemon = await startEmpty(t, { buses: onBus([PANEL]) });
  const taken = `127.0.0.1:${daemon.port}`;

  await daemon.patch("/config", { name: "Before" });
  await daemon.put("/frame", noise(PANEL_PIXELS));
  const state = async () => [await daemon.get("/config"), await shown(daemon)];
  const before = [await state(), filesIn(daemon.stateDir)];

  for (const [keys, status, detail] of [
    [{ buses: onBus([{ ...PANEL, address: "0x10" }]) }, 400, /^buses\[0\].chips\[0\].address/],
    [{ buses: null }, 400, /^buses: is required/],
    [{ canvas: { width: 4 } }, 400, /runs off the 4x8 canvas/],
    [{ inputs: { dpp: {} } }, 400, /inputs.dpp.*"ddp"/],
    [{ inputs: { opc: { listen: taken } } }, 503, /inputs.opc.listen.*in use/],
    [{ mqtt: { port: 1883 } }, 400, /mqtt.host/],
    [{ timezone: "Berlin" }, 400, /^timezone.*did you mean "Europe\/Berlin"/],
    [{ timezone: "UTC+2" }, 400, /^timezone: there is no time zone "UTC\+2"/],
    [{ busses: [] }, 400, /busses.*"buses"/],
  ]) {
    const reply = await daemon.request("PATCH", "/config", { name: "After", ...keys });

    assertProblem(reply, status, detail);
    assert.deepEqual([await state(), filesIn(daemon.stateDir)], before, JSON.stringify(keys));
  }
});

test("a change that cannot be stored is not made, and frees its ports", async (t) => {
  const daemon = await startEmpty(t);
  const keys = { buses: onBus([PANEL]), inputs: { opc: { listen: "127.0.0.1:0" } } };

  mkdirSync(join(daemon.stateDir, "setup.json"));
  assertProblem(await daemon.request("PATCH", "/config", keys), 507, /setup.json/);
  assert.deepEqual(await daemon.get("/config"), EMPTY);
  assert.deepEqual((await daemon.get("/status")).inputs, []);
});

test("an input that is switched on takes frames, and null switches it off", async (t) => {
  const daemon = await startEmpty(t, { buses: onBus([PANEL]) });
  const socket = createSocket("udp4");
  const pixels = noise(PANEL_PIXELS);

  atEnd(t, () => socket.close());
  await daemon.patch("/config", { inputs: { ddp: { listen: "127.0.0.1:0", format: "gray" } } });
  const header = Buffer.from([0x41, 0, 0, 1, 0, 0, 0, 0, 0, PANEL_PIXELS]);
  socket.send([header, pixels], await inputPort(daemon, "ddp"), "127.0.0.1");
  await eventually(async () => assert.deepEqual(await daemon.leds("gray"), pixels));

  assert.deepEqual((await daemon.patch("/config", { inputs: null })).stored, []);
  assert.deepEqual((await daemon.get("/status")).inputs, []);
});

test("the time zone moves clocks and the schedule, and goes back to the system's", async (t) => {
  const env = { TZ: "Asia/Tokyo" };
  const daemon = await startEmpty(t, {}, { env });
  const offset = async (sign) => (await sign.get("/schedule")).zone.utc_offset_minutes;
  const pictureOf = async (content) => {
    await daemon.put("/layers/words", { ...content, font: "4x6" });
    return daemon.canvas();
  };
  const expected = await pictureOf({ text: "+0545" });

  await pictureOf({ clock: "%z" });
  await daemon.patch("/config", { timezone: " asia/katmandu " });
  assert.deepEqual(await daemon.canvas(), expected);
  assert.equal(await offset(daemon), 345);

  const again = await reboot(t, daemon, { env });
  assert.equal(await offset(again), 345);
  await again.patch("/config", { timezone: null });
  assert.equal(await offset(again), 540);
});

test("a browser's old name for a zone works where only the new one has a file", async (t) => {
  const TZDIR = temporaryFolder(t);

  writeFileSync(join(TZDIR, "New"), readFileSync("/usr/share/zoneinfo/Asia/Kolkata"));
  writeFileSync(join(TZDIR, "tzdata.zi"), "Z New 5:30 - IST\nL New Asia/Calcutta\n");
  const daemon = await startEmpty(t, { timezone: "Asia/Calcutta" }, { env: { TZDIR } });
  assert.equal((await daemon.get("/schedule")).zone.utc_offset_minutes, 330);
});

test("the later edit wins, key by key", async (t) => {
  let daemon = await startEmpty(t, { name: "File" });

  await daemon.patch("/config", { name: "Page", buses: onBus([PANEL]) });
  await reloads(daemon, { ...EMPTY, name: "File", mdns: false });
  assert.equal(await nameOf(daemon), "Page");

  await reloads(daemon, { ...EMPTY, name: "Edited" });
  assert.deepEqual([await nameOf(daemon), await storedKeys(daemon)], ["Edited", ["buses"]]);
  await reloads(daemon, { ...EMPTY, name: "File" });
  assert.equal(await nameOf(daemon), "File", "undoing the edit brings nothing back");

  // An edit that has not been loaded is still the earlier one, and stays unloaded.
  edit(daemon, { name: "Unloaded", auth: "token", settings: { brightness: 10 } });
  await daemon.patch("/settings", { brightness: 70 });
  await daemon.patch("/config", { name: "File" });
  assert.equal((await daemon.get("/config")).auth, undefined);
  await daemon.stop();
  daemon = await reboot(t, daemon);
  daemon.headers = { authorization: `Bearer ${filesIn(daemon.stateDir).token}`.trim() };
  assert.equal(await nameOf(daemon), "File");
  assert.equal((await daemon.get("/settings")).brightness, 70);

  // Nor does a change of another key make a setting later than an edit that followed it.
  edit(daemon, { buses: onBus([]), settings: { brightness: 20 } });
  await daemon.patch("/config", { name: "Other" });
  await daemon.stop();
  daemon = await reboot(t, daemon);
  assert.deepEqual(await daemon.get("/chips"), []);
  assert.equal((await daemon.get("/settings")).brightness, 20);
});

test("a chip's stored setting outlasts a change, unless that gives it another", async (t) => {
  const daemon = await startEmpty(t, { buses: onBus([PANEL]) });
  const currentWith = async (keys) => {
    await daemon.patch("/config", { buses: onBus([{ ...PANEL, ...keys }]) });
    return (await daemon.get("/chips/panel/settings")).current_ma;
  };

  await daemon.patch("/chips/panel/settings", { current_ma: 7 });
  assert.equal(await currentWith({ rotate: 180 }), 7);
  assert.equal(await currentWith({ settings: { current_ma: 9 } }), 9);
  await daemon.patch("/chips/panel/settings", { current_ma: 18 });
  assert.equal(await currentWith({ settings: { current_ma: 9 }, max_current_ma: 10 }), 9);
});

test("taking remote_setup away locks the set-up in, and trying the demo loses none", async (t) => {
  const daemon = await startEmpty(t);

  await daemon.patch("/config", { buses: onBus([PANEL]) });
  await reloads(daemon, { ...EMPTY, remote_setup: false });
  assert.deepEqual((await daemon.get("/status")).setup, { remote: false, stored: ["buses"] });
  await daemon.stop();

  const demo = await startDaemon(t, { stateDir: daemon.stateDir });
  assert.equal((await demo.get("/chips")).length, 23);
  await demo.stop();
  assert.equal((await (await reboot(t, daemon)).get("/chips"))[0].name, "panel");
});

test("an edit that clashes with a stored key refuses a reload, but not a start", async (t) => {
  let daemon = await startEmpty(t);

  await daemon.patch("/config", { name: "Page", buses: onBus([PANEL]) });
  assert.equal((await reload(daemon, { ...EMPTY, canvas: { width: 4 } })).status, 78);
  assert.match(daemon.log, /not reloaded.*runs off.*"buses" was set over the network/);
  assert.match((await check(daemon)).stdout, /Warning: "buses" as it was set .* runs off/);

  daemon = await reboot(t, daemon);
  assert.match(daemon.log, /"buses" as it was set over the network is passed over/);
  await daemon.patch("/config", { name: "Later" });
  assert.deepEqual(await storedKeys(daemon), ["name"]);
  await reloads(daemon, EMPTY);
  assert.deepEqual(await storedKeys(daemon), ["name", "buses"]);
});

test("a damaged setup.json is set aside, and cannot set what guards the machine", async (t) => {
  for (const text of ["{", '{"format": 1, "keys": {"auth": {"value": "token"}}}']) {
    const stateDir = temporaryFolder(t);

    writeFileSync(join(stateDir, "setup.json"), text);
    const daemon = await startEmpty(t, {}, { stateDir });
    assert.match((await daemon.get("/status")).storage_problems[0], /setup.json is damaged/);
    assert.deepEqual(await daemon.get("/config"), EMPTY);
  }
});

test("on Linux: a missing bus is refused, --darken finds the chips, and a lost bus is no lock-out", async (t) => {
  const kernel = fakeKernel(t, {
    chips: [{ name: "panel", model: "ET61128", address: 0x2a, rext: 10000 }],
  });
  const options = { simulate: false, env: kernel.env };
  const daemon = await startEmpty(t, {}, options);
  const absent = await daemon.request("PATCH", "/config", { buses: onBus([PANEL], "/dev/i2c-93") });
  const litCount = () => Object.keys(kernel.light("panel")).length;

  assertProblem(absent, 503, /no bus \/dev\/i2c-93.*dtparam=i2c_arm=on/);
  await daemon.patch("/config", { buses: onBus([PANEL], BUS) });
  await daemon.put("/frame?wait=true", { fill: 255 });
  assert.equal(litCount(), PANEL_PIXELS);
  await daemon.stop();

  const before = kernel.trace({ address: 0x2a }).length;
  const args = ["--darken", "--config", daemon.configPath, "--state-dir", daemon.stateDir];
  assert.equal((await runDaemon(args, { env: kernel.env })).status, 0);
  assert.ok(kernel.trace({ address: 0x2a }).length > before);

  kernel.deny(BUS);
  const again = await reboot(t, daemon, options);
  assert.match((await again.get("/chips/panel")).error, /no permission/);
  assert.equal((await again.patch("/config", { name: "Still here" })).config.name, "Still here");
});

test("changes, frames and a stop may all come at once", async (t) => {
  const daemon = await startEmpty(t);
  const socket = await daemon.websocket();

  for (let x = 0; x < 40; x++) {
    const body = { name: `${x}`, buses: onBus([{ ...PANEL, x }]) };

    socket.send(JSON.stringify({ method: "PATCH", path: "/config", body }));
    socket.send(JSON.stringify({ method: "PUT", path: "/show", body: { text: `${x}` } }));
  }
  await until(() => existsSync(join(daemon.stateDir, "setup.json")));
  await daemon.stop();

  const { name, chips } = await (await reboot(t, daemon)).get("/status");
  assert.equal(chips[0].x, Number(name));
});
