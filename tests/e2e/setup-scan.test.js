// /buses and /scan, through the i2c-dev code.
import assert from "node:assert/strict";
import { test } from "node:test";

import { BRIDGES, BUS, fakeKernel, OTHER_BUS } from "../support/fake-kernel.js";
import { assertProblem, PANEL_PIXELS } from "../support/index.js";
import { onBus, PANEL, startEmpty } from "./setup-rig.js";

const PHAT = "pimoroni-scroll-phat-hd";
const CHIPS = [
  { name: "panel", model: "ET61128", address: 0x2a, rext: 10000 },
  { name: "lamp", model: "ET6038", address: 0x3a, rext: 6000 },
  { name: "phat", model: "IS31FL3731", address: 0x74, rext: 20000 },
];

const startOn = (t, kernel, keys) => startEmpty(t, keys, { simulate: false, env: kernel.env });

async function scan(daemon, keys) {
  const { found } = await daemon.post("/scan", { device: BUS, ...keys });
  return Object.fromEntries(found.map((entry) => [entry.address, entry]));
}

test("the buses are listed without being opened, and there may be none", async (t) => {
  const kernel = fakeKernel(t, { buses: [] });
  const daemon = await startOn(t, kernel);

  assert.deepEqual(await daemon.get("/buses"), []);
  assertProblem(await daemon.request("POST", "/scan", { device: BUS }), 503, /dtparam=i2c_arm=on/);

  kernel.write(BUS);
  kernel.plug(OTHER_BUS, BRIDGES.CP2112);
  kernel.deny(OTHER_BUS);
  assert.deepEqual(await daemon.get("/buses"), [
    { device: BUS, name: null, hz: null, chips: 0 },
    { device: OTHER_BUS, name: BRIDGES.CP2112.name, hz: null, chips: 0 },
  ]);
});

test("a scan says what each address could be", async (t) => {
  const kernel = fakeKernel(t, { chips: CHIPS });
  const daemon = await startOn(t, kernel);

  kernel.addStranger(BUS, 0x29);
  kernel.bindDriver(BUS, 0x46);
  const found = await scan(daemon);
  assert.deepEqual(
    Object.values(found).map(({ address, state }) => `${address} ${state}`),
    ["0x29 stranger", "0x2A identified", "0x3A answers", "0x46 owned", "0x74 answers"],
  );
  assert.deepEqual(found["0x2A"].models, ["ET61128"]);
  assert.deepEqual(found["0x74"].models, ["IS31FL3731", "HT16K33"]);
  assert.ok(found["0x74"].boards.slice(0, 5).includes(PHAT));
  assert.match(found["0x46"].detail, /Sense HAT/);
  assert.ok(found["0x3A"].needs_probe);
  assert.equal((await scan(daemon, { probe: true }))["0x3A"].state, "identified");

  const { unseen } = await daemon.post(`/scan?device=${BUS}`);
  assert.deepEqual(unseen[0], { address: "0x3C", models: ["ET61629"], boards: [] });
});

test("a bus in use can be scanned, which leaves its chips alone and rechecks a wrong guess", async (t) => {
  const kernel = fakeKernel(t, { chips: CHIPS });
  const wrong = { name: "wrong", model: "ET61128", address: "0x2B", x: 16 };
  const daemon = await startOn(t, kernel, { buses: onBus([PANEL, wrong], BUS) });

  await daemon.put("/frame?wait=true", { fill: 255 });
  const found = await scan(daemon);
  assert.deepEqual(Object.keys(found), ["0x2A", "0x3A", "0x74"]);
  assert.deepEqual([found["0x2A"].state, found["0x2A"].chip], ["in_use", "panel"]);
  assert.equal(Object.keys(kernel.light("panel")).length, PANEL_PIXELS);
  assert.equal((await daemon.get("/buses"))[0].chips, 2);

  const second = await startOn(t, kernel);
  assertProblem(await second.request("POST", "/scan", { device: BUS }), 503, /is locked/);
});

test("every model can be set up at each address that is listed for it", async (t) => {
  const daemon = await startEmpty(t);
  const models = await daemon.get("/models");

  assert.deepEqual(
    models.filter(({ bare }) => !bare),
    [{ name: "SENSE-HAT", addresses: ["0x46"], bare: false }],
  );
  assert.deepEqual(models.find(({ name }) => name === "ET6296Y").addresses, ["0x63", "0x67"]);
  for (const { name: model, addresses } of models) {
    const buses = onBus(addresses.map((address) => ({ model, address })));
    const { chips } = await daemon.patch("/config?dry_run=true", { buses });
    assert.equal(chips.length, addresses.length);
  }
});

test("a stuck bus is named", async (t) => {
  const kernel = fakeKernel(t, { chips: CHIPS });
  const daemon = await startOn(t, kernel);

  kernel.stall(BUS, 0x2a);
  assertProblem(await daemon.request("POST", "/scan", { device: BUS }), 503, /0x2A.*SDA/);
});

test("--simulate with a board and a file plugs the board in for a scan to find", async (t) => {
  const daemon = await startEmpty(t, {}, { args: [`--simulate=${PHAT}`] });
  const [{ device }] = await daemon.get("/buses");

  assert.ok((await scan(daemon, { device }))["0x74"].boards.includes(PHAT));
  await daemon.patch("/config", { buses: onBus([{ board: PHAT }], device) });
  await daemon.put("/frame?wait=true", { fill: 255 });
  assert.deepEqual(await daemon.leds("gray"), Buffer.alloc(17 * 7, 255));
});
