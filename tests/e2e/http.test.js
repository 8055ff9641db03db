import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { curl, eventually, request, ROOT, run, startDaemon, until } from "../support/index.js";
import {
  assertProblem,
  beginUpload,
  connect,
  cpuTime,
  descriptorCount,
  head,
  MIB,
  ONE_CHIP,
  UPGRADE,
} from "./wire.js";

const start = (t) => startDaemon(t, { config: ONE_CHIP });

/** A frame takes over a second on this bus, so a request with wait=true stays open. */
const SLOW_BUS = { buses: [{ ...ONE_CHIP.buses[0], hz: 1000 }] };

test("the page is served with its types, a strict policy and revalidation", async (t) => {
  const daemon = await start(t);
  const page = await request(`${daemon.url}/?from=bookmark`);

  assert.equal(page.text, readFileSync(join(ROOT, "web/index.html"), "utf8"));
  assert.equal(page.type, "text/html; charset=utf-8");
  assert.match(page.headers["content-security-policy"], /^default-src 'none'; script-src 'self';/);
  assert.doesNotMatch(page.headers["content-security-policy"], /unsafe/);

  for (const [pattern, type] of [
    [/src="([^"]+\.js)"/, /^text\/javascript/],
    [/href="([^"]+\.css)"/, /^text\/css/],
  ]) {
    assert.match((await request(new URL(page.text.match(pattern)[1], daemon.url))).type, type);
  }

  const again = (tag) => request(daemon.url, { headers: { "if-none-match": tag } });
  assert.equal((await again(`W/${page.headers.etag}`)).status, 304);
  assert.equal((await again('"older"')).status, 200);
});

test("what is not served is refused with a problem", async (t) => {
  const daemon = await start(t);
  const wire = await connect(t, daemon);

  for (const path of ["/status", "/api/v10", "/tsconfig.json", "/../index.html", "/healthz/x"]) {
    assertProblem(await wire.ask("GET", path), 404, /API under \/api\/v1/);
  }
  const wrong = await wire.ask("DELETE", "/healthz");
  assertProblem(wrong, 405, /GET or HEAD, not DELETE/);
  assert.match(wrong.head, /^Allow: GET, HEAD/m);
  assert.match((await daemon.request("PUT", "/settings")).headers.allow, /PATCH/);
  assert.equal((await wire.ask("GET", "http://localhost/healthz")).text, "ok\n");
});

test("API replies are not stored or sniffed, and HEAD has no body", async (t) => {
  const daemon = await start(t);
  const { status, headers, bytes } = await daemon.request("HEAD", "/frame?format=rgb");

  assert.deepEqual([status, headers["content-length"], bytes.length], [200, "384", 0]);
  assert.equal(headers["cache-control"], "no-store");
  assert.equal(headers["x-content-type-options"], "nosniff");
});

test("the router gets the target as it was sent", async (t) => {
  const daemon = await start(t);

  await daemon.put("/layers/%61", { fill: 1 });
  assert.equal((await daemon.request("GET", "/layers/a")).status, 200);
  assert.notEqual((await daemon.request("GET", "/layers/%2561")).status, 200);
});

test("requests may come in pieces, together, or before a half-close", async (t) => {
  const daemon = await start(t);
  const wire = await connect(t, daemon);

  for (const character of head("GET", "/healthz")) await wire.send(character);
  assert.equal((await wire.reply()).status, 200);

  const put = head("PUT", "/api/v1/frame?wait=true", { "Content-Length": 10 }) + '{"fill":9}';
  wire.socket.end(put + head("GET", "/api/v1/frame?format=gray"));
  assert.ok((await wire.reply()).status < 300);
  assert.equal((await wire.reply()).text, "\x09".repeat(128));
  await wire.closed();
});

test("curl can send a chunked body after 100 Continue", async (t) => {
  const daemon = await start(t);
  const input = Buffer.from(Array.from({ length: 128 }, (_, i) => i));

  await curl(["-T", "-", "-H", "Expect: 100-continue", `${daemon.api}/frame`], { input });
  assert.deepEqual(await daemon.canvas("gray"), input);
});

test("a body over the limit is refused, however it is sent", async (t) => {
  const daemon = await start(t);
  const length = 16 * MIB + 1;

  const unsent = await connect(t, daemon);
  const announced = { "Content-Length": length, Expect: "100-continue" };
  assertProblem(await unsent.ask("PUT", "/api/v1/frame", announced), 413, /16 MiB/);

  for (const opening of [
    head("PUT", "/api/v1/frame", { "Content-Length": length }),
    `${head("PUT", "/api/v1/frame", { "Transfer-Encoding": "chunked" })}2000000\r\n`,
  ]) {
    // As many clients do, this one reads only once it has sent everything.
    const wire = await connect(t, daemon);
    wire.socket.pause();
    assert.ifError(await wire.send(opening + "x".repeat(length)));
    wire.socket.resume();
    assertProblem(await wire.reply(), 413, /16 MiB/);
  }
});

test("large uploads share a budget, which small requests do not need", async (t) => {
  const daemon = await start(t);
  const uploads = [];

  for (const size of [16, 16, 16, 7.5]) uploads.push(await beginUpload(t, daemon, size * MIB));
  assertProblem(await daemon.request("PUT", "/frame", Buffer.alloc(MIB)), 503, /64 MiB/);
  const client = await daemon.websocket();
  client.send(Buffer.alloc(MIB));
  assert.match((await client.event("error")).detail, /64 MiB/);
  await daemon.put("/frame", Buffer.alloc(128));

  uploads[0].socket.end("the start");
  await eventually(() => beginUpload(t, daemon, 16 * MIB));
});

test("the connection after the 128th is told of the limit", async (t) => {
  const daemon = await start(t);
  const before = descriptorCount(daemon);
  const wires = [];

  await daemon.websocket().then((client) => wires.push(client.socket));
  while (wires.length < 128) wires.push((await connect(t, daemon)).socket);
  assertProblem(await daemon.request("GET", "/status"), 503, /128 connections/);

  wires.pop().destroy();
  await until(async () => (await daemon.request("GET", "/status")).status === 200);
  wires.shift().terminate();
  wires.forEach((socket) => socket.end("GET /half"));
  await eventually(() => assert.equal(descriptorCount(daemon), before), 5000);
});

test("clients that leave or are left while waiting do no harm", async (t) => {
  const daemon = await startDaemon(t, { config: SLOW_BUS });
  const before = descriptorCount(daemon);
  const wait = async (level) => {
    const wire = await connect(t, daemon);
    const frame = String.fromCharCode(level).repeat(128);

    await wire.send(head("PUT", "/api/v1/frame?wait=true", { "Content-Length": 128 }) + frame);
    await until(async () => (await daemon.canvas("gray"))[0] === level);
    return wire;
  };

  (await wait(100)).socket.resetAndDestroy();
  await eventually(() => assert.equal(descriptorCount(daemon), before));

  const staying = await wait(120);
  await daemon.stop();
  assertProblem(await staying.reply(), 503, /stopping/);
});

test("stalled clients time out, and neither they nor a lack of descriptors burn CPU", async (t) => {
  const daemon = await start(t);
  const [silent, partial, streamer] = await Promise.all([1, 2, 3].map(() => connect(t, daemon)));
  const watcher = await daemon.websocket();
  const upload = await beginUpload(t, daemon, 1000);

  await partial.send("GET /api/v1/w");
  await streamer.ask("GET", "/api/v1/ws", UPGRADE);
  await streamer.send(Buffer.from([0x82, 0xe4, 0, 0, 0, 0, 1, 2, 3]));
  const trickle = setInterval(() => upload.send("x"), 500);
  t.after(() => clearInterval(trickle));

  const limited = await run("prlimit", [`--pid=${daemon.pid}`, "--nofile=8:"]);
  assert.equal(limited.status, 0, limited.stderr);
  const queued = await connect(t, daemon);
  await daemon.logged(/cannot accept connections/);
  const before = cpuTime(daemon);

  await Promise.all([silent, partial, streamer, upload].map((wire) => wire.closed()));
  assertProblem(await upload.reply(), 400, /stalled for 10 seconds/);
  assert.ok(cpuTime(daemon) - before < 100, "a second of CPU time in ten is spinning");
  assert.equal(daemon.log.match(/cannot accept/g).length, 1);

  await run("prlimit", [`--pid=${daemon.pid}`, "--nofile=1024:"]);
  assert.equal((await queued.ask("GET", "/healthz")).status, 200);
  assert.equal((await watcher.call("GET", "/status")).status, 200);
});
