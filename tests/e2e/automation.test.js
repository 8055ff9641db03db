import assert from "node:assert/strict";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { assertProblem, startPanel, temporaryFolder, until } from "../support/index.js";

const FILLS = { a: 10, b: 20, c: 30 };
const DAY = 86400;

const top = async (daemon) => (await daemon.canvas("gray"))[0];
const shows = (daemon, scene) => until(async () => (await top(daemon)) === FILLS[scene]);
const entries = (seconds, ...scenes) => scenes.map((scene) => ({ scene, seconds }));
const pathOf = (daemon, name) => join(daemon.stateDir, `${name}.json`);
const stored = (daemon, name) => JSON.parse(readFileSync(pathOf(daemon, name), "utf8"));
const firingStored = (daemon) => until(() => stored(daemon, "schedule").last_fired);

/** A made-up zone sets the daemon's clock: it is now `time`, on the date that it is in UTC. */
function clockAt(time, today = Math.floor(Date.now() / 1000 / DAY) * DAY) {
  const ahead = today + Date.parse(`1970-01-01T${time}Z`) / 1000 - Math.floor(Date.now() / 1000);
  const offset = new Date(Math.abs(ahead) * 1000).toISOString().slice(11, 19);
  return { env: { TZ: `TEST${ahead > 0 ? "-" : "+"}${offset}` }, today };
}

async function startWithScenes(t, time = "12:00:00") {
  const { env, today } = clockAt(time);
  const daemon = await startPanel(t, {}, { env });

  for (const [name, fill] of Object.entries(FILLS))
    await daemon.put(`/scenes/${name}`, { layers: { back: { fill } } });
  return Object.assign(daemon, { today });
}

async function reboot(t, daemon, time = "12:00:00") {
  const { stateDir, today } = daemon;

  await daemon.kill("SIGKILL");
  const next = await startPanel(t, {}, { stateDir, env: clockAt(time, today).env });
  return Object.assign(next, { today });
}

async function turns(daemon, count) {
  const watcher = await daemon.websocket("watch=events");
  const seen = [];

  while (seen.length < count)
    seen.push((await watcher.next((message) => message.event === "playlist")).playlist.current);
  return seen;
}

test("a playlist rotates without writing, and resumes after a power cut", async (t) => {
  let daemon = await startWithScenes(t);

  await daemon.put("/playlist", { entries: entries(0.1, "a", "b") });
  const written = statSync(daemon.stateDir).mtimeMs;
  for (const scene of ["b", "a", "b"]) await shows(daemon, scene);
  assert.equal(statSync(daemon.stateDir).mtimeMs, written);

  daemon = await reboot(t, daemon);
  for (const scene of ["b", "a"]) await shows(daemon, scene);
});

test("the playlist's answer can be sent back, and stopping leaves the scene up", async (t) => {
  const daemon = await startWithScenes(t);
  const empty = { running: false, entries: [], current: null, seconds_left: null };

  assert.deepEqual(await daemon.put("/playlist", await daemon.get("/playlist")), empty);
  const answer = await daemon.put("/playlist", { entries: entries(600, "b", "a") });
  assert.equal(await top(daemon), FILLS.b);
  assert.equal(answer.current, 0);
  assert.ok(answer.running && answer.seconds_left > 590 && answer.seconds_left <= 600);
  assert.deepEqual((await daemon.put("/playlist", answer)).entries, answer.entries);

  const stopped = await daemon.patch("/playlist?running=false");
  assert.deepEqual(stopped, { ...empty, entries: answer.entries });
  assert.equal(await top(daemon), FILLS.b);
  await daemon.delete("/playlist");
  assert.deepEqual(await (await reboot(t, daemon)).get("/playlist"), empty);
});

test("a single entry is shown once, and has no end", async (t) => {
  const daemon = await startWithScenes(t);
  const answer = await daemon.put("/playlist", { entries: entries(0.1, "a") });

  assert.equal(answer.seconds_left, null);
  await daemon.put("/playlist", { entries: entries(0.1, "b", "b") });
  await daemon.patch("/layers/back", { fill: 99 });
  await turns(daemon, 3);
  assert.equal(await top(daemon), 99);
});

test("picking a scene stops the playlist for good", async (t) => {
  let daemon = await startWithScenes(t);

  await daemon.put("/playlist", { entries: entries(0.1, "a", "b") });
  await daemon.post("/scenes/c/show");
  await until(() => !stored(daemon, "playlist").running);
  assert.equal(await top(daemon), FILLS.c);

  daemon = await reboot(t, daemon);
  assert.equal((await daemon.get("/playlist")).running, false);
  assert.equal(await top(daemon), FILLS.c);
});

test("a scene that cannot be shown is skipped, with one line in the log", async (t) => {
  const daemon = await startWithScenes(t);

  rmSync(pathOf(daemon, "scenes/b"));
  await daemon.put("/playlist", { entries: entries(0.1, "a", "b", "c") });
  assert.deepEqual(new Set(await turns(daemon, 5)), new Set([0, 2]));
  assert.equal(daemon.log.match(/the playlist skips scene b/g).length, 1);
});

test("wrong requests are explained, and change nothing", async (t) => {
  const daemon = await startWithScenes(t);
  const rule = { time: "07:00", on: true };

  for (const [path, body, detail] of [
    ["/playlist", {}, /entries: is required/],
    ["/playlist", { entries: entries(1, "a", "d") }, /entries\[1\].scene: .*"a", "b" or "c"/],
    ["/playlist", { entries: entries(0.05, "a") }, /entries\[0\].seconds: .*0\.1/],
    ["/playlist", { entries: entries(1, ...Array(257).fill("a")) }, /the limit is 256/],
    ["/schedule", { rules: [{ ...rule, scene: "d" }] }, /there is no scene "d"/],
    ["/schedule", { rules: Array(129).fill(rule) }, /the limit is 128/],
    ["/schedule", { rules: [], rule }, /rule/],
  ])
    assertProblem(await daemon.request("PUT", path, body), 400, detail);
  assertProblem(await daemon.request("PATCH", "/playlist", { running: true }), 409, /empty/);
  assert.deepEqual(readdirSync(daemon.stateDir), ["scenes"]);
});

test("a scene that is in use cannot be deleted", async (t) => {
  const daemon = await startWithScenes(t);

  await daemon.put("/playlist", { running: false, entries: entries(1, "a", "b") });
  await daemon.put("/schedule", { rules: [{ time: "07:00", scene: "a" }] });
  assertProblem(await daemon.request("DELETE", "/scenes/b"), 409, /by the playlist;/);
  assertProblem(await daemon.request("DELETE", "/scenes/a"), 409, /playlist and the schedule/);
  await daemon.delete("/playlist");
  assertProblem(await daemon.request("DELETE", "/scenes/a"), 409, /by the schedule;/);
  await daemon.delete("/schedule");
  await daemon.delete("/scenes/a");
});

test("a new schedule takes effect at once, and its answer can be sent back", async (t) => {
  const daemon = await startWithScenes(t);
  const watcher = await daemon.websocket("watch=events");
  const rules = [
    { time: "07:00", scene: "c", brightness: 40 },
    { time: "13:00:30", playlist: true },
  ];

  await daemon.put("/playlist", { entries: entries(600, "a", "b") });
  const answer = await daemon.put("/schedule", { rules });
  assert.equal(await top(daemon), FILLS.c);
  assert.equal((await daemon.get("/settings")).brightness, 40);
  assert.equal((await daemon.get("/playlist")).running, false);
  assert.equal(answer.next.rule, 1);
  assert.match(answer.next.at, /T13:00:30$/);
  assert.equal(
    Date.parse(`${answer.next.at}Z`) - Date.parse(`${answer.now}Z`),
    answer.next.in_seconds * 1000,
  );
  assert.equal(answer.zone.name, "TEST");
  await watcher.next((message) => message.schedule?.rules.length === 2);
  assert.deepEqual((await daemon.put("/schedule", answer)).rules, answer.rules);
});

test("a rule fires when its time comes", async (t) => {
  const daemon = await startWithScenes(t);
  const { now } = await daemon.get("/schedule");
  const time = new Date(Date.parse(`${now}Z`) + 2000).toISOString().slice(11, 19);
  const rules = [
    { time: "07:00", scene: "c" },
    { time, playlist: true },
  ];

  await daemon.put("/playlist", { running: false, entries: entries(600, "a", "b") });
  await daemon.put("/schedule", { rules });
  await shows(daemon, "a");
  assert.ok((await daemon.get("/schedule")).now.slice(11) >= time);
});

test("a reboot makes up for missed rules, and leaves a person's changes alone", async (t) => {
  let daemon = await startWithScenes(t);
  const rules = [
    { time: "07:00", scene: "a", brightness: 40 },
    { time: "13:00", scene: "c" },
    { time: "14:00", scene: "b" },
  ];

  await daemon.put("/schedule", { rules });
  await daemon.patch("/settings", { brightness: 77 });
  await firingStored(daemon);
  for (const time of ["12:30:00", "11:00:00"]) {
    daemon = await reboot(t, daemon, time);
    assert.equal(await top(daemon), FILLS.a);
    assert.equal((await daemon.get("/settings")).brightness, 77);
  }

  daemon = await reboot(t, daemon, "15:00:00");
  await shows(daemon, "b");
  assert.equal((await daemon.get("/settings")).brightness, 77);
});

test("a power cut right after a rule does not lose its settings", async (t) => {
  const daemon = await startWithScenes(t);

  await daemon.put("/schedule", { rules: [{ time: "07:00", on: false }] });
  assert.equal((await (await reboot(t, daemon)).get("/settings")).on, false);
});

test("stopping in the middle of changes ends cleanly", async (t) => {
  const daemon = await startWithScenes(t);
  const changes = Array.from({ length: 10 }, () => [
    daemon.request("PUT", "/playlist", { entries: entries(0.1, "a", "b") }),
    daemon.request("PUT", "/schedule", { rules: [{ time: "07:00", scene: "c", on: true }] }),
  ]).flat();
  const settled = Promise.allSettled(changes);

  assert.equal((await changes[1]).status, 200);
  await daemon.stop();
  await settled;
  assert.equal(stored(daemon, "schedule").rules.length, 1);
});

test("what cannot be written is a 507, and the old playlist and schedule go on", async (t) => {
  const daemon = await startWithScenes(t);
  const old = await daemon.put("/playlist", { entries: entries(0.1, "a", "b") });

  renameSync(pathOf(daemon, "playlist"), pathOf(daemon, "kept"));
  for (const name of ["playlist", "schedule"]) mkdirSync(pathOf(daemon, name));
  for (const [path, body] of [
    ["/playlist", { entries: entries(1, "c") }],
    ["/schedule", { rules: [{ time: "07:00", on: false }] }],
  ])
    assertProblem(await daemon.request("PUT", path, body), 507, /\.json/);

  assert.deepEqual((await daemon.get("/playlist")).entries, old.entries);
  assert.deepEqual((await daemon.get("/schedule")).rules, []);
  assert.equal((await daemon.get("/settings")).on, true);
  for (const scene of ["b", "a"]) await shows(daemon, scene);
});

test("damaged documents are set aside", async (t) => {
  const stateDir = temporaryFolder(t);
  const damaged = {
    playlist: { entries: [{ scene: "a" }] },
    schedule: { rules: [{ time: "07:00", on: false }], last_fired: "noon" },
  };

  for (const [name, document] of Object.entries(damaged))
    writeFileSync(pathOf({ stateDir }, name), JSON.stringify({ format: 1, ...document }));
  const daemon = await startPanel(t, {}, { stateDir });

  for (const name of Object.keys(damaged)) {
    await daemon.logged(new RegExp(`${name}.json is damaged \\((entries|last_fired)`));
    assert.ok(!existsSync(pathOf(daemon, name)));
  }
  assert.deepEqual((await daemon.get("/schedule")).rules, []);
});
