// A reload takes effect whole or changes nothing, and its asker always hears which.
import assert from "node:assert/strict";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import * as fs from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { test } from "node:test";

import { fakeKernel } from "../support/fake-kernel.js";
import {
  atEnd,
  DAEMON,
  eventually,
  layerNames,
  noise,
  PANEL_PIXELS,
  reload,
  reloads,
  request,
  run,
  runDaemon,
  start,
  startDaemon,
  temporaryFolder,
  until,
  writeConfig,
} from "../support/index.js";
import { ddp, inputPort, inputStatus, opc, udpSender } from "./tiles.js";
import { LEFT, RIGHT, shown, wall } from "./two-panels.js";
import { descriptorCount, memoryOf, MIB, RELEASE_DAEMON } from "./wire.js";

const input = (port = 0, host = "127.0.0.1") => ({
  listen: `${host}:${port}`,
  format: "gray",
  timeout: 60,
});

async function busyPort(t, kind) {
  const holder =
    kind === "tcp"
      ? createServer().listen(0, "127.0.0.1")
      : createSocket("udp4").bind(0, "127.0.0.1");

  atEnd(t, () => holder.close());
  await once(holder, "listening");
  return holder.address().port;
}

async function sendAndSee(t, daemon, port, encode, seed) {
  await (await udpSender(t, port)).send(encode(noise(PANEL_PIXELS, seed)));
  await eventually(async () => assert.deepEqual(await shown(daemon), noise(PANEL_PIXELS, seed)));
}

test("a reload that is refused leaves the inputs, their layers and the ports alone", async (t) => {
  const listen = "127.0.0.1:0";
  const config = wall([LEFT], { listen, inputs: { ddp: input() } });
  const daemon = await startDaemon(t, { config, listen: null });
  const port = await inputPort(daemon, "ddp");
  const [tcp, udp] = [await busyPort(t, "tcp"), await busyPort(t, "udp")];

  await sendAndSee(t, daemon, port, ddp, 1);
  const descriptors = descriptorCount(daemon);
  for (const keys of [
    { listen: `127.0.0.1:${tcp}`, inputs: config.inputs },
    { listen: "127.0.0.2:0", inputs: { ddp: input(port), opc: input(tcp) } },
    { listen, inputs: { ddp: input(port, "[::ffff:127.0.0.1]"), flaschen: { listen: `:${udp}` } } },
    { listen, inputs: { opc: input(daemon.port) } },
  ]) {
    assert.equal((await reload(daemon, wall([LEFT, RIGHT], keys))).status, 78);
    assert.deepEqual(await layerNames(daemon), ["ddp"]);
    assert.deepEqual(await shown(daemon), noise(PANEL_PIXELS, 1));
    assert.equal((await inputStatus(daemon, "ddp")).packets, 1);
  }
  await until(() => daemon.log.match(/not reloaded: .*already in use/g)?.length === 4);
  assert.equal(daemon.log.match(/receiving/g).length, 1);
  await eventually(() => assert.ok(descriptorCount(daemon) <= descriptors));
});

test("two inputs swap their ports, and so do an input and the API", async (t) => {
  const at = (api, inputs) => wall([LEFT], { listen: `127.0.0.1:${api}`, inputs });
  const daemon = await startDaemon(t, {
    config: at(0, { ddp: input(), opc: input() }),
    listen: null,
  });
  const [first, second] = [await inputPort(daemon, "ddp"), await inputPort(daemon, "opc")];
  const api = daemon.port;

  await reloads(daemon, at(api, { ddp: input(second), flaschen: { listen: `:${first}` } }));
  await reloads(daemon, at(api, { ddp: input(first), flaschen: { listen: `:${second}` } }));
  await sendAndSee(t, daemon, first, ddp, 1);

  await reloads(daemon, at(api, { opc: input(second) }));
  await reloads(daemon, at(second, { opc: input(api) }));
  daemon.api = `http://127.0.0.1:${second}/api/v1`;
  await sendAndSee(t, daemon, api, opc, 2);
});

test("a port moves to an address that overlaps its own, and stays ours alone", async (t) => {
  const at = (host, api, port) =>
    wall([LEFT], {
      listen: `${host}:${api}`,
      auth: "token",
      mdns: false,
      inputs: { ddp: input(port, host) },
    });
  const daemon = await startDaemon(t, { config: at("127.0.0.1", 0, 0), listen: null });
  const token = fs.readFileSync(join(daemon.stateDir, "token"), "utf8").trim();

  daemon.headers = { authorization: `Bearer ${token}` };
  const port = await inputPort(daemon, "ddp");
  // The same address as an IPv6 socket spells it. It overlaps as 0.0.0.0 would, on loopback.
  for (const [seed, host] of ["[::ffff:127.0.0.1]", "127.0.0.1"].entries()) {
    await reloads(daemon, at(host, daemon.port, port));
    await sendAndSee(t, daemon, port, ddp, seed);
  }
  const intruder = await run("socat", ["-u", `UDP4-RECV:${port},bind=127.0.0.1,reuseport`, "-"]);
  assert.match(intruder.stderr, /Address already in use/);
  assert.equal((await request(`${daemon.url}/healthz`)).status, 200);
});

test("a bus thread that cannot start refuses the reload, by name", async (t) => {
  // The sanitizers cannot run with a limit on their address space.
  const daemon = await startDaemon(t, { config: wall([LEFT]), command: RELEASE_DAEMON });
  const limit = (bytes) => run("prlimit", [`--pid=${daemon.pid}`, `--as=${bytes}:`]);

  await daemon.put("/frame?wait=true", { fill: 70 });
  assert.equal((await limit(memoryOf(daemon, "VmSize") + 6 * MIB)).status, 0);
  const buses = Array.from({ length: 8 }, (_, i) => ({
    device: `/dev/i2c-${91 + i}`,
    chips: [{ ...LEFT, name: `chip${i}`, y: 8 * i }],
  }));
  assert.equal((await reload(daemon, { buses })).status, 78, daemon.log);
  await daemon.logged(/not reloaded: cannot start a thread for \/dev\/i2c-9\d/);
  await daemon.put("/frame", { fill: 80 });
  assert.deepEqual(await shown(daemon), Buffer.alloc(PANEL_PIXELS, 80));

  await limit("unlimited");
  await reloads(daemon, { buses });
});

/** Whether the process has come as far as waiting for its answer. */
const awaitsAnswer = ({ pid }) => /sigtimedwait/.test(fs.readFileSync(`/proc/${pid}/wchan`));

/** Stopping the daemon makes sure that all the requests arrive at once. */
async function askWhileStopped(daemon, count) {
  daemon.process.kill("SIGSTOP");
  const askers = Array.from({ length: count }, () => start(DAEMON, ["--reload", `${daemon.pid}`]));

  await until(() => askers.every(awaitsAnswer));
  return askers;
}

test("every one of many --reload at once is answered", async (t) => {
  const daemon = await startDaemon(t, { config: wall([LEFT]) });
  const askers = await askWhileStopped(daemon, 20);

  daemon.process.kill("SIGHUP");
  daemon.process.kill("SIGCONT");
  for (const asker of askers) assert.equal((await asker.ended()).status, 0);
});

test("--reload says so when the daemon ends without an answer", async (t) => {
  const daemon = await startDaemon(t, { config: wall([LEFT]) });
  const [asker] = await askWhileStopped(daemon, 1);

  await daemon.kill("SIGKILL");
  const { status, stderr } = await asker.ended();
  assert.equal(status, 69);
  assert.match(stderr, /ended without an answer/);
});

test("--reload sends SIGHUP to a daemon that may know no other signal", async (t) => {
  const script = 'process.on("SIGHUP", () => process.exit(7)); console.error("ready")';
  const older = start(process.execPath, ["-e", `${script}; setInterval(() => {}, 1000)`]);

  atEnd(t, () => older.kill("SIGKILL"));
  await older.logged(/ready/);
  await runDaemon(["--reload", `${older.pid}`]);
  assert.equal((await older.ended()).status, 7);
});

async function startOnBoard(t) {
  const chips = [LEFT, RIGHT].map((chip, i) => ({ ...chip, sdb: `GPIO${17 + i}` }));
  const kernel = fakeKernel(t, { chips: chips.map((chip) => ({ ...chip, rext: 10000 })) });
  const mqtt = {
    host: "127.0.0.1",
    port: await busyPort(t, "tcp"),
    username: "u",
    password: "secret",
  };
  const config = wall([chips[0]], { mqtt });
  const daemon = await startDaemon(t, { config, simulate: false, env: kernel.env });
  const env = { ...kernel.env, STATE_DIRECTORY: daemon.stateDir };

  /** Gives the addresses that --darken wrote to. */
  async function darken(...args) {
    const before = kernel.trace().length;
    const { status, stderr } = await runDaemon(["--darken", ...args], { env });
    const writes = kernel
      .trace()
      .slice(before)
      .filter(({ address, reads }) => address && !reads);

    assert.equal(status, 0, stderr);
    return [...new Set(writes.map(({ address }) => address))];
  }
  return { chips, kernel, daemon, darken };
}

test("--darken finds the chips that last ran, whatever has become of the file", async (t) => {
  const { chips, kernel, daemon, darken } = await startOnBoard(t);
  const { configPath, stateDir } = daemon;

  assert.doesNotMatch(fs.readFileSync(join(stateDir, "last-run.json"), "utf8"), /secret/);
  await reloads(daemon, wall([chips[1]]));
  await daemon.put("/frame?wait=true", { fill: 255 });
  assert.equal((await reload(daemon, "{")).status, 78);
  await daemon.kill("SIGKILL");
  assert.equal(kernel.levels("GPIO18").at(-1), 1);

  assert.deepEqual(await darken("--config", configPath), [RIGHT.address]);
  assert.equal(kernel.levels("GPIO18").at(-1), 0);
  fs.writeFileSync(configPath, JSON.stringify(wall([chips[0]])));
  assert.deepEqual(await darken("--config", configPath), [RIGHT.address]);
  fs.rmSync(configPath);
  assert.deepEqual(await darken("--config", configPath), [RIGHT.address]);
  assert.deepEqual(await darken(), [RIGHT.address]);
  assert.deepEqual(await darken("--config", writeConfig(t, wall([chips[0]]))), [LEFT.address]);
});

test("after a clean stop, --darken goes by the file if that loads", async (t) => {
  const { chips, daemon, darken } = await startOnBoard(t);

  await daemon.stop();
  fs.writeFileSync(daemon.configPath, JSON.stringify(wall([chips[1]])));
  assert.deepEqual(await darken("--config", daemon.configPath), [RIGHT.address]);
  fs.writeFileSync(daemon.configPath, "{");
  assert.deepEqual(await darken("--config", daemon.configPath), [LEFT.address]);

  const nothing = ["--config", writeConfig(t, "{"), "--state-dir", temporaryFolder(t)];
  assert.equal((await runDaemon(["--darken", ...nothing])).status, 78);
});
