import assert from "node:assert/strict";
import { readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { assertProblem, reloads, temporaryFolder, until } from "../support/index.js";
import { pictureOf, rowsOf, startCanvas } from "./ink.js";
import { magick, toGray } from "./pictures.js";
import { dotGif } from "./samples.js";
import { command, LONG, startStrip, STRIP } from "./strip.js";

const BELL = [
  "...#....",
  "..###...",
  ".#####..",
  ".#####..",
  ".#####..",
  "#######.",
  "........",
  "...#....",
];

const square = (side, grey) =>
  Buffer.concat([Buffer.from(`P5 ${side} ${side} 255\n`), Buffer.alloc(side * side, grey)]);
const animation = (side, ...colors) =>
  magick(`-delay 3 -size ${side}x${side} xc:${colors.join(" xc:")} gif:-`);
const corner = async (daemon) => (await daemon.canvas("gray"))[0];
const columns = (greys, first, end) => rowsOf(greys, 32).map((row) => row.slice(first, end));

test("an icon stands still, by name or emoji, while the text scrolls beside it", async (t) => {
  const daemon = await startStrip(t);
  const seen = new Set();

  for (const icon of ["bell", "🔔", "🔔\ufe0f"]) {
    assert.deepEqual(columns(await pictureOf(daemon, { icon, text: "Hi" }), 0, 8), BELL);
  }
  await pictureOf(daemon, { icon: "bell", text: LONG, speed: 60 });
  await until(async () => {
    const leds = await daemon.leds("gray");

    assert.deepEqual(
      columns(leds, 0, 9),
      BELL.map((row) => `${row}.`),
    );
    assert.deepEqual(new Set(leds), new Set([0, 255]));
    return seen.add(columns(leds, 9, 32).join()).size > 5;
  });
  assert.deepEqual(columns(await pictureOf(daemon, { icon: "bell" }), 12, 20), BELL);
});

test("each content that is read has the room beside its icon, on one background", async (t) => {
  const daemon = await startStrip(t);

  await daemon.put("/values/v", "50");
  for (const content of [{ clock: "ab" }, { template: "{v}" }, { graph: "v" }, { gauge: "v" }]) {
    const beside = await pictureOf(daemon, { ...content, x: 9, width: 23 });
    const both = await pictureOf(daemon, { ...content, icon: "bell" });

    assert.deepEqual(columns(both, 0, 8), BELL);
    assert.deepEqual(columns(both, 8, 32), columns(beside, 8, 32));
    assert.ok(!(await pictureOf(daemon, { ...content, icon: "bell", background: 9 })).includes(0));
  }
  await daemon.post("/notifications?wait=true", { text: "Hi", icon: "bell" });
  assert.deepEqual(columns(await daemon.leds("gray"), 0, 8), BELL);
});

test("every built-in icon is listed, and is the emoji of a text too", async (t) => {
  const daemon = await startCanvas(t, 8, 8);
  const icons = await daemon.get("/icons");
  const colorsOf = async (keys) => (await pictureOf(daemon, keys)) && daemon.canvas();

  assert.ok(icons.length >= 60);
  for (const { name, emoji } of icons) {
    const picture = await colorsOf({ icon: name });

    assert.ok(picture.includes(255), name);
    assert.deepEqual(await colorsOf({ text: emoji.at(-1) }), picture, name);
  }
});

test("a PATCH keeps the icon or takes it away, and a wrong one changes nothing", async (t) => {
  const daemon = await startStrip(t);

  await daemon.put("/frame", { text: "a", icon: "bell" });
  assert.equal((await daemon.patch("/layers/frame", { clock: "b" })).icon, "bell");
  for (const [body, detail] of [
    [{ text: "a", icon: "bel" }, /^icon: there is no icon "bel"; did you mean "bell"\?/],
    [{ text: "a", icon: "🔔🔔" }, /use one emoji, or a name from GET/],
    [{ text: "a", icon: true }, /^icon: must be a text/],
    [{ fill: 9, icon: "bell" }, /^icon: only a text, clock, template, graph or gauge has one/],
  ]) {
    assertProblem(await daemon.request("PUT", "/frame", body), 400, detail);
  }
  assert.deepEqual(columns(await daemon.canvas("gray"), 0, 8), BELL);
  assert.equal((await daemon.patch("/layers/frame", { icon: null })).icon, undefined);
  assert.deepEqual(await daemon.canvas("gray"), await pictureOf(daemon, { text: "b" }));
});

test("a stored icon plays, is shrunk to fit, and its layers follow it", async (t) => {
  const daemon = await startStrip(t);
  const seen = new Set();
  const stored = await daemon.put("/icons/mine", await animation(8, "gray20", "white"));

  assert.deepEqual(stored, {
    name: "mine",
    built_in: false,
    width: 8,
    height: 8,
    frames: 2,
    emoji: [],
  });
  assert.deepEqual((await daemon.get("/icons"))[0], stored);
  assert.deepEqual(await toGray(await daemon.get("/icons/mine")), Buffer.alloc(64, 51));
  assert.deepEqual(rowsOf(await toGray(await daemon.get("/icons/bell")), 8), BELL);
  await daemon.put("/show", { text: "Hi", icon: "mine" });
  await until(async () => seen.add(await corner(daemon)).size === 2);

  assert.equal((await daemon.put("/icons/mine", square(200, 77))).width, 32);
  assert.deepEqual([...(await daemon.canvas("gray")).subarray(0, 9)], [...Array(8).fill(77), 0]);

  await daemon.delete("/icons/mine");
  assert.deepEqual((await daemon.patch("/show", { text: "Ho" })).missing, ["mine"]);
  assert.deepEqual(await daemon.canvas("gray"), await pictureOf(daemon, { text: "Ho" }));
});

test("a stored icon may take a built-in name, and outlasts a restart and a reload", async (t) => {
  const layers = { own: { text: "Hi", icon: "mine" } };
  const first = await startStrip(t, { layers });
  const file = join(temporaryFolder(t), "icon.pgm");

  assert.deepEqual((await first.get("/layers/own")).missing, ["mine"]);
  writeFileSync(file, square(8, 50));
  await command(first, "icon", "mine", file);
  await first.put("/icons/bell", square(8, 90));
  assert.match(await command(first, "icon"), /^bell +stored\nmine +stored\nsun +☀/);
  await first.kill("SIGKILL");

  const daemon = await startStrip(t, { layers }, { stateDir: first.stateDir });
  assert.equal(await corner(daemon), 50);
  await reloads(daemon, { ...STRIP, layers: { own: { text: "Hi", icon: "bell" } } });
  assert.equal(await corner(daemon), 90);
  await daemon.delete("/icons/bell");
  assert.deepEqual(columns(await daemon.canvas("gray"), 0, 8), BELL);
  assert.equal(readdirSync(join(daemon.stateDir, "pictures")).length, 1);
});

test("an icon whose picture is lost is reported, and the others stay", async (t) => {
  const first = await startStrip(t);
  const pictures = join(first.stateDir, "pictures");

  await first.put("/icons/lost", square(8, 1));
  const [lost] = readdirSync(pictures);
  await first.put("/icons/kept", square(8, 2));
  await first.stop();
  rmSync(join(pictures, lost));

  const daemon = await startStrip(t, {}, { stateDir: first.stateDir });
  const names = (await daemon.get("/icons")).filter((icon) => !icon.built_in).map((i) => i.name);

  assert.deepEqual(names, ["kept"]);
  assert.match((await daemon.get("/status")).storage_problems.join(), /icons\.json/);
});

test("a bad icon is refused by name, and the old one stays", async (t) => {
  const daemon = await startStrip(t);

  await daemon.put("/icons/mine", square(8, 50));
  for (const [method, name, body, status, detail] of [
    ["PUT", "mine", undefined, 400, /body is empty/],
    ["PUT", "mine", Buffer.from("words"), 415, /PNG/],
    ["PUT", "mine", square(8, 1).subarray(0, 40), 400, /PGM|PPM|PNM/],
    ["PUT", "mine", dotGif(32, 32, 257), 409, /limit is 1 MiB of icons/],
    ["PUT", ".mine", square(8, 1), 400, /icon/],
    ["DELETE", "bell", undefined, 409, /is built in/],
    ["DELETE", "mime", undefined, 404, /did you mean "mine"/],
    ["GET", "nothing-like-it", undefined, 404, /there is no icon/],
  ]) {
    assertProblem(await daemon.request(method, `/icons/${name}`, body), status, detail);
  }
  await daemon.put("/frame", { text: "a", icon: "mine" });
  assert.equal(await corner(daemon), 50);
});
