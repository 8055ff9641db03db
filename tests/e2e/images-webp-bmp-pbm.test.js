import assert from "node:assert/strict";
import { test } from "node:test";

import { eventually, noise, PANEL_PIXELS, startPanel } from "../support/index.js";
import {
  assertLights,
  assertShows,
  byFfmpeg,
  byMagick,
  FADED,
  ffmpeg,
  GRAY,
  HEIGHT,
  magick,
  PANEL,
  ROSE,
  startSign,
  toGray,
  WIDTH,
} from "./pictures.js";
import { animatedWebp, bmp, bytesOf, little32 } from "./samples.js";

test("WebP, BMP and PBM files show as other decoders see them", async (t) => {
  const daemon = await startSign(t);
  const lossless = "-define webp:lossless=true webp:-";

  for (const [words, reference, tolerance] of [
    [`${ROSE} ${lossless}`, byFfmpeg, 0],
    [`${ROSE} ${FADED} ${lossless}`, byFfmpeg, 0],
    ...[2, 4, 16, 99].map((colors) => [`${ROSE} -colors ${colors} ${lossless}`, byFfmpeg, 0]),
    // The decoders enlarge a lossy picture's colour differently, but not its grey.
    [`${GRAY} webp:-`, byFfmpeg, 2],
    [`${GRAY} ${FADED} webp:-`, byFfmpeg, 2],
    [`${ROSE} webp:-`, byMagick, 0],
    [`${ROSE} ${FADED} -define webp:alpha-compression=0 webp:-`, byMagick, 0],
    ...["bmp2", "bmp3", "bmp"].flatMap((version) =>
      ["-monochrome", "-colors 16", "-colors 200 -compress none", "-type TrueColor"].map((kind) => [
        `${ROSE} ${kind} ${version}:-`,
        byMagick,
        0,
      ]),
    ),
    [`${ROSE} -colors 200 -compress RLE bmp3:-`, byMagick, 0],
    [`${ROSE} ${FADED} bmp:-`, byFfmpeg, 0],
    [`${ROSE} -define bmp:subtype=RGB565 bmp:-`, byFfmpeg, 1],
    [`${ROSE} pbm:-`, byFfmpeg, 0],
    [`${ROSE} -set comment hello -compress none pbm:-`, byMagick, 0],
  ]) {
    const file = await magick(words);
    await assertShows(daemon, file, await reference(file), tolerance, words);
  }

  const png = await magick(`${ROSE} ${FADED} png32:-`);
  for (const format of ["bgra", "bgr24", "rgb565le", "rgb555le", "pal8", "monob"]) {
    const file = await ffmpeg(`-i - -pix_fmt ${format} -c:v bmp -f image2pipe`, png);

    await assertShows(daemon, file, await byFfmpeg(file), format.endsWith("le") ? 1 : 0, format);
  }
});

test("the forms of BMP that other programs write show as ffmpeg decodes them", async (t) => {
  const daemon = await startSign(t);
  const size = { width: WIDTH, height: HEIGHT };
  const pixels = noise(WIDTH * HEIGHT * 4);
  const rgba = little32(0xff000000, 0xff0000, 0xff00, 0xff);
  const palette = noise(64, 1);
  const rows = (row) =>
    bytesOf(...Array.from({ length: HEIGHT }, (_, y) => [...row(y), 0, 0]), [0, 1]);

  for (const [what, header, data] of [
    ["top-down", { bits: 24, height: -HEIGHT }, noise(64 * HEIGHT)],
    ["unused alpha", { bits: 32 }, pixels.map((byte, i) => (i % 4 === 3 ? 0 : byte))],
    ["masks after the header", { bits: 32, compression: 3, extra: rgba.slice(0, 12) }, pixels],
    ["Photoshop", { bits: 32, compression: 3, version: 56, extra: rgba }, pixels],
    [
      "version 4",
      { bits: 32, compression: 3, version: 108, extra: bytesOf(rgba, Buffer.alloc(52)) },
      pixels,
    ],
    [
      "OS/2",
      { bits: 4, version: 64, extra: bytesOf(Buffer.alloc(24), palette) },
      noise(12 * HEIGHT),
    ],
    [
      "RLE4",
      { bits: 4, compression: 2, extra: palette },
      rows((y) => [7, y + 0x20, 0, 6, 0x12, 0x34, y, 0, 8, 0xab]),
    ],
    [
      "RLE8",
      { bits: 8, compression: 1, extra: bytesOf(noise(1024)) },
      rows((y) => [9, y, 0, 3, 200, y, 7, 0, 9, 99]),
    ],
  ]) {
    const file = bmp({ ...size, ...header }, data);
    await assertShows(daemon, file, await byFfmpeg(file), 0, what);
  }
});

test("a BMP's fields span the whole range, however wide they are", async (t) => {
  const daemon = await startSign(t, { width: 1, height: 1 });

  for (const [bits, masks, pixel] of [
    [16, [0xf00, 0xf0, 0xf], 0xf50],
    [32, [0x3ff00000, 0xffc00, 0x3ff], 0x3ff55400],
  ]) {
    const header = { width: 1, height: 1, bits, compression: 3, extra: little32(...masks) };

    await daemon.put("/frame?wait=true", bmp(header, little32(pixel)));
    assert.deepEqual([...(await daemon.canvas())], [255, 85, 0]);
  }
});

test("what a BMP's runs pass over is transparent", async (t) => {
  const daemon = await startSign(t, { width: 3, height: 3 });
  const header = { width: 3, height: 3, bits: 8, compression: 1, extra: [9, 9, 9, 0] };

  await daemon.put("/layers/below", { fill: 50, z: 1 });
  await daemon.put("/layers/image?z=2&wait=true", bmp(header, [1, 0, 0, 2, 1, 1, 1, 0, 0, 1]));
  assert.deepEqual([...(await daemon.canvas("gray"))], [50, 50, 50, 50, 50, 9, 9, 50, 50]);
});

test("WebP, BMP and PBM light the LEDs, and raw pixels that start like them stay raw", async (t) => {
  const daemon = await startPanel(t);

  for (const words of ["-define webp:lossless=true webp:-", "bmp:-", "pbm:-"]) {
    const file = await magick(`${PANEL} ${words}`);
    await assertLights(daemon, file, await toGray(file), words);
  }
  const digits = bytesOf("P1\n16 8\n", "01".repeat(PANEL_PIXELS / 2));
  await assertLights(daemon, digits, Buffer.alloc(PANEL_PIXELS, bytesOf([255, 0])), "P1");

  for (const start of ["BM", "BM\x80\0\0\0\0\0\0\0", "P4", "P4\n", "P1 ", "RIFF"]) {
    const frame = bytesOf(start, Buffer.alloc(PANEL_PIXELS - start.length, 200));
    await assertLights(daemon, frame, frame, start);
  }
});

test("an animated WebP blends and clears its frames, and stays on the last", async (t) => {
  const daemon = await startPanel(t);
  const gray = (value, alpha = 255) => [value, value, value, alpha];
  const frames = [
    { area: [0, 0, 16, 8], color: gray(100) },
    { area: [2, 0, 2, 8], color: gray(200), cleared: true },
    { area: [4, 0, 2, 8], color: gray(255, 51), replaces: true },
    { area: [6, 0, 2, 8], color: gray(0, 0) },
    { area: [8, 0, 2, 8], color: gray(201, 128) },
  ];
  const row = [100, 0, 51, 100, 150, 100, 100, 100].flatMap((value) => [value, value]);

  await daemon.put("/frame", animatedWebp(16, 8, frames, 1));
  await eventually(async () =>
    assert.deepEqual(await daemon.leds("gray"), Buffer.alloc(PANEL_PIXELS, bytesOf(row))),
  );
});
