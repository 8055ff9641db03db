// From a fresh install to a lit, backed-up sign, with nothing but the API of the sandboxed service.
// scripts/test-kernel runs it. The tests share one guest, and each starts where the last one ended.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { after, before, test } from "node:test";

import { litRows } from "../support/panel.js";
import { Board, chipAfter } from "./board.js";
import { soon, startGuest } from "./guest.js";
import { CONFIG_FILE, Service, STATE_FOLDER } from "./service.js";

const DEVICE = "/dev/i2c-1";
const ZONE = "Asia/Kolkata";
const LETTER = ["#.#", "#.#", "###", "#.#", "#.#"];
const BACKUP = "/tmp/sign.tar.gz";
const CTL = "ledmatrixctl --timeout 60";
const SIDE = 256;
// A quarter of a MiB each, which no compression shrinks.
const PICTURES = Array.from({ length: 12 }, () => randomBytes(SIDE * SIDE * 4));

const guest = await startGuest("setup");
const board = new Board(guest);
const service = new Service(guest);
let installing;

const chip = async () => chipAfter(await board.events(), 0x2a);
const stateFiles = () => guest.run(`find ${STATE_FOLDER} -type f -printf '%p %s\\n' | sort`);

async function assertIsSetUp() {
  const { runs, displays, pwm } = await chip();

  assert.ok(runs && displays);
  assert.deepEqual(litRows(pwm, 16), LETTER);
  assert.equal((await service.get("/status")).name, "Hall");
  assert.equal((await service.get("/schedule")).zone.utc_offset_minutes, 330);
}

before(async () => {
  await guest.ready();
  await guest.run("echo test_board >/etc/modules-load.d/board.conf; modprobe test_board");
  installing = await service.install();
});
after(() => guest.stop());

test("installing says how to sign in, and that link has the token", async () => {
  assert.match(installing, /sudo ledmatrixctl url$/m);
  assert.ok(!installing.includes(service.token));
  assert.equal(await guest.run(`${CTL} url`), `http://10.0.2.15:8420/#token=${service.token}`);
});

test("the bus is listed, and not touched", async () => {
  assert.deepEqual(await service.get("/buses"), [
    { device: DEVICE, name: "test-board", hz: null, chips: 0 },
  ]);
  assert.deepEqual(await board.events(), []);
});

test("what a scan finds is set up and lit, and the file stays as it was", async () => {
  const { found } = await service.post("/scan", { device: DEVICE });
  const chips = found.map(({ address, models }) => ({ name: "panel", model: models[0], address }));

  assert.deepEqual(chips, [{ name: "panel", model: "ET61128", address: "0x2A" }]);
  await service.patch("/config?wait=true", {
    name: "Hall",
    timezone: ZONE,
    buses: [{ device: DEVICE, chips }],
  });
  await service.put("/show?wait=true", { text: "H", font: "4x6" });
  await assertIsSetUp();
  assert.doesNotMatch(await guest.run("dpkg --verify ledmatrixd"), new RegExp(CONFIG_FILE));
});

test("sudo ledmatrixd --check shows the stored chips", async () => {
  const files = await stateFiles();

  assert.match(await guest.run("sudo ledmatrixd --check"), /panel.*ET61128.*0x2A/);
  assert.equal(await stateFiles(), files);
});

test("after a reboot it lights up by itself", async () => {
  await guest.reboot();
  await soon(assertIsSetUp);
  assert.deepEqual(await service.unit("NRestarts"), { NRestarts: "0" });
});

test("after SIGKILL the stored chips go dark", async () => {
  await guest.run("systemctl kill --signal=KILL ledmatrixd; systemctl stop ledmatrixd");
  assert.equal((await chip()).runs, false);
  await guest.run("systemctl start ledmatrixd");
  await soon(assertIsSetUp);
});

test("a backup of some MiB belongs to whoever ran sudo", async () => {
  const size = `width=${SIDE}&height=${SIDE}&format=rgba`;

  for (const [index, picture] of PICTURES.entries())
    await service.put(`/layers/noise-${index}?persist=true&visible=false&${size}`, picture);
  await guest.run("echo 'nobody ALL=NOPASSWD: ALL' >/etc/sudoers.d/nobody");
  await guest.run(`runuser --user=nobody -- sudo ${CTL} backup ${BACKUP}`);

  const [owner, bytes] = (await guest.run(`stat --format='%U:%a %s' ${BACKUP}`)).split(" ");
  assert.equal(owner, "nobody:600");
  assert.ok(bytes > PICTURES.length * PICTURES[0].length, bytes);
});

test("a backup that is cut off is refused, and leaves nothing behind", async () => {
  const files = await stateFiles();
  const { status, output } = await guest.attempt(`head -c -1000 ${BACKUP} | ${CTL} restore`);

  assert.equal(status, 65, output);
  assert.match(output, /cut off/);
  assert.equal(await stateFiles(), files);
  await assertIsSetUp();
});

test("the backup brings it all back to an empty sign", async () => {
  // backup.json says when it was made.
  const contents = (file) => `tar -xzOf ${file} --exclude=backup.json | md5sum`;

  await guest.run(`systemctl stop ledmatrixd; rm -r ${STATE_FOLDER}; systemctl start ledmatrixd`);
  await service.readToken();
  assert.deepEqual((await service.get("/status")).chips, []);

  assert.match(await guest.run(`${CTL} restore ${BACKUP}`), /^Restored .*buses/s);
  await soon(assertIsSetUp);
  assert.equal(
    await guest.run(`${CTL} backup | ${contents("-")}`),
    await guest.run(contents(BACKUP)),
  );
});
