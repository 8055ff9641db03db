// Runs the arm64 package's programs under qemu-user, in a folder that holds only the package and
// what it depends on. scripts/test-arm-package makes that, and runs this.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { ctlEnvironment } from "../../support/ctl.js";
import { request, run, startDaemon } from "../../support/index.js";
import { litRows } from "../../support/panel.js";

const ROOT = process.env.LEDMATRIX_ROOT;
const BOARD = { id: "pimoroni-scroll-phat-hd", width: 17 };

assert.ok(ROOT, "run this with scripts/test-arm-package");
// It refuses a program of any other architecture.
const emulated = (name) => ["qemu-aarch64", "-L", ROOT, join(ROOT, "usr/bin", name)];

/** Runs the packaged configuration, with a simulated board in it. */
async function startSign(t) {
  const packaged = readFileSync(join(ROOT, "etc/ledmatrixd/config.json"), "utf8");
  const buses = [{ device: "/dev/i2c-1", chips: [{ name: "panel", board: BOARD.id }] }];
  const config = packaged.replace('"buses": []', `"buses": ${JSON.stringify(buses)}`);
  const daemon = await startDaemon(t, { command: emulated("ledmatrixd"), config });
  const ctl = async (...words) => {
    const [program, ...args] = [...emulated("ledmatrixctl"), ...words];
    const { status, stdout, stderr } = await run(program, args, {
      env: ctlEnvironment(daemon.url),
    });

    assert.equal(status, 0, stderr);
    return stdout;
  };
  return { daemon, ctl };
}

test("the daemon serves the page and the websocket", async (t) => {
  const { daemon } = await startSign(t);

  assert.match((await request(`${daemon.url}/`)).text, /<html/);
  assert.equal((await (await daemon.websocket()).call("GET", "/status")).status, 200);
});

test("a text from ledmatrixctl reaches the LEDs", async (t) => {
  const { daemon, ctl } = await startSign(t);

  await ctl("text", "HH", "font=4x6");
  assert.deepEqual(litRows(await daemon.leds("gray"), BOARD.width), [
    "#.#.#.#",
    "#.#.#.#",
    "###.###",
    "#.#.#.#",
    "#.#.#.#",
  ]);
  assert.match(await ctl("status"), /17x7 pixels on 1 simulated chip.*No problems/s);
});
