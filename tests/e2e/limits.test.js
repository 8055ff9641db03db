// Each limit from both sides. Those of the configuration are in tests/unit/config/, those of scenes
// in state.test.js, and that of connections in http.test.js.
import assert from "node:assert/strict";
import { describe, test } from "node:test";

import { assertProblem, eventually, startDaemon, until } from "../support/index.js";
import { dotGif, flatJpeg, grayPng } from "./samples.js";
import {
  beginUpload,
  connect,
  cpuTime,
  descriptorCount,
  head,
  MIB,
  ONE_CHIP,
  UPGRADE,
} from "./wire.js";

const start = (t, config) => startDaemon(t, { config: { ...ONE_CHIP, ...config } });
const padded = (text, length, fill) =>
  Buffer.concat([Buffer.from(text), Buffer.alloc(length - text.length, fill)]);
const nested = (depth) => JSON.parse("[".repeat(depth) + "]".repeat(depth));

/** The layer that is `over` past a limit, and the refusal if that is 1. */
const LAYERS = [
  [(over) => ({ fill: 1, width: 1024 + over }), 400, /^width: .*1024/],
  [(over) => ({ fill: 1, height: 1024 + over }), 400, /^height: .*1024/],
  [(over) => ({ fill: 1, width: 256, height: 256 + over }), 400, /limit .* 65536/],
  [(over) => ({ text: "é".repeat(4096 + over) }), 400, /limit is 4096/],
  [(over) => padded('{"fill": 1}', (256 << 10) + over, " "), 413, /limit is 256 KiB/],
  [(over) => ({ fill: 1, name: nested(31 + over) }), 400, /limit is 32 levels/],
  [(over) => ({ fill: 1, name: Array(16382 + over).fill(0) }), 413, /limit is 16384/],
  [(over) => padded("P5 1 1 255\n", 16 * MIB + over, 0), 413, /limit of 16 MiB/],
  [(over) => grayPng(4096, 4096 + over, Buffer.alloc(4097 * 4096), 1), 413, /16 megapixels/],
  [(over) => flatJpeg(8192, 6400 + over), 413, /50 megapixels/],
  [(over) => dotGif(1, 1, 2000 + over), 413, /2000 frames/],
];

async function checkLayers(t) {
  const daemon = await start(t);

  for (const [layer, status, detail] of LAYERS) {
    await daemon.put("/frame", layer(0));
    assertProblem(await daemon.request("PUT", "/frame", layer(1)), status, detail);
  }
  await daemon.put(`/layers/${"n".repeat(64)}`, { fill: 1 });
  assertProblem(await daemon.request("PUT", `/layers/${"n".repeat(65)}`, { fill: 1 }), 400, /64/);
  const query = Array.from({ length: 65 }, (_, key) => key).join("&");
  assertProblem(await daemon.request("GET", `/status?${query}`), 400, /limit is 64/);

  for (let i = 2; i < 32; i++) await daemon.put(`/layers/${i}`, { fill: 1 });
  assertProblem(await daemon.request("PUT", "/layers/more", { fill: 1 }), 409, /limit is 32/);
  await daemon.put("/frame", { fill: 2 });
}

async function checkMessages(t) {
  const daemon = await start(t);
  const client = await daemon.websocket("ack=true");
  const call = (over) => `${padded('{"id": 0, "path": "/status"}', (256 << 10) + over, " ")}`;
  const cases = [
    [(over) => padded("P5 1 1 255\n", 16 * MIB + over, 0), /16 MiB/],
    [call, /256 KiB/],
    [(over) => ({ id: "i".repeat(254 + over), path: "/status" }), /^id: .*256 bytes/],
  ];

  for (const [message, detail] of cases) {
    client.send(message(0));
    const answer = await client.next();
    assert.ok(answer.event === "shown" || answer.status === 200, JSON.stringify(answer));
    client.send(message(1));
    assert.match((await client.next()).detail, detail);
  }
}

async function checkShortage(t) {
  const daemon = await start(t, { canvas: { width: 256, height: 256 } });
  const uploads = [];

  for (const size of [16, 16, 16, 7.96875, 0.0625])
    uploads.push(await beginUpload(t, daemon, size * MIB));
  const watcher = await daemon.websocket("watch=frames,events");
  assertProblem(await watcher.call("GET", "/frame?format=rgb"), 503, /64 MiB/);
  assert.equal((await watcher.call("PUT", "/frame", { fill: 9 })).status, 200);
  assert.equal((await watcher.event("layers")).layers.length, 1);
  assert.deepEqual(watcher.messages, []);

  uploads[0].socket.destroy();
  await watcher.frame(Buffer.alloc(65536 * 3, 9));
}

async function checkTimeouts(t) {
  const daemon = await start(t, { canvas: { width: 256, height: 256 } });
  const healthy = await daemon.websocket("ack=true&width=1&height=1");
  const descriptors = descriptorCount(daemon);
  const [idle, headless, deaf, gone] = await Promise.all(
    [1, 2, 3, 4].map(() => connect(t, daemon)),
  );

  await idle.ask("GET", "/healthz");
  await headless.send("GET / HTTP/1.1\r\nHost: loc");
  deaf.socket.pause();
  await deaf.send(head("GET", "/api/v1/frame?format=rgb").repeat(100));
  // It answers no ping, as when its cable is pulled.
  await gone.ask("GET", "/api/v1/ws?watch=frames", UPGRADE);
  gone.socket.pause();
  healthy.send(Buffer.of(1));
  await healthy.event("shown");

  const before = cpuTime(daemon);
  await until(() => descriptorCount(daemon) === descriptors, "the time-outs", 60_000);
  assert.ok(cpuTime(daemon) - before < 200, "two seconds of CPU time in forty is spinning");
  await eventually(async () => assert.equal((await healthy.call("GET", "/layers")).body.length, 1));
}

describe("limits", { concurrency: true }, () => {
  test("a layer is taken at each limit, and refused by name just past it", checkLayers);
  test("so is a websocket message", checkMessages);
  test("while memory is short, small things pass and a watcher's picture waits", checkShortage);
  test("idle, deaf and half-open clients are dropped, and a quiet one stays", checkTimeouts);
});
