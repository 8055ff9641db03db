// backup and restore against the real daemon. ctl-transfer.test.js has the faults of a connection.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { assertFails, ctl, ctlEnvironment, ctlOutput, inTerminal } from "../support/ctl.js";
import {
  noise,
  PANEL_PIXELS,
  run,
  startDaemon,
  startPanel,
  temporaryFolder,
} from "../support/index.js";

const SET_UP = { remote_setup: true };
const DATED = /^ledmatrixd-\d{4}-\d\d-\d\d(-2)?\.tar\.gz$/;

const sceneNames = async (daemon) => (await daemon.get("/scenes")).map(({ name }) => name);

/** A sign with something to lose, and a backup of it. */
async function startBackedUp(t) {
  const daemon = await startPanel(t, { ...SET_UP, name: "Hall" });
  const folder = temporaryFolder(t);
  const file = join(folder, "sign.tar.gz");

  await daemon.put("/layers/picture?persist=true&wait=true", noise(PANEL_PIXELS));
  await daemon.put("/scenes/evening");
  assert.match(await ctlOutput(daemon.url, ["backup", file]), /^Saved .*sign.tar.gz \(.* kB\)\n$/);
  return { daemon, folder, file };
}

test("a backup is private, and makes an empty sign the same", async (t) => {
  const { daemon, folder, file } = await startBackedUp(t);
  const empty = await startDaemon(t, { config: { ...SET_UP, buses: [] } });

  assert.deepEqual(readdirSync(folder), ["sign.tar.gz"]);
  assert.equal(statSync(file).mode & 0o777, 0o600);
  assert.match(await ctlOutput(empty.url, ["status"]), /no chips yet.*ledmatrixctl url/);
  assert.match(
    await ctlOutput(empty.url, ["restore", file]),
    /^Restored .* 1 scene and 0 icons.\nChanged in the configuration: .*buses/,
  );
  assert.deepEqual(await empty.canvas(), await daemon.canvas());
  assert.deepEqual(await empty.leds(), await daemon.leds());
  assert.doesNotMatch(await ctlOutput(empty.url, ["status"]), /no chips/);
});

test("config=false keeps the sign's configuration, and the daemon's warning is shown", async (t) => {
  const { file } = await startBackedUp(t);
  const other = await startPanel(t, { ...SET_UP, name: "Porch" });

  for (const option of ["config=false", "--no-config"]) {
    const { status, stdout, stderr } = await ctl(other.url, ["restore", file, option]);

    assert.equal(status, 0, stderr);
    assert.match(stdout, /^Left as it was: .*name/m);
    assert.match(stderr, /^warning: /);
  }
  assert.equal((await other.get("/status")).name, "Porch");
  assert.deepEqual(await sceneNames(other), ["evening"]);
  assert.equal(JSON.parse(await ctlOutput(other.url, ["restore", file, "--json"])).scenes, 1);
  assert.equal((await other.get("/status")).name, "Hall");
});

test("a pipe leads from one sign to another", async (t) => {
  const { daemon } = await startBackedUp(t);

  for (const [from, to] of [
    ["", ""],
    ["-", "-"],
    ["/dev/stdout", "/dev/stdin"],
  ]) {
    const other = await startPanel(t);
    const line = `ledmatrixctl backup ${from} | ledmatrixctl --url ${other.url} restore ${to}`;
    const { status, stderr } = await run("sh", ["-c", line], { env: ctlEnvironment(daemon.url) });

    assert.equal(status, 0, stderr);
    assert.deepEqual(await other.leds(), await daemon.leds());
  }
});

test("in a terminal, backup picks a new name, and no archive passes through it", async (t) => {
  const daemon = await startPanel(t);
  const cwd = temporaryFolder(t);
  const type = (line) => {
    const [program, ...args] = inTerminal(`ledmatrixctl ${line}`);
    return run(program, args, { cwd, env: ctlEnvironment(daemon.url) });
  };

  assert.match((await type("backup")).stdout, /^Saved ledmatrixd-/);
  const { file, bytes } = JSON.parse(await ctlOutput(daemon.url, ["--json", "backup", cwd]));
  assert.equal(statSync(file).size, bytes);

  for (const line of ["backup -", "backup /dev/tty", "restore -"]) {
    const { status, stdout } = await type(line);

    assert.match(stdout, /^error: .* is a terminal; name a file, or use a pipe\r\n$/);
    assert.equal(status, 64);
  }
  assert.match((await type("restore")).stdout, /usage: ledmatrixctl restore FILE/);
  assert.equal(readdirSync(cwd).length, 2);
  for (const name of readdirSync(cwd)) assert.match(name, DATED);
});

test("what cannot be restored is named, and changes nothing", async (t) => {
  const { daemon, folder, file } = await startBackedUp(t);
  const restore = (input) => ctl(daemon.url, ["restore", "-"], { input });
  const large = join(folder, "large");

  await daemon.put("/scenes/later");
  writeFileSync(large, randomBytes(20 << 20));
  await assertFails(restore(readFileSync(file).subarray(0, -20)), 65, /cut off/);
  await assertFails(restore("Hello"), 65, /backup/);
  await assertFails(restore(""), 65, /backup/);
  await assertFails(ctl(daemon.url, ["restore", large]), 65, /backup/);
  await assertFails(ctl(daemon.url, ["restore", file, "config=maybe"]), 65, /config/);
  await assertFails(ctl(daemon.url, ["restore", join(folder, "no")]), 66, /no: No such file/);
  await assertFails(ctl(daemon.url, ["restore", folder]), 66, /Is a directory/);
  assert.deepEqual(await sceneNames(daemon), ["evening", "later"]);
});

test("the view token can do neither", async (t) => {
  const { folder, file } = await startBackedUp(t);
  const { url, stateDir } = await startPanel(t, { auth: "token" });
  const env = { LEDMATRIX_TOKEN: readFileSync(join(stateDir, "token-view"), "utf8").trim() };

  await assertFails(ctl(url, ["backup", join(folder, "new")], { env }), 77, /token/);
  assert.ok(!existsSync(join(folder, "new")));
  await assertFails(ctl(url, ["restore", file], { env }), 77, /token/);
  await assertFails(ctl(url, ["restore"], { env, input: readFileSync(file) }), 77, /token/);
});
