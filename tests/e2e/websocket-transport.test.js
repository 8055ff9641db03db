import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";

import { eventually, startDaemon, until } from "../support/index.js";
import { assertProblem, connect, descriptorCount, head, MIB, ONE_CHIP, UPGRADE } from "./wire.js";

const start = (t) => startDaemon(t, { config: ONE_CHIP });
const gray = (level) => Buffer.alloc(128, level);

test("an upgrade works on a connection that has served a request", async (t) => {
  const wire = await connect(t, await start(t));

  assert.equal((await wire.ask("GET", "/api/v1/status")).status, 200);
  const reply = await wire.ask("GET", "/api/v1/ws", UPGRADE);
  assert.equal(reply.status, 101);
  assert.match(reply.head, /Accept: s3pPLMBiTxaQ9kYGzzhZRbK\+xOo=/i);

  await wire.send(Buffer.from([0x89, 0x81, 0, 0, 0, 0, 0x21]));
  assert.equal(await wire.take(3), "\x8a\x01!");
});

test("a bad handshake gets a problem that names the cause", async (t) => {
  const wire = await connect(t, await start(t));
  const cases = [
    ["", {}, /websocket client/],
    ["", { ...UPGRADE, "Sec-WebSocket-Version": 8 }, /must be 13/],
    ["", { ...UPGRADE, "Sec-WebSocket-Key": "short" }, /Sec-WebSocket-Key/],
    ["?wacth=frames", UPGRADE, /watch/],
    ["?layer=%ff", UPGRADE, /UTF-8/],
  ];

  for (const [query, headers, detail] of cases) {
    assertProblem(await wire.ask("GET", `/api/v1/ws${query}`, headers), 400, detail);
  }
  await wire.send(head("HEAD", "/api/v1/ws", UPGRADE));
  assert.equal(await wire.take(12), "HTTP/1.1 400");
});

test("the first subprotocol offered is chosen", async (t) => {
  const wire = await connect(t, await start(t));
  const offer = { ...UPGRADE, "Sec-WebSocket-Protocol": "arduino, chat" };

  assert.match((await wire.ask("GET", "/api/v1/ws", offer)).head, /Protocol: arduino\r\n/i);
});

test("fragments, with pings between them, make one message", async (t) => {
  const daemon = await start(t);
  const client = await daemon.websocket("ack=true");
  const frame = Buffer.from(Array.from({ length: 128 }, (_, i) => i));

  client.socket.send(frame.subarray(0, 50), { fin: false });
  client.socket.ping();
  client.socket.send(frame.subarray(50), { fin: false });
  client.socket.send(Buffer.alloc(0), { fin: true });
  assert.equal((await client.event("shown")).frame, 1);
  assert.deepEqual(await daemon.canvas("gray"), frame);
});

test("the largest frames pass whole in both directions", async (t) => {
  const config = { ...ONE_CHIP, canvas: { width: 256, height: 256 } };
  const client = await (await startDaemon(t, { config })).websocket("watch=frames");

  for (const period of [251, 241]) {
    const frame = Buffer.alloc(65536 * 3).map((_, i) => i % period);
    client.send(frame);
    assert.deepEqual(await client.frame(frame), frame);
  }
});

test("a message that is too large or empty gets one error, and the socket stays", async (t) => {
  const client = await (await start(t)).websocket();

  client.send(Buffer.alloc(16 * MIB + 1));
  assert.match((await client.event("error")).detail, /16 MiB/);
  for (const fin of [false, false, true]) client.socket.send(Buffer.alloc(9 * MIB), { fin });
  assert.match((await client.event("error")).detail, /16 MiB/);
  client.send(Buffer.alloc(0));
  await client.event("error");

  assert.equal((await client.call("GET", "/settings")).status, 200);
  assert.deepEqual(client.messages, []);
});

test("a client that reads late gets every answer, in order", async (t) => {
  const daemon = await start(t);
  const client = await daemon.websocket();
  const ids = Array.from({ length: 5000 }, (_, id) => id);

  client.socket.pause();
  for (const id of ids) client.send({ id, method: "GET", path: "/status" });
  for (let i = 0; i < 20; i++) await daemon.get("/status");
  client.socket.resume();

  await until(() => client.messages.length >= ids.length);
  assert.deepEqual(
    client.messages.map((message) => message.id),
    ids,
  );
});

test("reading pauses and goes on while many calls wait for the chips", async (t) => {
  const daemon = await start(t);
  const client = await daemon.websocket();

  for (let id = 1; id <= 200; id++) {
    client.send({ id, method: "PUT", path: "/frame?wait=true", body: { fill: id } });
  }
  await until(() => client.messages.length === 200);
  assert.deepEqual(await daemon.canvas("gray"), gray(200));
});

test("frames sent before a close all arrive", async (t) => {
  const daemon = await start(t);

  for (const [query, last] of [
    ["layer=a&keep=true", 201],
    ["layer=a&keep=true&ack=true&watch=frames", 202],
  ]) {
    const client = await daemon.websocket(query);
    for (let i = 0; i < 2000; i++) client.send(gray(i % 200));
    client.send(gray(last));
    await client.close();
    assert.deepEqual(await daemon.canvas("gray"), gray(last));
  }
});

test("a client that vanishes takes its layer and descriptors with it", async (t) => {
  const daemon = await start(t);
  const before = descriptorCount(daemon);
  const client = await daemon.websocket("ack=true");

  client.send(gray(7));
  await client.event("shown");
  client.socket.send(gray(1), { fin: false });
  client.socket.terminate();
  await eventually(async () => assert.deepEqual(await daemon.get("/layers"), []));
  await eventually(() => assert.equal(descriptorCount(daemon), before));
});

test("at shutdown clients hear that it is going away, and a deaf one delays nothing", async (t) => {
  const daemon = await start(t);
  const [client, deaf] = await Promise.all([daemon.websocket(), daemon.websocket()]);
  const closing = once(client.socket, "close");

  deaf.socket.pause();
  await daemon.stop();
  assert.equal((await closing)[0], 1001);
  assert.doesNotMatch(daemon.log, /lws|libuv|MHD/);
});
