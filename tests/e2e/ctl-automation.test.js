// ledmatrixctl playlist and schedule.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { assertFails, ctl, ctlOutput } from "../support/ctl.js";
import { temporaryFolder, until } from "../support/index.js";
import { chipsShow, filled, startStrip } from "./strip.js";

const WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"];
const DAILY = [...WEEKDAYS, "sat", "sun"];

/** Each scene is a fill of its grey. */
async function startWithScenes(t, greys = { a: 10, b: 20, c: 30 }) {
  const daemon = await startStrip(t);

  for (const [name, fill] of Object.entries(greys))
    await daemon.put(`/scenes/${name}`, { layers: { lamp: { fill } } });
  return {
    daemon,
    say: (line, input) => ctlOutput(daemon.url, line.split(" "), { input }),
    attempt: (line, input) => ctl(daemon.url, line.split(" "), { input }),
    entries: async () =>
      (await daemon.get("/playlist")).entries.map((e) => `${e.scene}:${e.seconds}`).join(" "),
    rules: async () => (await daemon.get("/schedule")).rules,
  };
}

test("a playlist is set, skipped through, stopped, edited and deleted", async (t) => {
  const { daemon, say, attempt, entries } = await startWithScenes(t);

  assert.match((await attempt("playlist")).stderr, /The playlist is empty/);
  assert.match(
    await say("playlist set a 1h30m b c:600 --seconds 5m"),
    /^ENTRY +SCENE +TIME +SHOWING\n1 +a +1h30m +now, 1h\S+ left\n2 +b +5m\n3 +c +10m\n$/,
  );
  await chipsShow(daemon, filled(10));
  for (const [line, grey] of [
    ["playlist next", 20],
    ["playlist skip", 30],
    ["playlist next", 10],
    ["playlist previous", 30],
  ]) {
    await say(line);
    await chipsShow(daemon, filled(grey));
  }
  assert.equal(await entries(), "a:5400 b:300 c:600");
  assert.equal((await daemon.get("/playlist")).current, 2);

  await say("playlist stop");
  await say("playlist add a b=2.5");
  assert.equal(await entries(), "a:5400 b:300 c:600 a:10 b:2.5");
  assert.match(await say("playlist list"), /^5 +b +2\.5s\nIt is stopped/m);
  await chipsShow(daemon, filled(30));

  await say("playlist remove c 1 entry=5");
  assert.equal(await entries(), "b:300 a:10");
  await say("playlist start");
  await chipsShow(daemon, filled(20));
  await say("playlist delete 2");
  assert.equal(await entries(), "b:300");
  await say("playlist delete");
  assert.equal(await entries(), "");
});

test("a playlist that was set takes its turns", async (t) => {
  const { daemon, say } = await startWithScenes(t);

  await say("playlist set a 100ms b 1h");
  await chipsShow(daemon, filled(20));
  assert.match(await say("playlist"), /^2 +b +1h +now/m);

  const watcher = await daemon.websocket("watch=events");
  await say("playlist next");
  await until(async () => (await watcher.event("playlist")).playlist.current === 0);
  await say("playlist add c");
  assert.equal((await daemon.get("/playlist")).running, true);
});

test("a mistake leaves the playlist as it was", async (t) => {
  const { say, attempt, entries } = await startWithScenes(t, { a: 10, b: 20, 1: 30 });

  await assertFails(attempt("playlist start"), 65, /is empty; `ledmatrixctl playlist set/);
  await say("playlist set a a 1 --seconds 7 --no-running");

  const mistakes = [
    ["playlist set", 64, /usage: ledmatrixctl playlist set SCENE/],
    ["playlist set a nope", 65, /^error: scene: there is no scene "nope"/],
    ["playlist add a 5x", 65, /^error: seconds: .*"5x"/],
    ["playlist set a 1", 64, /"1" is a scene, but may be the time of "a"/],
    ["playlist a b", 64, /unknown playlist command "a"/],
    ["playlist next", 65, /not running/],
    ["playlist remove", 64, /usage: ledmatrixctl playlist remove/],
    ["playlist remove a", 64, /entry=1 or entry=2/],
    ["playlist remove 1", 64, /entry=1 or entry=3/],
    ["playlist remove 2 9", 65, /no entry "9"/],
    ["playlist delete b", 65, /no entry "b"/],
    ["playlist delete --seconds 7", 65, /seconds: unknown key/],
    ["playlist load /nonexistent.json", 66, /cannot open/],
    ["playlist load -", 65, /standard input: invalid JSON at line 1/, "[{"],
    ["playlist load -", 65, /standard input: /, ""],
    ["playlist load -", 65, /entries\[0\]\.seconds/, '[{"scene": "a"}]'],
  ];

  for (const [line, status, pattern, input] of mistakes)
    await assertFails(attempt(line, input), status, pattern);
  assert.equal(await entries(), "a:7 a:7 1:7");
});

test("rules are added beside the others, listed and removed", async (t) => {
  const { say, attempt, rules } = await startWithScenes(t);
  const added = [
    ["add 7:00 weekdays on scene a", { time: "07:00", days: WEEKDAYS, scene: "a", on: true }],
    ["add 10:30 PM off", { time: "22:30", days: DAILY, on: false }],
    ["9am sat sun b", { time: "09:00", days: ["sat", "sun"], scene: "b" }],
    [
      "add brightness 20% at 19:00 Monday to Friday playlist stop",
      { time: "19:00", days: WEEKDAYS, playlist: false, brightness: 20 },
    ],
    [
      "set --time 12:00:30 days=mon-wed,sat --playlist",
      { time: "12:00:30", days: ["mon", "tue", "wed", "sat"], playlist: true },
    ],
  ];

  assert.match((await attempt("schedule")).stderr, /There are no rules/);
  for (const [line] of added) await say(`schedule ${line}`);
  assert.deepEqual(
    await rules(),
    added.map(([, rule]) => rule),
  );

  const lines = (await say("schedule")).split("\n");
  assert.deepEqual(lines.slice(0, 6), [
    "RULE  TIME      DAYS         DOES",
    "1     07:00     mon-fri      on, scene a",
    "2     22:30     daily        off",
    "3     09:00     sat,sun      scene b",
    "4     19:00     mon-fri      playlist stop, brightness 20",
    "5     12:00:30  mon-wed,sat  playlist start",
  ]);
  assert.match(lines[6], /^The sign's time is \d\d:\d\d \S+\. Rule [1-5] is next, in \w+\.$/);

  await say("schedule remove 7:00 3 4");
  assert.deepEqual(await rules(), [added[1][1], added[4][1]]);
  await say("schedule delete");
  assert.deepEqual(await rules(), []);
});

test("a rule acts on the sign, and one that darkens it at once says so", async (t) => {
  const { daemon, say, attempt } = await startWithScenes(t);

  await say("schedule add 0:00 b");
  await chipsShow(daemon, filled(20));

  const { status, stderr } = await attempt("schedule add 0:00 off");
  assert.equal(status, 0);
  assert.match(stderr, /^warning: .* it has gone off/);
  await chipsShow(daemon, filled(0));
});

test("a mistake leaves the schedule as it was", async (t) => {
  const { say, attempt, rules } = await startWithScenes(t, { a: 10, weekends: 20, off: 30 });

  await say("schedule add 7:00 on");
  await say("schedule add 7:00 scene off days=weekends");

  const before = await rules();
  const mistakes = [
    ["add 7:00", 64, /usage: ledmatrixctl schedule add TIME/],
    ["add on", 64, /usage: ledmatrixctl schedule add TIME/],
    ["add 7 on", 65, /^error: time: .*"07:00" or "19:00"/],
    ["add 25:00 on", 65, /^error: time: /],
    ["add 7:00 monkey on", 65, /^error: days: .*"monkey"/],
    ["add 7:00 scen=a", 64, /"scen=a" is no day, action or saved scene/],
    ["add 7:00 scene nope", 65, /there is no scene "nope"/],
    ["add 7:00 brightness +10", 65, /two meanings/],
    ["add 7:00 on on=false", 64, /both on=false and on=true/],
    ["add 7:00 off", 64, /scene=off.*on=false/],
    ["add 7:00 weekends on", 64, /scene=weekends.*days=/],
    ["add 7:00 a on weekdays", 64, /may turn the sign on, or only name them/],
    ["remove 07:00", 64, /rule=1 or rule=2/],
    ["remove 3", 65, /no rule "3"/],
    ["delete scene=off", 65, /scene: unknown key/],
    ["delete --time 7:00", 65, /time: unknown key/],
  ];

  for (const [line, status, pattern] of mistakes)
    await assertFails(attempt(`schedule ${line}`), status, pattern);
  assert.equal(before.length, 2);
  assert.deepEqual(await rules(), before);
});

test("what --json prints can be loaded again, from a file or a pipe", async (t) => {
  const { daemon, say, entries, rules } = await startWithScenes(t);
  const file = join(temporaryFolder(t), "saved.json");

  await say("playlist set a 1h b 2h");
  writeFileSync(file, await say("playlist --json"));
  await say("playlist load -", '[{"scene": "c", "seconds": 60}]');
  await chipsShow(daemon, filled(30));
  await ctlOutput(daemon.url, ["playlist", "set", file]);
  assert.equal(await entries(), "a:3600 b:7200");

  await say("schedule add 7:00 mon on");
  const saved = await say("schedule --json");
  await say("schedule clear");
  await say("schedule -", saved);
  assert.deepEqual(await rules(), [{ time: "07:00", days: ["mon"], on: true }]);
});
