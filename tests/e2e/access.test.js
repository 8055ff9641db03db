import assert from "node:assert/strict";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { test } from "node:test";

import { request, runDaemon, startDaemon, temporaryFolder, writeConfig } from "../support/index.js";
import { assertProblem, connect, ONE_CHIP, UPGRADE } from "./wire.js";

const FRIEND = "https://home.example";
const OPEN = { ...ONE_CHIP, hosts: ["wall.example"], origins: [FRIEND] };
const LOCKED = { ...OPEN, auth: "token" };

const bearer = (token) => ({ authorization: `Bearer ${token}` });
const readToken = (daemon, name) => readFileSync(join(daemon.stateDir, name), "utf8").trim();

test("without a token, Host must be a name of this machine", async (t) => {
  const daemon = await startDaemon(t, { config: OPEN });
  const local = `${hostname().split(".")[0]}.local:1`;

  for (const host of ["localhost", "[::1]:80", hostname(), local, "wall.example"]) {
    assert.equal((await daemon.request("GET", "/status", undefined, { host })).status, 200, host);
  }
  const wire = await connect(t, daemon);
  for (const path of ["/", "/api/v1/status", "/api/v1/ws"]) {
    assertProblem(await wire.ask("GET", path, { ...UPGRADE, Host: "x.example" }), 403, /"hosts"/);
  }
  assert.ok(!readdirSync(daemon.stateDir).includes("token"));
});

test("without a token, other sites' pages can change nothing", async (t) => {
  const daemon = await startDaemon(t, { config: OPEN });
  const origin = "https://other.example";
  const refused = await daemon.request("PATCH", "/settings", { brightness: 1 }, { origin });

  assertProblem(refused, 403, /other\.example.*"origins"/);
  assert.equal(refused.headers["access-control-allow-origin"], undefined);
  assert.equal((await daemon.get("/settings")).brightness, 100);
  await assert.rejects(daemon.websocket("", { origin }), { status: 403 });
  await daemon.websocket("", { origin: daemon.url });
  await daemon.websocket("", { origin: FRIEND });
});

test("listed origins get CORS, with a preflight that needs no token", async (t) => {
  const daemon = await startDaemon(t, { config: LOCKED });
  const preflight = (origin) =>
    daemon.request("OPTIONS", "/settings", undefined, {
      origin,
      "access-control-request-method": "PATCH",
    });
  const { status, headers } = await preflight(FRIEND);

  assert.deepEqual([status, headers["access-control-allow-origin"]], [204, FRIEND]);
  assert.match(headers["access-control-allow-methods"], /PATCH/);
  assert.match(headers["access-control-allow-headers"], /Authorization/);
  assertProblem(await preflight("https://other.example"), 403, /"origins"/);

  const refusal = await daemon.request("GET", "/status", undefined, { origin: FRIEND });
  assert.equal(refusal.headers["access-control-allow-origin"], FRIEND);
  const policy = (await request(daemon.url)).headers["content-security-policy"];
  assert.ok(policy.endsWith(`frame-ancestors 'self' ${FRIEND}`), policy);
});

test("tokens are made once, are private, and stay out of the log", async (t) => {
  const stateDir = join(temporaryFolder(t), "not/yet");
  const first = await startDaemon(t, { config: LOCKED, stateDir });
  const names = ["token", "token-view"];
  const tokens = names.map((name) => readToken(first, name));

  assert.notEqual(tokens[0], tokens[1]);
  for (const name of names) assert.equal(statSync(join(stateDir, name)).mode & 0o777, 0o600);
  await first.websocket(`token=${tokens[0]}`);
  await first.stop();

  const second = await startDaemon(t, { config: LOCKED, stateDir });
  for (const token of tokens) {
    assert.match(token, /^[0-9a-f]{48}$/);
    assert.equal((await second.request("GET", "/status", undefined, bearer(token))).status, 200);
    assert.ok(!(first.log + second.log).includes(token));
  }
});

test("all but the page and /healthz need the token, before any body is read", async (t) => {
  const daemon = await startDaemon(t, { config: LOCKED });
  const token = readToken(daemon, "token");
  const wire = await connect(t, daemon);

  for (const path of ["/", "/healthz"]) assert.equal((await wire.ask("GET", path)).status, 200);
  for (const path of ["/status", "/none", "/ws", `/status?token=${token}`, "/ws?token="]) {
    const reply = await wire.ask("GET", `/api/v1${path}`, UPGRADE);
    assertProblem(reply, 401, /Authorization: Bearer/);
    assert.match(reply.head, /^WWW-Authenticate: Bearer/m);
  }
  const upload = { ...bearer(`${token}0`), "Content-Length": 128, Expect: "100-continue" };
  assertProblem(await wire.ask("PUT", "/api/v1/frame", upload), 401, /wrong/);

  daemon.headers = { ...bearer(token), host: "any.example" };
  await daemon.patch("/settings", { brightness: 5 });
  assert.equal((await (await daemon.websocket()).call("GET", "/settings")).body.brightness, 5);
});

test("the view token only reads", async (t) => {
  const daemon = await startDaemon(t, { config: LOCKED });
  const token = readToken(daemon, "token-view");
  const client = await daemon.websocket(`watch=frames&token=${token}`);

  daemon.headers = bearer(token);
  assert.equal((await daemon.request("PATCH", "/settings", { on: false })).status, 403);
  assert.equal((await client.call("PATCH", "/settings", { on: false })).status, 403);
  client.send(Buffer.alloc(128, 255));
  await client.event("error");
  assert.deepEqual(await daemon.get("/layers"), []);
  assert.equal((await daemon.get("/settings")).on, true);
});

test("a user's own token is taken, without what an editor adds", async (t) => {
  const stateDir = temporaryFolder(t);
  const token = "my+own/token=&%";

  writeFileSync(join(stateDir, "token"), `\ufeff  ${token}\r\n\n`);
  const daemon = await startDaemon(t, { config: LOCKED, stateDir });
  await daemon.websocket(`token=${encodeURIComponent(token)}`);
  assert.equal((await daemon.request("GET", "/status", undefined, bearer(token))).status, 200);
});

test("a token file that cannot be used stops the start", async (t) => {
  const cases = [
    ["\n", /one word/],
    ["hush hush", /one word/],
    ["hush".repeat(64), /1 to 255/],
    ["hush-view", /are the same/],
  ];

  for (const [text, detail] of cases) {
    const folder = temporaryFolder(t);
    writeFileSync(join(folder, "token"), text);
    writeFileSync(join(folder, "token-view"), "hush-view");

    const place = ["--listen", "127.0.0.1:0", "--state-dir", folder];
    const ending = await runDaemon(["--simulate", "--config", writeConfig(t, LOCKED), ...place]);
    assert.notEqual(ending.status, 0);
    assert.match(ending.stderr, detail);
    assert.doesNotMatch(ending.stderr, /hush/);
  }
});

test("every route needs a token, and the view token changes nothing on any", async (t) => {
  const daemon = await startDaemon(t, { config: { ...LOCKED, remote_setup: true } });
  const [full, view] = ["token", "token-view"].map((name) => readToken(daemon, name));
  const socket = await daemon.websocket(`token=${view}`);
  const ask = (token, method, path) =>
    daemon.request(method, path, undefined, token ? bearer(token) : {});
  const { paths } = (await ask(view, "GET", "/openapi.json")).body;
  const routes = Object.entries(paths).flatMap(([path, item]) =>
    Object.keys(item)
      .filter((key) => item[key].responses)
      .map((method) => [method.toUpperCase(), path.replace("{name}", "chip1")]),
  );

  assert.ok(routes.length > 40);
  for (const [method, path] of routes) {
    const statuses = [];

    for (const token of [undefined, full.slice(0, -1), view, full]) {
      statuses.push((await ask(token, method, path)).status);
    }
    statuses.push((await socket.call(method, path)).status);
    const viewed = method === "GET" && !["/backup", "/buses"].includes(path) ? "admitted" : 403;
    assert.deepEqual(
      statuses.map((status) => ([401, 403].includes(status) ? status : "admitted")),
      [401, 401, viewed, "admitted", viewed],
      `${method} ${path}`,
    );
  }
  for (const path of ["/metrics", "/openapi.json"]) {
    assert.equal((await request(daemon.url + path)).status, 401);
    assert.equal((await request(daemon.url + path, { headers: bearer(view) })).status, 200);
  }
  await assert.rejects(daemon.websocket(`token=${full}0`), { status: 401 });
  await assert.rejects(daemon.websocket(`token=${full}&watch=nothing`), { status: 400 });

  await ask(full, "PUT", "/layers/a?fill=1");
  const namesake = await daemon.websocket("layer=a", { headers: bearer(view) });
  namesake.send(Buffer.alloc(128));
  assert.equal((await namesake.event("error")).status, 403);
  await namesake.close();
  assert.equal((await ask(view, "GET", "/layers/a")).body.type, "fill");

  await daemon.stop();
  for (const token of [full, view]) assert.ok(!daemon.log.includes(token.slice(0, -1)));
});
