import assert from "node:assert/strict";
import { test } from "node:test";

import {
  assertProblem,
  eventually,
  layerNames,
  noise,
  PANEL_PIXELS,
  startPanel,
} from "../support/index.js";

const asRgb = (gray) => Buffer.from([...gray].flatMap((value) => [value, value, value]));

test("a stream's layer comes with its first frame and goes with its socket", async (t) => {
  const daemon = await startPanel(t, { layers: { below: { fill: 7 } } });
  const socket = await daemon.websocket("ack=true");

  assert.deepEqual(await layerNames(daemon), ["below"]);
  for (const frame of [1, 2, 3]) {
    socket.send(noise(PANEL_PIXELS, frame));
    assert.deepEqual(await socket.event("shown"), { event: "shown", frame });
    assert.deepEqual(await daemon.leds("gray"), noise(PANEL_PIXELS, frame));
  }
  const [, layer] = await daemon.get("/layers");
  assert.deepEqual([layer.stream, layer.z, layer.frames], [true, 100, 3]);

  await socket.close();
  await eventually(async () => assert.deepEqual(await daemon.leds("gray"), Buffer.alloc(128, 7)));
});

test("under a flood the newest frame wins, and skipped ones get no ack", async (t) => {
  const daemon = await startPanel(t);
  const socket = await daemon.websocket("ack=true");

  for (let frame = 1; frame <= 2000; frame++) socket.send(noise(PANEL_PIXELS, frame));
  await socket.next((message) => message.frame === 2000);

  const acked = socket.messages.map((message) => message.frame);
  assert.deepEqual(await daemon.leds("gray"), noise(PANEL_PIXELS, 2000));
  assert.deepEqual(
    acked,
    [...new Set(acked)].sort((a, b) => a - b),
  );
  assert.ok(acked.length < (await daemon.get("/status")).frames.received - 1);
});

test("a kept layer stays, with what others changed of it meanwhile", async (t) => {
  const daemon = await startPanel(t);
  const socket = await daemon.websocket("layer=mine&keep=true&ack=true&width=1&height=1");

  socket.send(Buffer.from([5]));
  await socket.event("shown");
  await daemon.patch("/layers/mine", { x: 2 });
  socket.send(Buffer.from([6, 6, 6]));
  await socket.close();

  await eventually(async () => assert.equal((await daemon.get("/layers/mine")).stream, false));
  assert.deepEqual([...(await daemon.canvas("gray")).subarray(0, 4)], [0, 0, 6, 0]);
});

test("a socket that closes leaves a layer alone that another has taken over", async (t) => {
  const daemon = await startPanel(t);
  const first = await daemon.websocket("layer=shared&ack=true");
  const second = await daemon.websocket("layer=shared&ack=true");

  for (const socket of [first, second]) {
    socket.send(noise(PANEL_PIXELS));
    await socket.event("shown");
  }
  await first.close();
  assert.deepEqual(await layerNames(daemon), ["shared"]);
});

test("a text message is a REST call", async (t) => {
  const daemon = await startPanel(t);
  const socket = await daemon.websocket();

  const { status, body } = await socket.call("PATCH", "/settings", { brightness: 40 });
  assert.deepEqual([status, body.brightness], [200, 40]);
  await socket.call("PUT", "/api/v1/frame?wait=true", { fill: 255 });

  const frame = await socket.call("GET", "/frame?source=leds&format=gray");
  assert.deepEqual(Buffer.from(frame.body.base64, "base64"), Buffer.alloc(PANEL_PIXELS, 102));
  assertProblem(await socket.call("GET", "/nothing"), 404, /no route/);
  assertProblem(await socket.call("GET"), 400, /path: is required/);
});

test("hundreds of waiting calls in a row are all answered", async (t) => {
  const daemon = await startPanel(t);
  const socket = await daemon.websocket();

  for (let id = 1; id <= 200; id++) {
    socket.send({ id, method: "PUT", path: "/frame?wait=true", body: { fill: id } });
  }
  await eventually(() => assert.equal(socket.messages.length, 200));
  assert.ok(socket.messages.every((reply) => reply.status === 200));
  assert.deepEqual(await daemon.leds("gray"), Buffer.alloc(PANEL_PIXELS, 200));
});

test("a bad message gets an error, and the socket goes on", async (t) => {
  const daemon = await startPanel(t);
  const socket = await daemon.websocket("ack=true");

  for (const [message, detail] of [
    [Buffer.alloc(5), /5 bytes/],
    ["{nonsense", /invalid JSON/],
    ["[]", /a text message is a call/],
  ]) {
    socket.send(message);
    assert.match((await socket.event("error")).detail, detail);
  }
  assert.deepEqual(await layerNames(daemon), []);
  socket.send(noise(PANEL_PIXELS));
  assert.equal((await socket.event("shown")).frame, 2);
});

test("a bad query is refused at the handshake", async (t) => {
  const daemon = await startPanel(t);

  await assert.rejects(daemon.websocket("watch=frames,leds"), /400.*watch: must be/);
  await assert.rejects(daemon.websocket("akc=true"), /400.*did you mean \\"ack/);
  await assert.rejects(daemon.websocket("layer=a b"), /400.*cannot name a layer/);
});

test("watchers get the canvas, the LEDs and each change", async (t) => {
  const daemon = await startPanel(t);
  const frames = await daemon.websocket("watch=frames");
  const leds = await daemon.websocket("watch=leds,events");

  await frames.frame(Buffer.alloc(PANEL_PIXELS * 3));
  await daemon.put("/frame", { fill: 200 });
  await daemon.patch("/settings", { brightness: 50 });
  await daemon.delete("/layers/frame");
  await daemon.put("/layers/last", { fill: 100 });

  await frames.frame(asRgb(Buffer.alloc(PANEL_PIXELS, 100)));
  await leds.frame(asRgb(Buffer.alloc(PANEL_PIXELS, 50)));
  assert.equal((await leds.event("settings")).settings.brightness, 50);
  for (const names of [["frame"], [], ["last"]]) {
    const { layers } = await leds.event("layers");
    assert.deepEqual(
      layers.map((layer) => layer.name),
      names,
    );
  }
  assert.ok(frames.messages.every(Buffer.isBuffer));
});

test("an undimmed watcher gets the shades that a dim sign's LEDs round away", async (t) => {
  const daemon = await startPanel(t, { settings: { gamma: 1, brightness: 1 } });
  const undimmed = await daemon.websocket("watch=undimmed");
  const leds = await daemon.websocket("watch=leds");
  const asFrame = (...greys) => Buffer.concat([Buffer.from(greys)], PANEL_PIXELS);

  // At this brightness, the chip has four levels left.
  await daemon.put("/frame", asFrame(255, 100, 40));
  await leds.frame(asRgb(asFrame(3, 1, 1)));
  await undimmed.frame(asRgb(asFrame(250, 125, 63)));
  undimmed.messages.length = 0;
  await daemon.patch("/settings", { brightness: 0 });
  await undimmed.frame(asRgb(asFrame()));
});

test("a watcher that stops reading holds up nobody, and catches up afterwards", async (t) => {
  const daemon = await startPanel(t, { canvas: { width: 256, height: 256 } });
  const slow = await daemon.websocket("watch=frames,events");
  const sender = await daemon.websocket();

  slow.socket.pause();
  for (let i = 0; i < 10; i++) await sender.call("PUT", `/layers/l${i}`, { fill: 0, width: 1 });
  for (let fill = 1; fill <= 150; fill++) {
    sender.send({ id: 0, method: "PUT", path: "/frame", body: { fill } });
    await daemon.canvas("gray");
  }
  await sender.call("PATCH", "/settings", { brightness: 33 });

  slow.socket.resume();
  await slow.frame(Buffer.alloc(256 * 256 * 3, 150));
  // The kernel may have taken more during the pause, and with it the settings of that moment.
  const brightnesses = () => slow.messages.flatMap((message) => message.settings?.brightness ?? []);
  await eventually(() => assert.equal(brightnesses().at(-1), 33));
  assert.ok(slow.messages.filter(Buffer.isBuffer).length < 140);
});
