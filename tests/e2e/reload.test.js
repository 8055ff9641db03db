import assert from "node:assert/strict";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { fakeKernel, OTHER_BUS } from "../support/fake-kernel.js";
import {
  atEnd,
  eventually,
  layerNames,
  noise,
  PANEL_PIXELS,
  reload,
  reloads,
  request,
  runDaemon,
  startDaemon,
} from "../support/index.js";
import { inputPort, inputStatus } from "./tiles.js";
import { LEFT, RIGHT, shown, wall } from "./two-panels.js";

const FONT = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf";

const filled = (chips, value) => Buffer.alloc(chips * PANEL_PIXELS, value);

async function refuses(daemon, config, reason) {
  const before = await daemon.get("/config");
  const { status, stderr } = await reload(daemon, config);

  assert.equal(status, 78, stderr);
  await daemon.logged(new RegExp(`not reloaded: .*${reason.source}`));
  assert.deepEqual(await daemon.get("/config"), before);
}

async function boundUdp(t) {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");

  atEnd(t, () => socket.close());
  await once(socket, "listening");
  return socket;
}

test("a wall grows and shrinks under its layers and clients", async (t) => {
  const daemon = await startDaemon(t, { config: wall([LEFT]) });
  const watcher = await daemon.websocket("watch=leds,events");

  await daemon.put("/layers/back", { fill: 50 });
  await daemon.put("/layers/dot", { fill: 200, width: 1, height: 1 });
  for (const chips of [[LEFT, RIGHT], [LEFT]]) {
    const expected = filled(chips.length, 50).fill(200, 0, 1);

    await reloads(daemon, wall(chips));
    assert.deepEqual(await shown(daemon), expected);
    assert.equal((await watcher.event("status")).status.canvas.width, 16 * chips.length);
    await watcher.frame(await daemon.leds());
  }
});

test("SIGHUP reloads too", async (t) => {
  const daemon = await startDaemon(t, { config: wall([LEFT]) });

  writeFileSync(daemon.configPath, JSON.stringify(wall([LEFT], { name: "New" })));
  daemon.process.kill("SIGHUP");
  await daemon.logged(/^reloaded$/m);
  assert.equal((await daemon.get("/status")).name, "New");
});

test("a stream goes on at its old size, or at the new one", async (t) => {
  const daemon = await startDaemon(t, { config: wall([LEFT]) });
  const sender = await daemon.websocket("ack=true&layer=video");
  async function send(frame) {
    sender.send(frame);
    await sender.event("shown");
    return shown(daemon);
  }

  await send(filled(1, 10));
  await reloads(daemon, wall([LEFT, RIGHT]));
  const middle = filled(2, 0).map((_, i) => (i % 32 >= 8 && i % 32 < 24 ? 90 : 0));
  assert.deepEqual(await send(filled(1, 90)), middle);
  assert.deepEqual(await send(noise(2 * PANEL_PIXELS)), noise(2 * PANEL_PIXELS));
  await sender.close();
  await eventually(async () => assert.deepEqual(await layerNames(daemon), []));
});

test("the later edit wins, in settings and in layers", async (t) => {
  const layers = { a: { fill: 1 }, b: { fill: 2 }, c: { fill: 3 }, d: { fill: 4 } };
  const daemon = await startDaemon(t, { config: wall([LEFT], { layers }) });

  await daemon.patch("/settings", { brightness: 40, gamma: 2 });
  await daemon.patch("/chips/left/settings", { current_ma: 12 });
  await daemon.delete("/layers/a");
  await daemon.patch("/layers/b", { z: 7 });
  const edited = { a: layers.a, b: layers.b, c: { fill: 3, z: 9 }, e: { fill: 5, z: 8 } };
  await reloads(daemon, wall([RIGHT, LEFT], { layers: edited, settings: { gamma: 3 } }));

  const { brightness, gamma } = await daemon.get("/settings");
  assert.deepEqual({ brightness, gamma }, { brightness: 40, gamma: 3 });
  assert.equal((await daemon.get("/chips/left/settings")).current_ma, 12);
  assert.notEqual((await daemon.get("/chips/right/settings")).current_ma, 12);
  assert.deepEqual(await layerNames(daemon), ["b", "e", "c"]);
});

test("a text outlives its font, and an unchanged chip breathes on", async (t) => {
  const small = { name: "small", model: "ET6296Y", address: 0x63 };
  const daemon = await startDaemon(t, { config: wall([small], { fonts: { sans: FONT } }) });
  const programs = [{ segments: [{ from: 124, to: 124, ms: 1000 }] }];

  await daemon.put("/layers/words", { text: " ", font: "sans" });
  const playing = await daemon.put("/chips/small/breathing", { programs });
  await reloads(daemon, wall([RIGHT, small]));

  assert.equal((await daemon.get("/layers/words")).text, " ");
  assert.deepEqual(await daemon.get("/chips/small/breathing"), playing);
  assert.ok((await shown(daemon))[0] > 200);
  await reloads(daemon, wall([{ ...small, max_current_ma: 5 }]));
  assert.equal((await shown(daemon))[0], 0);
});

test("a bad configuration is reported, and the old one runs on", async (t) => {
  const inputs = { ddp: { listen: "127.0.0.1:0" } };
  const daemon = await startDaemon(t, { config: wall([LEFT], { inputs }) });
  const taken = `127.0.0.1:${(await boundUdp(t)).address().port}`;

  await daemon.put("/frame", { fill: 70 });
  await refuses(daemon, "{", /config\.json.*line 1/);
  await refuses(daemon, wall([{ ...LEFT, address: 0x54 }]), /0x2A/);
  await refuses(daemon, wall([LEFT], { layers: { a: { fill: "#12" } } }), /layers\.a\.fill/);
  await refuses(daemon, wall([LEFT], { fonts: { a: "/nowhere.ttf" } }), /nowhere\.ttf/);
  await refuses(daemon, wall([LEFT, RIGHT], { inputs: { ddp: { listen: taken } } }), /in use/);

  assert.deepEqual(await shown(daemon), filled(1, 70));
  assert.equal((await inputStatus(daemon, "ddp")).protocol, "ddp");
});

test("inputs keep their senders unless they change", async (t) => {
  const inputs = { ddp: { listen: "127.0.0.1:0", format: "gray", timeout: 60 } };
  const daemon = await startDaemon(t, { config: wall([LEFT], { inputs }) });
  const socket = await boundUdp(t);
  async function send(pixels) {
    const header = Buffer.from([0x41, 0, 0, 1, 0, 0, 0, 0, pixels.length >> 8, pixels.length]);

    socket.send([header, pixels], await inputPort(daemon, "ddp"), "127.0.0.1");
    await eventually(async () => assert.deepEqual(await shown(daemon), pixels));
  }

  await send(noise(PANEL_PIXELS));
  await reloads(daemon, wall([{ ...LEFT, address: 0x29 }], { inputs }));
  assert.deepEqual(await shown(daemon), noise(PANEL_PIXELS));
  await reloads(daemon, wall([LEFT, RIGHT], { inputs }));
  await send(noise(2 * PANEL_PIXELS));
  await reloads(daemon, wall([LEFT]));
  assert.deepEqual((await daemon.get("/status")).inputs, []);
  assert.deepEqual(await layerNames(daemon), []);
});

test("the port moves, and stays if the new one is taken", async (t) => {
  const at = (listen) => wall([LEFT], { listen });
  const daemon = await startDaemon(t, { config: at("127.0.0.1:0"), listen: null });
  const other = await startDaemon(t, { config: wall([]) });
  const client = await daemon.websocket();

  await refuses(daemon, at(`127.0.0.1:${other.port}`), /in use/);
  await reloads(daemon, at("127.0.0.2:0"));
  const [, url] = await daemon.logged(/listening on (http:\/\/127\.0\.0\.2:\d+)/);

  assert.equal((await request(`${url}/healthz`)).status, 200);
  assert.equal((await client.call("GET", "/status")).status, 200);
});

test("a new token shuts out the websockets of the old", async (t) => {
  const config = wall([LEFT], { auth: "token" });
  const daemon = await startDaemon(t, { config: wall([LEFT]) });
  const path = join(daemon.stateDir, "token");
  const tokenless = await daemon.websocket();

  await reloads(daemon, config);
  assert.equal((await tokenless.closed()).code, 1001);
  daemon.headers = { authorization: `Bearer ${readFileSync(path, "utf8").trim()}` };
  const client = await daemon.websocket();
  await reloads(daemon, config);
  assert.equal((await client.call("GET", "/status")).status, 200);

  writeFileSync(path, "another-token");
  await reloads(daemon, config);
  assert.equal((await client.closed()).code, 1001);
  assert.equal((await daemon.request("GET", "/status")).status, 401);
});

test("reloads amid writes, commands and waiting calls lose none of them", async (t) => {
  const fonts = { sans: FONT };
  const daemon = await startDaemon(t, { config: wall([LEFT], { fonts }) });
  let reloading = true;
  async function keepWriting(name) {
    let count = 0;

    while (reloading && count < 2000) {
      const layer = { text: `${++count}`, font: "sans", persist: true };
      await daemon.put(`/layers/${name}${count % 2 ? "?wait=true" : ""}`, layer);
    }
    return `${count}`;
  }
  async function keepAsking() {
    for (let i = 0; reloading && i < 2000; i++)
      assert.match(`${(await daemon.request("GET", "/chips/left/registers")).status}`, /200|503/);
  }

  const clients = Promise.all([keepWriting("a"), keepWriting("b"), keepWriting("c"), keepAsking()]);
  try {
    for (let i = 0; i < 8; i++)
      await reloads(daemon, wall(i % 2 ? [LEFT] : [RIGHT, LEFT], { fonts }));
  } finally {
    reloading = false;
  }
  const last = (await clients).slice(0, 3);
  await daemon.stop();

  const { stateDir } = daemon;
  const again = await startDaemon(t, { config: wall([LEFT], { fonts }), stateDir });
  const texts = [..."abc"].map(async (name) => (await again.get(`/layers/${name}`)).text);
  assert.deepEqual(await Promise.all(texts), last);
});

test("on i2c-dev, a chip that leaves goes dark, and a missing bus is refused", async (t) => {
  const board = [LEFT, RIGHT].map((chip, i) => ({ ...chip, rext: 10000, sdb: `GPIO${17 + i}` }));
  const [left, right] = [LEFT, RIGHT].map((chip, i) => ({ ...chip, sdb: board[i].sdb }));
  const kernel = fakeKernel(t, { chips: board });
  const daemon = await startDaemon(t, { config: wall([left]), simulate: false, env: kernel.env });
  const lit = () => board.map(({ name }) => Object.keys(kernel.light(name)).length);

  await daemon.put("/frame?wait=true", { fill: 255 });
  await refuses(daemon, { buses: [{ device: OTHER_BUS, chips: [left] }] }, /i2c-92/);
  assert.deepEqual(lit(), [128, 0]);
  await reloads(daemon, wall([right]));
  await shown(daemon);
  assert.deepEqual(lit(), [0, 128]);
  assert.equal(kernel.levels("GPIO17").at(-1), 0);
});

test("--darken shuts down chips that no daemon drives, and leaves a daemon's alone", async (t) => {
  const chip = { ...LEFT, sdb: "GPIO17" };
  const kernel = fakeKernel(t, { chips: [{ ...chip, rext: 10000 }] });
  const daemon = await startDaemon(t, { config: wall([chip]), simulate: false, env: kernel.env });
  const darken = () => runDaemon(["--darken", "--config", daemon.configPath], { env: kernel.env });

  await daemon.put("/frame?wait=true", { fill: 255 });
  assert.equal((await darken()).status, 69);
  assert.equal(kernel.levels("GPIO17").at(-1), 1);

  await daemon.kill("SIGKILL");
  const before = kernel.trace().length;
  assert.equal((await darken()).status, 0);
  const after = kernel.trace().slice(before);
  assert.ok(after.some(({ address, reads }) => address === 0x2a && !reads));
  assert.equal(kernel.levels("GPIO17").at(-1), 0);
});

test("--reload says when there is nobody to ask", async () => {
  const beyondEveryPid = `${2 ** 30}`;
  const { status, stderr } = await runDaemon(["--reload", beyondEveryPid]);

  assert.equal(status, 69);
  assert.match(stderr, /No such process/);
});
