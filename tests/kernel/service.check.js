// The life of the package on a real kernel, from installing to purging. scripts/test-kernel runs
// it. Booting takes long, so the tests share one guest, and each starts where the last one ended.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { noise, run } from "../support/index.js";
import { litRows } from "../support/panel.js";
import { Board, chipAfter, LED_COUNT, levelsIn } from "./board.js";
import { RELEASE, soon, startGuest } from "./guest.js";
import { CONFIG_FILE, Service, STATE_FOLDER } from "./service.js";

const LIBGPIOD = { 12: /libgpiod\.so\.2\./, 13: /libgpiod\.so\.3\./ };
const HANG_LIMIT_US = 10e6;

const [LEFT, RIGHT] = [0x2a, 0x2b];
const [SDB, LEFT_ADDR, RIGHT_ADDR] = [4, 5, 6];
const CHIPS = [
  { name: "left", model: "ET61128", address: LEFT, sdb: "GPIO4", addr: "GPIO5" },
  { name: "right", model: "ET61128", address: RIGHT, y: 8, addr: "GPIO6" },
];
const PICTURE = noise(2 * LED_COUNT);

function configOf(chips) {
  return {
    listen: "0.0.0.0:8420",
    settings: { gamma: 1 },
    fonts: { sans: "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf" },
    inputs: { ddp: { format: "gray", timeout: 600 }, sacn: {} },
    buses: [{ device: "/dev/i2c-1", hz: 400000, chips }],
  };
}

const guest = await startGuest("service");
const board = new Board(guest);
const service = new Service(guest);
let absentSinceUs;

const mainPid = async () => Number((await service.unit("MainPID")).MainPID);
const leftPwm = async () => chipAfter(await board.events(), LEFT).pwm;

async function assertShows(address, pwm) {
  assert.deepEqual(chipAfter(await board.events(), address), { runs: true, displays: true, pwm });
}

async function assertShowsPicture() {
  await assertShows(LEFT, PICTURE.subarray(0, LED_COUNT));
  await assertShows(RIGHT, PICTURE.subarray(LED_COUNT));
  assert.equal(levelsIn(await board.events(), SDB).at(-1), 1);
}

function assertDark(events) {
  assert.equal(chipAfter(events, LEFT).runs, false);
  assert.equal(chipAfter(events, RIGHT).runs, false);
  assert.equal(levelsIn(events, SDB).at(-1), 0);
}

async function assertOffline(name, reason) {
  const { state, error } = await service.get(`/chips/${name}`);

  assert.equal(state, "offline");
  assert.match(error, reason);
}

async function assertReloads(config) {
  const { status, output } = await service.reload(config);
  assert.equal(status, 0, `${output}\n${status && (await service.log())}`);
}

/** Gives the process that has taken over from `pid`, once it is ready. */
async function successorOf(pid) {
  await soon(async () => {
    const { MainPID, SubState } = await service.unit("MainPID", "SubState");

    assert.notEqual(Number(MainPID), pid);
    assert.equal(SubState, "running");
  });
  return mainPid();
}

/** What the board saw before it first heard from `pid`. */
async function eventsBefore(pid) {
  const events = await board.events();
  return events.slice(
    0,
    events.findIndex((event) => event.pid === pid),
  );
}

before(async () => {
  await guest.ready();
  // As on a Pi, the hardware is there before the package, and i2c-dev is not loaded.
  await guest.run("modprobe test_board");
  await service.install();
});
after(() => guest.stop());

test("it runs as its own user, with this release's libgpiod", async () => {
  const pid = await mainPid();

  assert.equal(await guest.run(`stat --format=%U /proc/${pid}`), "ledmatrixd");
  assert.match(await guest.run(`cat /proc/${pid}/status`), /CapEff:\s0+$.*Seccomp:\s2$/ms);
  assert.match(await guest.run(`grep libgpiod /proc/${pid}/maps`), LIBGPIOD[RELEASE]);
});

test("its programs have the package's version", async () => {
  const version = await guest.run("dpkg-deb --field /opt/ledmatrixd.deb Version");

  for (const name of ["ledmatrixd", "ledmatrixctl"])
    assert.equal(await guest.run(`${name} --version`), `${name} ${version}`);
});

test("with no chips it says what to do, and stays up", async () => {
  const advice = /ledmatrixctl url.*--scan \/dev\/i2c-1.*reload/;
  const { StatusText, ...state } = await service.unit(
    "StatusText,SubState,NRestarts,UnitFileState",
  );

  assert.deepEqual(state, { SubState: "running", NRestarts: "0", UnitFileState: "enabled" });
  assert.match(StatusText, advice);
  await soon(async () => assert.match(await service.log(), advice));
  assert.deepEqual(await board.events(), []);
});

test("it wants the token, and keeps it out of the log", async () => {
  const statusWith = async (headers) =>
    (await service.request("GET", "/status", undefined, headers)).status;

  assert.equal(await statusWith({}), 401);
  assert.equal(await statusWith({ authorization: `Bearer ${service.token.slice(1)}0` }), 401);
  assert.equal(await statusWith({ authorization: `Bearer ${service.token}` }), 200);
  assert.ok(!(await service.log()).includes(service.token));
});

test("ledmatrixctl finds the token with sudo, and not without", async () => {
  assert.match(await guest.run("sudo ledmatrixctl --timeout 60 status"), /ledmatrixd/);
  const refused = await guest.attempt("sudo -u nobody ledmatrixctl --timeout 60 status");
  assert.equal(refused.status, 77, refused.output);
});

test("the scan that it advises finds the chip", async () => {
  assert.match(await guest.run("ledmatrixd --scan /dev/i2c-1"), /"ET61128".*"0x2A"/);
});

test("a reload brings in a chip, whose registers then hold the picture", async () => {
  const [pid, scanned] = [await mainPid(), (await board.events()).length];
  const frame = noise(LED_COUNT, 1);

  await assertReloads(configOf(CHIPS.slice(0, 1)));
  await service.put("/frame?wait=true", frame);
  await assertShows(LEFT, frame);

  const events = (await board.events()).slice(scanned);
  const uid = await guest.run("id --user ledmatrixd");
  assert.deepEqual(levelsIn(events, LEFT_ADDR), [0]);
  assert.equal(levelsIn(events, SDB).at(-1), 1);
  assert.deepEqual(new Set(events.map((e) => `${e.pid} ${e.uid}`)), new Set([`${pid} ${uid}`]));
});

test("a busy line is reported with its holder", async () => {
  await board.set("hold", 1);
  await assertReloads(configOf(CHIPS));
  await soon(() => assertOffline("right", /GPIO6: it is held by "w1-gpio"/));
  assert.deepEqual(levelsIn(await board.events(), RIGHT_ADDR), []);
});

test("once the line is free, the chip's NACK is reported", async () => {
  await board.set("hold", 0);
  await soon(() => assertOffline("right", /no answer from 0x2B on \/dev\/i2c-1/));
  absentSinceUs = 1e6 * parseFloat(await guest.run("cat /proc/uptime"));

  assert.equal(levelsIn(await board.events(), RIGHT_ADDR).at(-1), 1);
  await soon(async () => assert.match((await service.unit("StatusText")).StatusText, /1 of 2/));
});

test("a bad reload fails and says why, and the old configuration runs on", async (t) => {
  const [pid, client] = [await mainPid(), await service.websocket(t)];
  const frame = noise(2 * LED_COUNT, 2);

  assert.notEqual((await service.reload(configOf([{ ...CHIPS[0], model: "ET1" }]))).status, 0);
  await soon(async () => assert.match(await service.log(), /not reloaded: .*ET1/));
  await service.put("/frame?wait=true", frame);
  await assertShows(LEFT, frame.subarray(0, LED_COUNT));

  await assertReloads(configOf(CHIPS));
  assert.equal(await mainPid(), pid);
  assert.equal((await client.call("GET", "/status")).status, 200);
});

test("the sandbox has an exposure of 1.8 at most", async (t) => {
  const report = await guest.run("systemd-analyze security ledmatrixd");
  const [, exposure] = report.match(/Overall exposure level for ledmatrixd.service: ([\d.]+)/);

  t.diagnostic(`exposure ${exposure}`);
  assert.ok(Number(exposure) <= 1.8, report);
});

test("in the sandbox, text finds built-in and configured fonts", async () => {
  const rows = async () => litRows(await leftPwm(), 16);

  await service.put("/frame?wait=true", { fill: 0 });
  await service.put("/layers/words?wait=true", { text: "H", font: "4x6", height: 8 });
  assert.deepEqual(await rows(), ["#.#", "#.#", "###", "#.#", "#.#"]);
  await service.put("/layers/words?wait=true", { text: "T", font: "sans", height: 8 });
  assert.match((await rows()).join("|"), /^#{3,}(\|#){3,}$/);
  await service.delete("/layers/words");
});

test("in the sandbox, an image is decoded", async () => {
  const frame = noise(2 * LED_COUNT, 3);
  const words = "-v error -f rawvideo -pix_fmt gray -s 16x16 -i - -f image2pipe -c:v png -";
  const png = await run("ffmpeg", words.split(" "), { input: frame });

  await service.put("/frame?wait=true", png.bytes);
  await assertShows(LEFT, frame.subarray(0, LED_COUNT));
});

test("in the sandbox, the websocket takes frames", async (t) => {
  const frame = noise(2 * LED_COUNT, 4);

  (await service.websocket(t)).send(frame);
  await soon(() => assertShows(LEFT, frame.subarray(0, LED_COUNT)));
});

test("in the sandbox, DDP draws and sACN joins its group", async () => {
  const levels = noise(LED_COUNT, 5);
  const packet = Buffer.from([0x41, 0, 0, 1, 0, 0, 0, 0, 0, LED_COUNT, ...levels]);

  await guest.run(`base64 --decode <<<${packet.toString("base64")} >/dev/udp/127.0.0.1/4048`);
  await soon(() => assertShows(LEFT, levels));
  await service.delete("/layers/ddp");
  // 239.255.0.1, the group of universe 1.
  assert.match(await guest.run("cat /proc/net/igmp"), /eth0.*0100FFEF/s);
});

test("an absent chip is not taken for a hang, and lights up when it comes", async () => {
  await soon(async () => {
    const { WatchdogTimestampMonotonic: pingUs } = await service.unit("WatchdogTimestampMonotonic");
    assert.ok(Number(pingUs) > absentSinceUs + HANG_LIMIT_US, "no ping after the limit of a hang");
  });
  assert.deepEqual(await service.unit("NRestarts"), { NRestarts: "0" });

  await service.put("/layers/kept?persist=true&z=500", PICTURE);
  await board.set("present", 3);
  await soon(assertShowsPicture);
});

test("stopping darkens the chips, and a persistent layer comes back", async () => {
  await guest.run("systemctl stop ledmatrixd");
  assertDark(await board.events());
  assert.deepEqual(await service.unit("Result"), { Result: "success" });

  await guest.run("systemctl start ledmatrixd");
  await soon(assertShowsPicture);
});

test("after SIGKILL the chips go dark, and the service comes back", async () => {
  const pid = await mainPid();

  await guest.run(`kill -KILL ${pid}`);
  const successor = await successorOf(pid);
  await soon(assertShowsPicture);
  assertDark(await eventsBefore(successor));
});

test("after SIGKILL the chips go dark even if the file no longer loads", async () => {
  const pid = await mainPid();

  await guest.run(`cp ${CONFIG_FILE} /run/good.json; echo { >${CONFIG_FILE}; kill -KILL ${pid}`);
  await soon(async () => {
    assert.deepEqual(await service.unit("ActiveState"), { ActiveState: "failed" });
  });
  assertDark(await board.events());

  await guest.run(`cat /run/good.json >${CONFIG_FILE}; systemctl start ledmatrixd`);
  await soon(assertShowsPicture);
});

test("when a bus thread hangs, the watchdog brings the service back", async () => {
  const pid = await mainPid();

  await board.set("hang", "Y");
  await service.put("/layers/passing?z=600", { fill: 9 });
  const successor = await successorOf(pid);
  await soon(assertShowsPicture);
  assertDark(await eventsBefore(successor));
  assert.match(await service.log(), /\/dev\/i2c-1 hangs.*Failed with result 'watchdog'/s);
});

test("reinstalling and removing keep the data; purging does not", async () => {
  const data = () => guest.run(`cat ${CONFIG_FILE}; find ${STATE_FOLDER} -type f | sort`);
  const [configured, pid] = [await guest.run(`cat ${CONFIG_FILE}`), await mainPid()];

  await guest.run("dpkg --install /opt/ledmatrixd.deb");
  await successorOf(pid);
  await soon(assertShowsPicture);
  assert.equal(await guest.run(`cat ${CONFIG_FILE}`), configured);
  assert.equal((await service.get("/layers/kept")).persist, true);

  const kept = await data();
  await guest.run("dpkg --remove ledmatrixd");
  assertDark(await board.events());
  assert.equal(await data(), kept);

  await guest.run("dpkg --purge ledmatrixd");
  assert.equal(await guest.run("find /etc /var/lib -maxdepth 1 -name ledmatrixd"), "");
});
