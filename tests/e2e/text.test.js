import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import {
  assertProblem,
  ROOT,
  runDaemon,
  startPanel,
  temporaryFolder,
  until,
  writeConfig,
} from "../support/index.js";
import { cropped, inkOf, startCanvas } from "./ink.js";

const SANS = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf";
const TINY = join(ROOT, "tests/unit/content/text/tiny.bdf");

function writeFile(t, name, bytes) {
  const path = join(temporaryFolder(t), name);

  writeFileSync(path, bytes);
  return path;
}

// Sets a text by pcf2bdf's reading of a font whose glyphs all fill their cell.
function typeset(name, text) {
  const path = `/usr/share/fonts/X11/misc/${name}.pcf.gz`;
  const bdf = execFileSync("pcf2bdf", [path], { encoding: "latin1", maxBuffer: 1 << 24 });
  const glyphs = [...text].map((character) => {
    const start = bdf.indexOf(`\nENCODING ${character.codePointAt(0)}\n`);
    const glyph = bdf.slice(start, bdf.indexOf("\nENDCHAR", start));
    const [, width, rows] = glyph.match(/BBX (\d+).*BITMAP\n(.*)/s);
    const bits = (hex) => Number.parseInt(hex.padEnd(4, "0"), 16).toString(2).padStart(16, "0");

    return rows.split("\n").map((hex) => bits(hex).slice(0, width));
  });

  return glyphs[0]
    .map((_, y) => glyphs.map((rows) => rows[y]).join(""))
    .map((row) => row.replaceAll("0", ".").replaceAll("1", "#"));
}

test("every misc-fixed font has the size it lists, and the pixels that pcf2bdf reads", async (t) => {
  const daemon = await startCanvas(t, 128, 24);
  const fonts = await daemon.get("/fonts");
  const text = "Äg 21°C ЖяΩλ";

  assert.deepEqual(
    fonts.splice(19),
    [5, 7, 8].map((height) => ({
      name: `led${height}`,
      kind: "bitmap",
      width: null,
      height,
      built_in: true,
    })),
  );
  for (const { name, ...font } of fonts) {
    const rows = typeset(name, text);
    const size = { width: rows[0].length / text.length, height: rows.length };

    assert.deepEqual(font, { kind: "bitmap", ...size, built_in: true });
    await daemon.put("/frame?wait=true", { text, font: name });
    assert.deepEqual(await inkOf(daemon, 128), cropped(rows), name);
  }
});

test("text reaches the LEDs, and a long one moves by itself", async (t) => {
  const daemon = await startPanel(t);

  await daemon.put("/frame?wait=true", { text: "Hey\n", font: "5x8" });
  assert.deepEqual(await inkOf(daemon, 16), cropped(typeset("5x8", "Hey")));
  assert.deepEqual(await daemon.leds(), await daemon.canvas());

  const seen = new Set();
  await daemon.put("/frame?wait=true", { text: "A long way to go", speed: 60 });
  await until(async () => seen.add((await daemon.leds()).toString("hex")).size > 3);
});

test("a layer gives back what was asked for, and a PATCH keeps the rest", async (t) => {
  const daemon = await startPanel(t);
  const assertHas = async (expected) => {
    const layer = await daemon.get("/layers/note");
    assert.deepEqual(layer, { ...layer, ...expected });
    return layer;
  };
  const options = { color: "#ff8000", font: "6x10", size: 20, align: "left", speed: 2.5 };

  await daemon.put("/layers/note", { text: "a\tb\r\n" });
  const plain = await assertHas({ text: "a\tb\r\n", font: "auto", size: "auto", speed: "auto" });
  await daemon.patch("/layers/note", options);
  await daemon.patch("/layers/note?text=21+%C2%B0C", {});
  await assertHas({ type: "text", text: "21 °C", scroll: "auto", ...options });
  await daemon.put("/layers/note", plain);
  await assertHas({ font: "auto", size: "auto", align: "center" });
});

test("bad text is refused by name, and the old content stays", async (t) => {
  const daemon = await startPanel(t);
  const json = { "content-type": "application/json" };

  await daemon.put("/layers/note?wait=true", { text: "ok" });
  const before = await daemon.canvas();
  for (const [query, body, detail] of [
    ["", Buffer.from('{"text": "21 \xb0C"}', "latin1"), /UTF-8/],
    ["?text=21%B0C", {}, /UTF-8/],
    ["", { text: [21] }, /^text: must be a text/],
    ["", { text: "é".repeat(4097) }, /^text: .*limit is 4096/],
    ["", { text: "a", font: "5x9" }, /^font: there is no font "5x9"; use auto, 4x6, /],
    ["", { text: "a", speed: 0 }, /^speed: must be a number from 0.1 to 1000/],
    ["", { text: "a", colour: 1 }, /did you mean "color"/],
    ["", { clock: "" }, /^clock: is empty/],
  ]) {
    assertProblem(await daemon.request("PUT", `/layers/note${query}`, body, json), 400, detail);
  }
  assert.equal((await daemon.get("/layers/note")).text, "ok");
  assert.deepEqual(await daemon.canvas(), before);
});

test("the clock ticks, in the daemon's time zone", async (t) => {
  const daemon = await startCanvas(t, 32, 8, {}, { TZ: "Asia/Kathmandu" });
  const seen = new Set();

  await daemon.put("/frame?wait=true", { clock: "%z", font: "5x8" });
  assert.deepEqual(await inkOf(daemon, 32), cropped(typeset("5x8", "+0545")));
  await daemon.put("/frame?wait=true", { clock: "%S" });
  await until(async () => seen.add((await daemon.canvas()).toString("hex")).size > 1);
});

test("configured fonts are listed and used, even under a built-in name", async (t) => {
  const packed = writeFile(t, "tiny.bdf.gz", gzipSync(readFileSync(TINY)));
  const gone = writeFile(t, "gone.ttf", readFileSync(SANS));
  const daemon = await startCanvas(t, 32, 16, { fonts: { "4x6": packed, sans: SANS, gone } });
  const fonts = await daemon.get("/fonts");

  assert.deepEqual(
    fonts.filter(({ name }) => name === "4x6" || name === "sans"),
    [
      { name: "4x6", kind: "bitmap", width: null, height: 4, built_in: false },
      { name: "sans", kind: "scalable", width: null, height: null, built_in: false },
    ],
  );
  await daemon.put("/frame?wait=true", { text: "HL", font: "4x6" });
  assert.deepEqual(await inkOf(daemon, 32), ["#.#.#..", "###.#..", "#.#.###"]);
  await daemon.put("/frame?wait=true", { text: "Г", font: "sans" });
  assert.match((await inkOf(daemon, 32)).join("|"), /^#{4,}(\|#\.+){8,}$/);

  rmSync(gone);
  const reply = await daemon.request("PUT", "/frame", { text: "a", font: "gone" });
  assertProblem(reply, 400, /^font: cannot read .*gone.ttf: No such file/);
});

test("a bad font is a configuration error that names the key and the cause", async (t) => {
  const cutOff = gzipSync(readFileSync(TINY)).subarray(0, 100);

  for (const [fonts, message] of [
    [{ a: "/no/such.bdf" }, /fonts\.a: cannot read \/no\/such.bdf: No such file/],
    [{ a: temporaryFolder(t) }, /fonts\.a: .* is not a file/],
    [{ a: writeFile(t, "a.ttf", "words") }, /fonts\.a: .* not a BDF, PCF, TrueType or OpenType/],
    [{ a: writeFile(t, "a.bdf.gz", cutOff) }, /fonts\.a: .* is damaged/],
    [{ a: 5 }, /fonts\.a: must be a text/],
    [{ auto: TINY }, /fonts\.auto: .*use another name/],
  ]) {
    const path = writeConfig(t, { buses: [], fonts });
    const { status, stderr } = await runDaemon(["--check", "--config", path]);

    assert.notEqual(status, 0);
    assert.match(stderr, message);
  }
});
