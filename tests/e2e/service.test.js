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

test("installing leaves a configuration alone", async (t) => {
  const root = temporaryFolder(t);
  const config = join(root, "etc/ledmatrixd/config.json");

  mkdirSync(join(config, ".."), { recursive: true });
  writeFileSync(config, "mine");
  await install("/usr", root);
  assert.equal(readFileSync(config, "utf8"), "mine");
});

for (const folder of ["opt", "my 100% prefix"]) {
  test(`systemd has nothing to say about the unit installed in "${folder}"`, async (t) => {
    const prefix = join(temporaryFolder(t), folder);

    await install(prefix);
    // It exits 0 on lines that it ignores, so its silence is what counts.
    const { status, stdout, stderr } = await run("systemd-analyze", ["verify", join(prefix, UNIT)]);
    assert.deepEqual({ status, stdout, stderr }, { status: 0, stdout: "", stderr: "" });
  });
}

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
