// The inputs' sockets and layers. tests/unit/inputs has what packets mean.
import assert from "node:assert/strict";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import sacn from "sacn";

import {
  atEnd,
  DAEMON,
  eventually,
  layerNames,
  noise,
  PANEL_PIXELS,
  reload,
  runDaemon,
  startPanel,
  temporaryFolder,
  until,
  writeConfig,
} from "../support/index.js";
import { createNetwork } from "../support/namespaces.js";
import { artDmx, PACKETS, pgm, startInput } from "./input-rig.js";
import { ddp, opc, sacnLevels, udpSender } from "./tiles.js";

const [FIRST, SECOND] = [noise(PANEL_PIXELS), noise(PANEL_PIXELS, 1)];

test("a second sender waits, and /status and the layer say who has it", async (t) => {
  const { daemon, port, status, shows, drops } = await startInput(t, "ddp", { layer: "fx", z: 7 });
  const [first, second] = [await udpSender(t, port), await udpSender(t, port)];

  await first.send(ddp(FIRST));
  await second.send(ddp(SECOND));
  await drops("outranked", 1);
  // Or the first would give way, on a machine that takes a second over the checks.
  await first.send(ddp(FIRST));
  await shows(FIRST);
  await until(async () => (await status()).packets === 3);
  const withoutRate = (sender) => ({ ...sender, fps: 0 });
  assert.deepEqual((await status()).senders.map(withoutRate), [
    { address: first.address, name: null, layer: "fx", active: true, packets: 2, fps: 0 },
    { address: second.address, name: null, layer: null, active: false, packets: 1, fps: 0 },
  ]);
  const { z, sender } = await daemon.get("/layers/fx");
  assert.deepEqual([z, sender], [7, `ddp ${first.address}`]);
});

test("bad packets, and a layer that cannot be had, fill no log", async (t) => {
  const { daemon, port, drops } = await startInput(t, "ddp");
  const { send } = await udpSender(t, port);

  await daemon.put("/layers/ddp", { fill: 9, persist: true });
  for (let i = 0; i < 20; i++) {
    for (const packet of [Buffer.alloc(0), Buffer.from("\n\n"), ddp(FIRST)]) await send(packet);
  }
  await drops("no_layer", 20);
  await drops("foreign", 20);
  await drops("short", 20);
  assert.deepEqual(await daemon.canvas("gray"), Buffer.alloc(PANEL_PIXELS, 9));
  await daemon.stop();
  assert.match(daemon.log, /listening on .*\n.*layer "ddp" persists.*\n$/);
});

test("OPC takes UDP, and TCP in any pieces, from allowed addresses only", async (t) => {
  const input = await startInput(t, "opc", { allow: ["127.0.0.1"] });
  const socket = await input.connection();
  const bytes = Buffer.concat([opc([1, 2, 3], 255), opc(SECOND), opc(FIRST)]);

  for (const byte of bytes) await new Promise((sent) => socket.write(Buffer.of(byte), sent));
  await input.shows(FIRST);
  socket.end();
  await until(async () => (await layerNames(input.daemon)).length === 0);

  await (await udpSender(t, input.port, "127.0.0.2")).send(opc(FIRST));
  await input.connection("127.0.0.2");
  await input.drops("not_allowed", 2);
  await (await udpSender(t, input.port)).send(opc(SECOND));
  await input.shows(SECOND);
});

test("OPC refuses a ninth connection", async (t) => {
  const { connection, drops } = await startInput(t, "opc");

  for (let i = 0; i < 9; i++) await connection();
  await drops("busy", 1);
});

test("a stalled OPC connection is closed, and a silent one only to make room", async (t) => {
  const { connection, drops, status } = await startInput(t, "opc", { timeout: 0.1 });
  const silent = [];

  for (let i = 0; i < 7; i++) silent.push(await connection());
  const stalled = await connection();
  stalled.write(opc(FIRST).subarray(0, 50));
  await until(() => stalled.closed);
  await drops("short", 1);

  await connection();
  await connection();
  await until(() => silent[0].closed);
  silent[1].write(opc(FIRST));
  await until(async () => (await status()).frames === 1);
});

test("ArtPoll is answered with the address that it reached", async (t) => {
  const { port } = await startInput(t, "artnet", { listen: "127.0.0.3:0" });
  const socket = createSocket("udp4").bind(0, "127.0.0.1");

  atEnd(t, () => socket.close());
  socket.send("Art-Net\0\0\x20\0\x0E\0\0", port, "127.0.0.3");
  const [reply] = await once(socket, "message");
  assert.deepEqual([...reply.subarray(10, 14), reply.readUInt16LE(14)], [127, 0, 0, 3, port]);
});

test("black is clear on Flaschen-Taschen's upper layers", async (t) => {
  const { daemon, port, shows } = await startInput(t, "flaschen");
  const { send } = await udpSender(t, port);

  await send(Buffer.from("P5 2 1 255\n\0\x7F 0 0 3"));
  await send(Buffer.concat([Buffer.from("P5 16 8 255\n"), FIRST]));
  await shows(Buffer.from(FIRST).fill(0x7f, 1, 2));
  assert.deepEqual(await layerNames(daemon), ["flaschen", "flaschen-3"]);
});

test("a Flaschen-Taschen footer with comments places the picture", async (t) => {
  const { daemon, port, shows } = await startInput(t, "flaschen");

  await (await udpSender(t, port)).send(pgm([200], 1, "\n5 # x\n7 # y\n2 # z\n"));
  await shows(Buffer.alloc(PANEL_PIXELS).fill(200, 7 * 16 + 5, 7 * 16 + 6));
  assert.deepEqual(await layerNames(daemon), ["flaschen-2"]);
});

for (const protocol of ["ddp", "sacn", "artnet", "opc"]) {
  test(`${protocol} takes four channels a pixel with format rgbw`, async (t) => {
    const { daemon, port } = await startInput(t, protocol, { format: "rgbw" });
    const rgbw = [10, 20, 30, 0, 0, 0, 0, 40, 250, 100, 0, 10];
    const rgb = [10, 20, 30, 40, 40, 40, 255, 110, 10, 0, 0, 0];

    await (await udpSender(t, port)).send(PACKETS[protocol](rgbw));
    await eventually(async () => assert.deepEqual([...(await daemon.canvas())].slice(0, 12), rgb));
  });
}

test("universes in any order make one frame", async (t) => {
  const { daemon, port, shows, status } = await startInput(t, "artnet", { universe_size: 32 });
  const { send } = await udpSender(t, port);
  const watcher = await daemon.websocket("watch=frames");
  const orders = ["3012", "0123", "2310", "3210", "1302"];
  const pictures = orders.map((_, i) => noise(PANEL_PIXELS, i));

  await watcher.frame();
  for (const [i, pixels] of pictures.entries()) {
    const packets = [...orders[i]].map((n) => artDmx(pixels.subarray(n * 32).subarray(0, 32), +n));

    await Promise.all(packets.map(send));
    await shows(pixels);
    assert.deepEqual(await watcher.frame(), await daemon.canvas());
  }
  assert.equal((await status()).frames, pictures.length);
});

test("a sender's name stays text", async (t) => {
  const { port, status } = await startInput(t, "sacn");
  const { buffer } = new sacn.Packet({ universe: 1, sequence: 0, ...sacnLevels([1]) });

  buffer.fill("x", 44, 108).write("\x1B[2J\n\xFF", 44, "latin1");
  await (await udpSender(t, port)).send(buffer);
  const { name } = await until(async () => (await status()).senders[0]);
  assert.equal(name, "?[2J??".padEnd(64, "x"));
});

test("a port that is taken, or a bad key, ends the daemon with the reason", async (t) => {
  const { port } = await startInput(t, "ddp");
  const start = (inputs, ...args) => {
    const chips = [{ model: "ET61128", address: "0x2A" }];
    const buses = [{ device: "/dev/i2c-1", chips }];
    const config = writeConfig(t, { listen: ":0", buses, inputs });

    return runDaemon(["--config", config, ...args]);
  };
  const inputs = { ddp: { listen: ":0" }, opc: { listen: `:${port}` } };
  const taken = await start(inputs, "--simulate", "--state-dir", temporaryFolder(t));
  const bad = await start({ sacn: { univers: 1 } }, "--check");

  assert.deepEqual([taken.status, bad.status], [69, 78]);
  assert.match(
    taken.stderr,
    RegExp(`inputs.opc.listen: cannot listen on 127.0.0.1:${port}: .*use`),
  );
  assert.match(bad.stderr, /config.json: inputs.sacn.*"universe"/);
});

test("a sender may bind sACN's port too, and still reaches the sign on its machine", async (t) => {
  const { hub } = await createNetwork(t);
  const config = { auth: "none", inputs: { sacn: { format: "gray", timeout: 60 } } };
  const { port } = await startPanel(t, config, {
    command: hub.command(DAEMON),
    listen: "0.0.0.0:0",
  });
  const leds = `http://127.0.0.1:${port}/api/v1/frame?format=gray&source=leds`;
  const asLedFx = "UDP4-DATAGRAM:127.0.0.1:5568,bind=0.0.0.0:5568,reuseaddr";

  await hub.run(["socat", "-u", "-", asLedFx], PACKETS.sacn(FIRST));
  await eventually(async () =>
    assert.deepEqual(await hub.run(["curl", "-qs", "--noproxy", "*", leds]), FIRST),
  );
});

test("sACN and Art-Net do not share a port with each other", async (t) => {
  const { daemon, port, inputs, shows } = await startInput(t, "sacn");
  const listen = `:${port}`;
  const config = JSON.parse(readFileSync(daemon.configPath));
  const both = { sacn: { ...inputs.sacn, listen }, artnet: { listen } };
  const { status, stderr } = await reload(daemon, { ...config, inputs: both });

  assert.notEqual(status, 0);
  assert.match(stderr + daemon.log, /inputs.artnet.listen: cannot listen on .* in use/);
  await (await udpSender(t, port)).send(PACKETS.sacn(FIRST));
  await shows(FIRST);
});

test("a socket on [::] hears 64 multicast groups, a broadcast, and IPv6", async (t) => {
  const { hub, addMachine } = await createNetwork(t);
  const pi = await addMachine();
  const allow = ["192.0.2.0/24"];
  const inputs = { sacn: { universe_size: 6, allow }, artnet: { allow } };
  const sendFrom = (machine, to, packet) => machine.run(["socat", "-u", "-", to], packet);

  await pi.connect();
  const options = { command: pi.command(DAEMON), listen: "[::]:0" };
  const { port } = await startPanel(t, { auth: "none", inputs }, options);
  const curl = ["curl", "-qs", "--noproxy", "*", `http://127.0.0.1:${port}/api/v1/status`];
  const status = async () => JSON.parse(await pi.run(curl)).inputs;

  for (const universe of [1, 21, 64]) {
    const { buffer } = new sacn.Packet({ universe, sequence: 0, ...sacnLevels([1]) });
    await sendFrom(hub, `UDP4-DATAGRAM:239.255.0.${universe}:5568`, buffer);
  }
  await sendFrom(hub, "UDP4-DATAGRAM:192.0.2.255:6454,broadcast", "foreign");
  await sendFrom(pi, "UDP6-DATAGRAM:[::1]:6454", "foreign");
  await eventually(async () => {
    const [multicast, { dropped }] = await status();

    assert.deepEqual([multicast.listen, multicast.packets], ["[::]:5568", 3]);
    assert.deepEqual([dropped.foreign, dropped.not_allowed], [1, 1]);
  });
});
