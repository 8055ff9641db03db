// Values as templates, scripts and people write them, through each way in.
import assert from "node:assert/strict";
import { test } from "node:test";

import {
  assertProblem,
  eventually,
  runDaemon,
  startDaemon,
  writeConfig,
} from "../support/index.js";
import { startBroker } from "../support/mosquitto.js";
import { chipsShow, filled, startOnlineStrip, startReference, startStrip, STRIP } from "./strip.js";

const asPairs = (keys) => `${new URLSearchParams(keys)}`;

/** Each way to send `keys` to a route, and the MQTT topic that stands for it. */
async function startWaysIn(t) {
  const broker = await startBroker(t);
  const daemon = await startOnlineStrip(t, broker);
  const socket = await daemon.websocket();
  const ways = {
    json: (path, keys) => daemon.post(path, keys),
    query: (path, keys) => daemon.post(`${path}?${asPairs(keys)}`),
    form: (path, keys) => daemon.post(path, asPairs(keys)),
    websocket: (path, keys) => socket.call("POST", path, keys),
    mqtt: (path, keys) => broker.publish(`sign/set${path}`, keys),
  };

  return { daemon, ways: Object.entries(ways) };
}

test("a setting means the same in JSON, a query, a form, a call and over MQTT", async (t) => {
  const { daemon, ways } = await startWaysIn(t);
  const cases = [
    [{ brightness: "40" }, { brightness: 40 }, 80],
    [{ brightness: "50%" }, { brightness: 50 }, 100],
    [{ on: "off" }, { on: false }, 0],
    [{ on: 1, brightness: " 12,5 % " }, { on: true, brightness: 12.5 }, 25],
    [{ on: "No", mono: " Brightest " }, { on: false, mono: "brightest" }, 0],
    [{ on: "True", brightness: 100, power_limit_ma: "9A" }, { power_limit_ma: 9000 }, 200],
    [{ power_limit_ma: "None" }, { power_limit_ma: null }, 200],
  ];

  await daemon.put("/frame", { fill: 200 });
  for (const [way, send] of ways) {
    for (const [keys, plain, light] of cases) {
      await send("/settings", keys);
      await eventually(async () => {
        const settings = await daemon.get("/settings");
        assert.deepEqual(settings, { ...settings, ...plain }, `${way} ${asPairs(keys)}`);
      });
      await chipsShow(daemon, filled(light));
    }
  }
});

test("so does a layer, whose reply has the plain forms", async (t) => {
  const { daemon, ways } = await startWaysIn(t);
  const shows = await startReference(t);
  const keys = { text: 5000, ttl: "10 min", opacity: "50%", x: "1px", align: "Centre", visible: 1 };
  const plain = { text: "5000", ttl: 600, opacity: 0.5, x: 1, align: "center", visible: true };

  for (const [way, send] of ways) {
    await send(`/layers/${way}`, keys);
    await shows(daemon, plain);

    const layer = await daemon.get(`/layers/${way}`);
    assert.deepEqual(layer, { ...layer, ...plain }, way);
    await daemon.delete("/layers");
  }
});

test("a colour is read in every form, and lights the canvas", async (t) => {
  const { daemon, ways } = await startWaysIn(t);
  const colors = [
    ["red", [255, 0, 0]],
    ["FF8000", [255, 128, 0]],
    ["Rebecca Purple", [102, 51, 153]],
    ["rgb(255,128,1)", [255, 128, 1]],
    ["255,128,2", [255, 128, 2]],
    ["128", [128, 128, 128]],
  ];
  const isFilledWith = (rgb) =>
    eventually(async () => assert.deepEqual([...(await daemon.canvas()).subarray(0, 3)], rgb));

  for (const [, send] of ways) {
    for (const [fill, rgb] of colors) {
      await send("/layers/a", { fill });
      await isFilledWith(rgb);
    }
  }
  assert.equal((await daemon.put("/layers/a", '{"fill": [255.0, 0, 0]}')).fill, "#ff0000");
});

test("numbers name things, and are never taken for a clock's format", async (t) => {
  const daemon = await startStrip(t);

  assert.equal((await daemon.post("/show", { text: true, layer: 7 })).name, "7");
  assert.equal((await daemon.get("/layers/7")).text, "true");
  assert.equal((await daemon.post("/show?layer=%20b", { text: 21.5 })).name, "b");
  assert.equal((await daemon.post("/notifications", { text: 1, id: 2, seconds: "1m" })).id, "2");
  await daemon.put("/scenes/1", {
    layers: [{ name: 1, fill: "9" }],
    title: 2030,
    brightness: "5%",
  });
  const { entries } = await daemon.put("/playlist", { entries: { scene: 1, seconds: "0:01:30" } });
  assert.deepEqual(entries, [{ scene: "1", seconds: 90 }]);
  assertProblem(await daemon.request("POST", "/show", { clock: 24 }), 400, /clock: must be a text/);
});

test("a reading with a comma or a percent sign is shown as it is, and counts as a number", async (t) => {
  const daemon = await startStrip(t);
  const shows = await startReference(t);

  await daemon.post("/values/a", "21,46");
  await daemon.post("/values/b", "87%");
  await daemon.post("/show", { template: "{a:1}" });
  await shows(daemon, { text: "21.5" });
  await daemon.post("/show", { template: "{b}" });
  await shows(daemon, { text: "87%" });
  await daemon.post("/show", { template: "{b:1}" });
  await shows(daemon, { text: "87.0" });
});

test("a schedule takes times and days as people write them", async (t) => {
  const daemon = await startStrip(t);
  const weekdays = ["mon", "tue", "wed", "thu", "fri"];
  const cases = [
    [{ time: "7:00", days: ["Monday"] }, "07:00", ["mon"]],
    [{ time: "7:00 PM", days: "mon" }, "19:00", ["mon"]],
    [{ time: "12am", days: "weekdays" }, "00:00", weekdays],
    [{ time: "06:30:00", days: ["Sat-Sun", "wed"] }, "06:30", ["wed", "sat", "sun"]],
  ];
  const rules = cases.map(([when]) => ({ ...when, on: "on" }));
  const plain = cases.map(([, time, days]) => ({ time, days, on: true }));

  assert.deepEqual((await daemon.put("/schedule", { rules })).rules, plain);
  await daemon.delete("/schedule");
  assert.deepEqual((await daemon.post("/schedule", rules)).rules, plain);
  await daemon.delete("/schedule");
  assert.deepEqual(
    (await daemon.post("/schedule", asPairs({ rules: JSON.stringify(rules) }))).rules,
    plain,
  );
});

test("what has two meanings is refused with both, and changes nothing", async (t) => {
  const daemon = await startStrip(t);
  const rule = (keys) => ({ rules: [{ time: "07:00", on: true, ...keys }] });
  const state = () => Promise.all(["/settings", "/layers", "/schedule"].map(daemon.get));

  await daemon.put("/frame", { fill: 9 });
  const before = await state();
  for (const [path, body, detail] of [
    ["/frame", { fill: 1, ttl: "1:30" }, /^ttl: .* two meanings: "1m30s" or "1h30m"/],
    ["/frame", { fill: 1, ttl: "1,500" }, /two meanings: 1500 or 1.5/],
    ["/frame", { fill: [1, 0.5, 0] }, /two meanings: channels out of 255 .* out of 1/],
    ["/frame", { fill: [255, 0, 0, 9] }, /two meanings: .* alpha .* white/],
    ["/frame", { fill: "oragne" }, /a name such as "orange"/],
    ["/settings", { on: 0, brightness: "+10" }, /two meanings: 10, or 10 more than now/],
    ["/settings", { on: "" }, /on: must be true or false/],
    ["/settings", { brightness: "unavailable" }, /from 0 to 100, not the text "unavailable"/],
    ["/settings", { brightness: "10s" }, /from 0 to 100/],
    ["/schedule", rule({ time: "7" }), /two meanings: "07:00" or "19:00"/],
    ["/schedule", rule({ days: [1] }), /from Sunday or from Monday/],
  ]) {
    assertProblem(await daemon.request("POST", path, body), 400, detail);
  }
  assert.deepEqual(await state(), before);
});

test("a query means what it always did", async (t) => {
  const daemon = await startStrip(t);
  const layer = await daemon.put("/frame?fill=999&x=0x10&y=%2B1&visible&ttl=null");

  assert.deepEqual([layer.fill, layer.x, layer.y, layer.visible], ["#999999", 16, 1, true]);
  assert.equal((await daemon.patch("/settings?brightness=%2B10")).brightness, 10);
});

test("a configuration made by a template runs, and is given back in plain forms", async (t) => {
  const chip = (i, keys) => ({ model: "ET61128", address: 0x2a + i, ...keys });
  const configOf = (hz, second, settings, hosts, layer) => ({
    settings,
    hosts,
    buses: [{ device: "/dev/i2c-1", hz, chips: [chip(0), chip(1, second)] }],
    layers: { a: { fill: "white", ...layer } },
  });
  const spelt = configOf(
    "400 kHz",
    { model: " ET61128 ", x: "16", rotate: "180", flip_x: "yes", max_current_ma: "20mA" },
    { brightness: "40%", gamma: "1,0", on: "on", transition_ms: "0s" },
    "sign.example.org",
    { ttl: "1h" },
  );
  const plain = configOf(
    400000,
    { x: 16, rotate: 180, flip_x: true, max_current_ma: 20 },
    { brightness: 40, gamma: 1, on: true, transition_ms: 0 },
    ["sign.example.org"],
    { ttl: 3600 },
  );
  const daemon = await startDaemon(t, { config: spelt });

  await chipsShow(daemon, filled(102));
  assert.deepEqual(await daemon.get("/config"), plain);
});

test("a chip's settings are read in the same way", async (t) => {
  const daemon = await startStrip(t);
  const keys = { current_ma: "5 mA", oscillator_mhz: "4 MHz" };
  const settings = await daemon.post("/chips/chip1/settings", keys);

  assert.deepEqual([settings.current_ma, settings.oscillator_mhz], [5, 4]);
  assertProblem(
    await daemon.request("POST", "/chips/chip1/settings?current_ma=0.03A"),
    400,
    /30 mA is above this chip's max_current_ma/,
  );
});

test("a TZ that names no zone, or the opposite of what it seems to, is warned of", async (t) => {
  const path = writeConfig(t, STRIP);
  const report = async (TZ) =>
    (await runDaemon(["--check", "--config", path], { env: { TZ } })).stdout;

  for (const zone of ["Europe/Berlni", "europe/berlin", "Europe", "CEST", "+02:00"]) {
    assert.ok((await report(zone)).includes(`TZ is "${zone}", which names no time zone`), zone);
  }
  assert.match(await report("UTC+2"), /TZ is "UTC\+2", which by POSIX's rule is behind UTC/);
  for (const zone of [
    "",
    "UTC",
    "Europe/Berlin",
    ":Etc/GMT+2",
    "CET-1CEST,M3.5.0,M10.5.0/3",
    "<+03>-3",
  ]) {
    assert.match(await report(zone), /^The configuration is valid\.$/m, zone);
  }

  const daemon = await startStrip(t, {}, { env: { TZ: "Mars\nOlympus" } });
  assert.match(daemon.log, /TZ is "Mars\?Olympus", which names no time zone/);
});
