// No connection gains access by a reload, or keeps access that the new file withdraws.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { atEnd, DAEMON, layerNames, reloads, start, startDaemon, until } from "../support/index.js";
import { createNetwork } from "../support/namespaces.js";
import { assertProblem, beginUpload, connect, head, ONE_CHIP } from "./wire.js";

const LAYERS = "/api/v1/layers";
const SITE = "https://home.example.org";

const startWith = (t, keys, options) =>
  startDaemon(t, {
    config: { ...ONE_CHIP, listen: "127.0.0.1:0", ...keys },
    listen: null,
    ...options,
  });
const tokenOf = (daemon, file) => readFileSync(join(daemon.stateDir, file), "utf8").trim();
const bearer = (token) => ({ Authorization: `Bearer ${token}` });
const works = async (socket) => assert.equal((await socket.call("GET", "/status")).status, 200);

const reloadWith = (daemon, keys) =>
  reloads(daemon, { ...ONE_CHIP, listen: "127.0.0.1:0", ...keys });

/** A connection that has made one request. */
async function used(t, daemon, headers, status = 200, path = LAYERS) {
  const wire = await connect(t, daemon);

  assert.equal((await wire.ask("GET", path, headers)).status, status);
  return wire;
}

for (const listen of ["127.0.0.2:0", "127.0.0.1:0"]) {
  test(`a connection still needs its token after a reload to none on ${listen}`, async (t) => {
    const daemon = await startWith(t, { auth: "token" });
    const [full, view] = ["token", "token-view"].map((file) => bearer(tokenOf(daemon, file)));
    const stranger = await used(t, daemon, {}, 401);
    const [owner, viewer] = [await used(t, daemon, full), await used(t, daemon, view)];
    const watcher = await daemon.websocket("", { headers: view });

    await reloadWith(daemon, { auth: "none", listen });
    assertProblem(await stranger.ask("DELETE", LAYERS), 401, /before a reload; open a new one/);
    await stranger.closed();
    assert.equal((await owner.ask("DELETE", LAYERS, full)).status, 204);
    assertProblem(await viewer.ask("DELETE", LAYERS, view), 403, /only reads/);
    assert.equal((await watcher.call("DELETE", "/layers")).status, 403);

    const [, url] = [...daemon.log.matchAll(/listening on (\S+)\//g)].at(-1);
    daemon.api = `${url}/api/v1`;
    await daemon.delete("/layers");
  });
}

test("a token that was needed in between is still needed", async (t) => {
  const daemon = await startWith(t);
  const wire = await used(t, daemon, {}, 200, "/healthz");

  await reloadWith(daemon, { auth: "token" });
  await reloadWith(daemon, { auth: "none" });
  assertProblem(await wire.ask("DELETE", LAYERS), 401, /open a new one/);
});

for (const [keys, headers] of [
  [{ hosts: ["sign.example.org"] }, { Host: "sign.example.org" }],
  [{ origins: [SITE] }, { Origin: SITE }],
]) {
  test(`${Object.keys(keys)} that are added reach only new connections`, async (t) => {
    const daemon = await startWith(t);
    const wire = await used(t, daemon, headers, 403);

    await reloadWith(daemon, keys);
    assertProblem(await wire.ask("GET", LAYERS, headers), 403, /open a new one/);
    await used(t, daemon, headers);
  });

  test(`${Object.keys(keys)} that are withdrawn close their connections, and no others`, async (t) => {
    const daemon = await startWith(t, keys);
    const [wire, otherWire] = [await used(t, daemon, headers), await used(t, daemon)];
    const [socket, other] = [await daemon.websocket("", { headers }), await daemon.websocket()];

    await reloadWith(daemon, {});
    await wire.closed();
    assert.equal((await socket.closed()).code, 1001);
    assert.equal((await otherWire.ask("GET", LAYERS)).status, 200);
    await works(other);
  });
}

test("a token does not carry another site's websocket into auth none", async (t) => {
  const daemon = await startWith(t, { auth: "token" });
  const headers = bearer(tokenOf(daemon, "token"));
  const foreign = await daemon.websocket("", { headers, origin: SITE });
  const own = await daemon.websocket(`token=${tokenOf(daemon, "token")}`);

  await reloadWith(daemon, { auth: "none" });
  assert.equal((await foreign.closed()).code, 1001);
  await works(own);
});

test("an upload that began without a token is not carried out once one is needed", async (t) => {
  const daemon = await startWith(t);
  const wire = await beginUpload(t, daemon, 128);

  await reloadWith(daemon, { auth: "token" });
  await wire.send(Buffer.alloc(128, 9));
  assertProblem(await wire.reply(), 401, /a token is needed/);
  daemon.headers = bearer(tokenOf(daemon, "token"));
  assert.deepEqual(await layerNames(daemon), []);
});

test("tokens that trade places shut out the writer, and do not promote the viewer", async (t) => {
  const daemon = await startWith(t, { auth: "token" });
  const [full, view] = ["token", "token-view"].map((file) => tokenOf(daemon, file));
  const [writer, viewer] = [
    await daemon.websocket(`token=${full}`),
    await daemon.websocket(`token=${view}`),
  ];

  writeFileSync(join(daemon.stateDir, "token"), view);
  writeFileSync(join(daemon.stateDir, "token-view"), full);
  await reloadWith(daemon, { auth: "token" });
  assert.equal((await writer.closed()).code, 1001);
  assert.equal((await viewer.call("DELETE", "/layers")).status, 403);
});

test("moving from every address to loopback closes other machines' connections", async (t) => {
  const network = await createNetwork(t);
  const remote = await network.addMachine();
  const keys = { auth: "none", mdns: false };
  const command = network.hub.command(DAEMON);
  const daemon = await startWith(t, { ...keys, listen: "0.0.0.0:8420" }, { command });
  async function hold(machine, host) {
    const [program, ...args] = machine.command("socat", "-,ignoreeof", `TCP:${host}:8420`);
    const client = start(program, args, { input: head("GET", LAYERS) });

    atEnd(t, () => client.kill("SIGKILL"));
    await until(() => client.output.includes("200 OK"));
    return client;
  }

  await remote.connect();
  const [far, near] = [await hold(remote, "192.0.2.1"), await hold(network.hub, "127.0.0.1")];
  await reloadWith(daemon, { ...keys, listen: "127.0.0.1:8420" });
  // Sooner than an idle connection would be closed anyway.
  await far.ended(20_000);
  assert.equal(near.ending, null);
  assert.match(
    `${await network.hub.run(["curl", "-sS", "--noproxy", "*", "127.0.0.1:8420/healthz"])}`,
    /ok/,
  );
});
