import assert from "node:assert/strict";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import {
  BUILD,
  DAEMON,
  ROOT,
  run,
  startDaemon,
  temporaryFolder,
  writeConfig,
} from "../support/index.js";

const UNIT = "lib/systemd/system/ledmatrixd.service";
const CONFIG = "etc/ledmatrixd/config.json";
const CHIP = { model: "ET61128", address: "0x2A" };

async function install(prefix, destination) {
  const { status, stderr } = await run("cmake", ["--install", BUILD, "--prefix", prefix], {
    env: { DESTDIR: destination },
  });
  assert.equal(status, 0, stderr);
}

function unitValue(prefix, key) {
  return readFileSync(join(prefix, UNIT), "utf8").match(`\n${key}=(.*)`)[1];
}

test("the installed daemon runs an installed example, and serves its page", async (t) => {
  const root = temporaryFolder(t);
  const shared = join(root, "usr/share/ledmatrixd");
  const isJson = (name) => name.endsWith(".json");

  await install("/usr", root);
  assert.equal(unitValue(join(root, "usr"), "ExecStart"), "/usr/bin/ledmatrixd");
  assert.deepEqual(
    readdirSync(shared, { recursive: true }).filter(isJson).sort(),
    readdirSync(join(ROOT, "config"), { recursive: true }).filter(isJson).sort(),
  );
  assert.ok(existsSync(join(shared, "config.schema.json")));

  const daemon = await startDaemon(t, {
    command: join(root, "usr/bin/ledmatrixd"),
    args: ["--config", join(shared, "demo.json")],
  });
  assert.match(await (await fetch(daemon.url)).text(), /<script type="module" src="main.js">/);
});

/** Installs below `root` and sets up there as a boot would. Gives its /etc/group. */
async function installAndSetUp(root) {
  // Only root may give files away; for others, fakeroot pretends.
  const script = `systemd-sysusers --root="$1" && systemd-tmpfiles --root="$1" --create &&
    stat --format "%a %u:%g" "$1/etc/ledmatrixd" "$1/$2"`;
  const command = [...(process.getuid() ? ["fakeroot"] : []), "sh", "-c", script, "sh"];

  await install("/usr/local", root);
  mkdirSync(join(root, "etc"), { recursive: true });
  const { status, stdout, stderr } = await run(command[0], [...command.slice(1), root, CONFIG]);
  assert.equal(status, 0, stderr);

  const groups = readFileSync(join(root, "etc/group"), "utf8");
  const [, id] = groups.match(/^ledmatrixd:x:(\d+):/m);
  assert.equal(stdout, `750 0:${id}\n640 0:${id}\n`, "only the service may read a password");
  return groups;
}

test("a fresh installation gets a user, the devices' groups and a configuration", async (t) => {
  const root = temporaryFolder(t);
  const groups = await installAndSetUp(root);
  const rules = readFileSync(join(root, "usr/local/lib/udev/rules.d/60-ledmatrixd.rules"), "utf8");
  const user = unitValue(join(root, "usr/local"), "User");

  assert.match(readFileSync(join(root, "etc/passwd"), "utf8"), new RegExp(`^${user}:x:[1-9]`, "m"));
  assert.deepEqual(rules.match(/(?<=GROUP=")\w+/g), ["i2c", "gpio"]);
  assert.match(groups, /^i2c:x:\d+:ledmatrixd$/m);
  assert.match(groups, /^gpio:x:\d+:ledmatrixd$/m);
  assert.equal((await run(DAEMON, ["--check", "--config", join(root, CONFIG)])).status, 0);
});

test("installing keeps a configuration, and the members of Raspberry Pi OS's groups", async (t) => {
  const root = temporaryFolder(t);

  mkdirSync(join(root, "etc/ledmatrixd"), { recursive: true });
  writeFileSync(join(root, CONFIG), "mine");
  writeFileSync(join(root, "etc/group"), "i2c:x:998:pi\ngpio:x:997:pi\n");

  const groups = await installAndSetUp(root);
  assert.equal(readFileSync(join(root, CONFIG), "utf8"), "mine");
  assert.match(groups, /^i2c:x:998:ledmatrixd,pi\ngpio:x:997:ledmatrixd,pi$/m);
});

for (const folder of ["opt", "my 100% prefix"]) {
  test(`systemd has nothing to say about the unit installed in "${folder}"`, async (t) => {
    const prefix = join(temporaryFolder(t), folder);

    await install(prefix);
    // It exits 0 on lines that it ignores, so its silence is what counts.
    const { status, stdout, stderr } = await run("systemd-analyze", [
      "verify",
      "--man=no",
      join(prefix, UNIT),
    ]);
    assert.deepEqual({ status, stdout, stderr }, { status: 0, stdout: "", stderr: "" });
  });
}

test("the sandbox's exposure is 1.8 at most", async () => {
  const args = ["security", "--offline=true", join(ROOT, "ledmatrixd.service")];
  const { stdout, stderr } = await run("systemd-analyze", args);
  const [, exposure] = stdout.match(/Overall exposure level for \S+ (\d+\.\d)/) ?? [];

  assert.ok(Number(exposure) <= 1.8, stdout + stderr);
});

test("the unit darkens the chips unless the daemon exited by itself", async (t) => {
  const prefix = join(temporaryFolder(t), "my prefix");

  await install(prefix);
  writeFileSync(join(prefix, "bin/ledmatrixd"), '#!/bin/sh\necho "$@"\n');
  // systemd splits this line into words as a shell does.
  const line = unitValue(prefix, "ExecStopPost").replace(/^-/, "").replaceAll("$$", "$");
  for (const [code, expected] of [
    ["exited", ""],
    ["killed", "--darken\n"],
    ["dumped", "--darken\n"],
  ]) {
    const { status, stdout } = await run("sh", ["-c", line], { env: { EXIT_CODE: code } });
    assert.deepEqual({ status, stdout }, { status: 0, stdout: expected }, code);
  }
});

test("systemd does not retry what only the user can mend", async (t) => {
  const usage = await run(DAEMON, ["--no-such-option"]);
  const config = await run(DAEMON, ["--simulate", "--config", writeConfig(t, "{")]);

  assert.match(
    readFileSync(join(ROOT, "ledmatrixd.service"), "utf8"),
    new RegExp(`^RestartPreventExitStatus=${usage.status} ${config.status}$`, "m"),
  );
});

test("lines carry their priority only when standard error is the journal", async (t) => {
  const journal = 'JOURNAL_STREAM=$(stat --dereference --format %d:%i /proc/$$/fd/2) exec "$@"';
  const command = ["sh", "-c", journal, "sh", DAEMON];
  const overlapping = [CHIP, { ...CHIP, address: "0x2B" }];
  const config = { buses: [{ device: "/dev/i2c-1", chips: overlapping }] };

  const { log } = await startDaemon(t, { command, config });
  assert.match(log, /^<4>.*overlap/m);
  assert.match(log, /^<6>listening on /m);
  assert.doesNotMatch(log, /^[^<]/m);
  await assert.rejects(startDaemon(t, { command, config: "{" }), /^<3>.*config\.json/m);

  const inherited = await startDaemon(t, { config, env: { JOURNAL_STREAM: "1:2" } });
  assert.match(inherited.log, /^warning: .*overlap/m);
  assert.match(inherited.log, /^listening on /m);
});
