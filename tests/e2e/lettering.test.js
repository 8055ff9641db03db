// What people's texts look like: the project's fonts, the fallback ones, and other directions.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { ctl } from "../support/ctl.js";
import { assertProblem, ROOT, until } from "../support/index.js";
import { cropped, inkOf, pictureOf, rowsOf, startCanvas } from "./ink.js";
import { startStrip } from "./strip.js";

const PRIVATE = "\ue000";

test("texts look as in fixtures/lettering.txt", async (t) => {
  const daemon = await startCanvas(t, 100, 16);
  const file = readFileSync(join(ROOT, "tests/fixtures/lettering.txt"), "utf8");
  const blocks = file.trim().split("\n\n").slice(1);

  assert.ok(blocks.length > 30);
  for (const [heading, ...rows] of blocks.map((block) => block.split("\n"))) {
    const [, width, height, font, text] = heading.match(/^(\d+)x(\d+) (\S+) (.*)/);

    await pictureOf(daemon, { text, font, width: Number(width), height: Number(height) });
    assert.equal((await inkOf(daemon, 100)).join("\n"), rows.join("\n"), heading);
  }
});

test("what means the same looks the same", async (t) => {
  const daemon = await startStrip(t);

  for (const [sent, plain] of [
    ["A\u0308", "Ä"],
    ["Vie\u0323\u0302t", "Việt"],
    ["\n\n21.5", "21.5"],
    ["HI\n\n", "HI"],
    [" \r\nHI\r\n \r\n", "HI"],
    ["\x1b[32mOK\x1b[0m", "OK"],
    ["\x1b[1;38;5;9mOK\x1b(B\x1b[m", "OK"],
    ["\x1b]8;;file:///a\x1b\\OK\x1b]8;;\x07", "OK"],
    ["1️⃣ 🇩🇪", "1 DE"],
    ["👍🏽", "👍"],
    ["(א) 1", "\u202d1 (א)"],
    ["ab אב", "\u202dab בא"],
  ]) {
    const expected = await pictureOf(daemon, { text: plain });

    assert.ok(expected.includes(255));
    // At this speed, a text that scrolled would be elsewhere by the time that it is fetched.
    assert.deepEqual(await pictureOf(daemon, { text: sent, speed: 1000 }), expected, sent);
  }
});

test("a text from right to left starts at the right edge, and moves to the right", async (t) => {
  const daemon = await startCanvas(t, 256, 16);

  for (const text of ["שלום לכולם 21", "مرحبا بالعالم"]) {
    const whole = rowsOf(await pictureOf(daemon, { text, align: "right" }), 256);
    const keys = { text, width: 48, scroll: "always", speed: 5 };
    // How far the 16 columns at the right edge are from the start of the text.
    const distance = async () => {
      const shown = rowsOf(await daemon.canvas("gray"), 256).map((row) => row.slice(32, 48));
      const isAt = (at) => whole.every((row, y) => row.startsWith(shown[y], 240 - at));
      return [...Array(40).keys()].find(isAt);
    };

    await pictureOf(daemon, { ...keys, pause: 60 });
    assert.equal(await distance(), 0);
    await pictureOf(daemon, keys);
    await until(async () => (await distance()) > 1);
  }
});

test("emoji keep their colours, from the icons on 8 rows and from the emoji font", async (t) => {
  const daemon = await startCanvas(t, 32, 16);
  const colorsOf = async (keys) => {
    await pictureOf(daemon, { color: "#0000ff", ...keys });
    return new Set((await daemon.canvas()).toString("hex").match(/.{6}/g));
  };
  const isWarm = (hex) => hex.slice(0, 2) > "c0" && hex.slice(4) < "80";

  assert.deepEqual(
    await colorsOf({ text: "I❤", height: 8 }),
    new Set(["000000", "0000ff", "ff2020"]),
  );
  for (const text of ["🍕", "😀"]) {
    const colors = [...(await colorsOf({ text }))];
    assert.ok(colors.filter(isWarm).length > 10, text);
  }
});

test("whatever no font has is named, once, by every way in", async (t) => {
  const daemon = await startStrip(t);
  const text = `a${PRIVATE}日${PRIVATE}`;

  for (const [method, path, body] of [
    ["put", "/layers/a", { text }],
    ["get", "/layers/a"],
    ["put", "/show", { template: `${text}本` }],
    ["post", "/notifications", { text: `${text}語` }],
  ]) {
    assert.deepEqual((await daemon[method](path, body)).missing, [PRIVATE], path);
  }
  await daemon.put("/layers/b", await daemon.get("/layers/a"));
  await daemon.put("/scenes/s", { layers: { low: { text: "曜", height: 5 } } });
  assert.deepEqual((await daemon.get("/scenes/s")).layers[0].missing, ["曜"]);

  const { status, stderr } = await ctl(daemon.url, ["text", `${text}\u0378`]);
  assert.equal(status, 0);
  assert.match(stderr, /no font or icon for "\ue000" or "\u0378"/);
});

test("a thumbnail waits for the fallback fonts", async (t) => {
  const first = await startStrip(t);

  await first.put("/scenes/s", { layers: { a: { text: "日本語" } } });
  await first.post("/scenes/s/show?wait=true");

  const expected = await first.get("/frame");
  await first.delete("/layers");
  await first.stop();

  const daemon = await startStrip(t, {}, { stateDir: first.stateDir });
  assert.deepEqual(await daemon.get("/scenes/s/thumbnail"), expected);
});

test("wait=true on a value waits for the glyphs of its template", async (t) => {
  const daemon = await startStrip(t);

  await daemon.put("/frame", { template: "{v}" });
  await daemon.put("/values/v?wait=true", { value: "한국" });
  assert.deepEqual(await daemon.leds("gray"), await pictureOf(daemon, { text: "한국" }));
});

test("a clock names the day in its locale, and keeps that over a PATCH", async (t) => {
  const daemon = await startStrip(t, {}, { env: { TZ: "UTC" } });
  const days = ["So", "Mo", "Di", "Mi", "Do", "Fr", "Sa"];

  // Midnight may come between the two.
  await until(async () => {
    const expected = await pictureOf(daemon, { text: days[new Date().getUTCDay()] });
    return expected.equals(await pictureOf(daemon, { clock: "%a", locale: "de" }));
  });
  assert.equal((await daemon.patch("/layers/frame", { face: "week" })).locale, "de");
  assert.equal((await daemon.patch("/layers/frame", { locale: null })).locale, undefined);
  assert.ok(
    cropped(rowsOf(await daemon.canvas("gray"), 32))
      .at(-1)
      .startsWith("###.###.###"),
  );

  const reply = await daemon.request("PUT", "/frame", { clock: "%a", locale: "Deutsch" });
  assertProblem(reply, 400, /^locale: there is no locale "Deutsch"; use .* "de"/);
});
