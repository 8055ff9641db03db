import assert from "node:assert/strict";
import { test } from "node:test";

import { runDaemon, startPanel, writeConfig } from "../support/index.js";

test("--help and --version print to standard output", async () => {
  assert.match((await runDaemon(["--help"])).stdout, /--simulate/);
  assert.match((await runDaemon(["--version"])).stdout, /^ledmatrixd \d+\.\d+\.\d+\n$/);
});

test("bad usage exits 64 and says what would be right", async () => {
  for (const [args, message] of [
    [["--simualte"], /did you mean --simulate/],
    [["--config"], /--config needs a value/],
    [["wall.json"], /goes after --config/],
    [["--listen", "nowhere:99999"], /--listen: /],
    ...["0", "-1", "12x", "99999999999"].map((pid) => [["--reload", pid], /process ID, not/]),
    [["--check", "--scan", "/dev/i2c-1"], /only one of/],
  ]) {
    const { status, stderr } = await runDaemon(args);
    assert.equal(status, 64);
    assert.match(stderr, message);
  }
});

test("a bad layer in the configuration exits 78 with its key path", async (t) => {
  const path = writeConfig(t, { buses: [], layers: { back: { fill: "#12" } } });
  const { status, stderr } = await runDaemon(["--check", "--config", path]);

  assert.equal(status, 78);
  assert.match(stderr, /config\.json: layers\.back\.fill: must be a colour/);
});

test("a port that is taken exits 69 and names it", async (t) => {
  const { port, stateDir } = await startPanel(t);
  const args = ["--simulate", "--listen", `127.0.0.1:${port}`, "--state-dir", stateDir];
  const { status, stderr } = await runDaemon(args);

  assert.equal(status, 69);
  assert.match(stderr, new RegExp(`cannot listen on 127.0.0.1:${port}: .*stop the program`));
});
