import assert from "node:assert/strict";
import { once } from "node:events";
import http from "node:http";
import { test } from "node:test";

import { assertProblem, eventually, noise, startPanel, until } from "../support/index.js";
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
import {
  animatedWebp,
  big32,
  bmp,
  bytesOf,
  dotGif,
  flatJpeg,
  flatLossless,
  grayPng,
  little16,
  pngChunk,
  webp,
  webpChunk,
  webpHeader,
} from "./samples.js";

const HOLED = `${FADED} -channel A -threshold 50% +channel`;
// How an upright picture is stored for each EXIF orientation.
const TURNS = [
  "-noop",
  "-flop",
  "-rotate 180",
  "-flip",
  "-transpose",
  "-rotate 270",
  "-transverse",
  "-rotate 90",
];

const solid = (rgb) => Buffer.alloc(WIDTH * HEIGHT * 3, Buffer.from(rgb));

function exifOf(orientation, order) {
  const short = (value) => (order === "II" ? little16(value) : little16(value).reverse());
  const long = (value) => (order === "II" ? big32(value).reverse() : big32(value));
  const entry = (tag, value) => bytesOf(short(tag), short(3), long(1), short(value), [0, 0]);
  const directory = bytesOf(short(2), entry(0x100, 7), entry(0x112, orientation), long(0));

  return bytesOf(order, short(42), long(8), directory);
}

function withOrientation(jpeg, orientation, order) {
  const exif = bytesOf("Exif\0\0", exifOf(orientation, order));

  return bytesOf(jpeg.subarray(0, 2), [0xff, 0xe1, 0, exif.length + 2], exif, jpeg.subarray(2));
}

test("every PNG colour type and depth shows as ffmpeg decodes it", async (t) => {
  const daemon = await startSign(t);
  const forms = [
    ...[1, 2, 4, 8, 16].map((depth) => [0, depth, `${GRAY} -depth ${depth}`]),
    ...[2, 4, 8].map((depth) => [3, depth, `${ROSE} -colors ${2 ** depth - 1}`]),
    ...[8, 16].flatMap((depth) => [
      [2, depth, ROSE],
      [4, depth, `${GRAY} ${FADED}`],
      [6, depth, `${ROSE} ${FADED}`],
    ]),
    [2, 8, `${ROSE} ${HOLED} -background lime -alpha background`, "tRNS"],
    [3, 8, `${ROSE} ${HOLED} -define png:format=png8`, "tRNS"],
  ];

  for (const [index, [type, depth, source, chunk = "IDAT"]] of forms.entries()) {
    const form = `-define png:color-type=${type} -define png:bit-depth=${depth}`;
    const file = await magick(`${source} ${form} -interlace ${index % 2 ? "PNG" : "none"} png:-`);
    const reference = depth === 16 ? byMagick : byFfmpeg;

    assert.deepEqual([file[24], file[25], file[28]], [depth, type, index % 2]);
    assert.ok(file.includes(chunk));
    await assertShows(daemon, file, await reference(file), depth === 16 ? 2 : 0, form);
  }
});

test("an APNG shows its default image", async (t) => {
  const file = await ffmpeg(`-f lavfi -i testsrc=s=${WIDTH}x${HEIGHT}:r=1:d=3 -f apng`);

  assert.ok(file.includes("fdAT"));
  await assertShows(await startSign(t), file, await byMagick(file), 0, "APNG");
});

test("JPEG, GIF, PGM and PPM files show as other decoders see them", async (t) => {
  const daemon = await startSign(t);

  for (const [words, reference, tolerance] of [
    [`${ROSE} -sampling-factor 1x1 jpg:-`, byFfmpeg, 3],
    [`${ROSE} -sampling-factor 1x1 -interlace JPEG jpg:-`, byFfmpeg, 3],
    [`${ROSE} -sampling-factor 2x2 -interlace JPEG jpg:-`, byMagick, 0],
    [`${GRAY} jpg:-`, byFfmpeg, 1],
    [`${ROSE} -colorspace CMYK jpg:-`, byMagick, 1],
    [`${ROSE} gif:-`, byFfmpeg, 0],
    [`${ROSE} ${HOLED} -interlace GIF gif:-`, byFfmpeg, 0],
    [`${ROSE} -depth 8 -set comment hello ppm:-`, byFfmpeg, 0],
    [`${ROSE} -depth 8 -compress none ppm:-`, byFfmpeg, 0],
    [`${ROSE} -depth 16 ppm:-`, byMagick, 1],
    [`${GRAY} -depth 4 pgm:-`, byFfmpeg, 0],
    [`${GRAY} -depth 10 pgm:-`, byMagick, 1],
    [`${GRAY} -depth 16 -compress none pgm:-`, byMagick, 1],
  ]) {
    const file = await magick(words);
    await assertShows(daemon, file, await reference(file), tolerance, words);
  }
});

test("a photo is turned upright, whatever its orientation and byte order", async (t) => {
  const daemon = await startSign(t);
  const wide = await magick(`${ROSE} jpg:-`);
  const tall = await magick(`${ROSE} -rotate 90 -interlace JPEG jpg:-`);

  for (let orientation = 1; orientation <= 8; orientation++) {
    const files = ["II", "MM"].map((order) =>
      withOrientation(orientation < 5 ? wide : tall, orientation, order),
    );
    const upright = await byMagick(files[0]);

    for (const file of files) await assertShows(daemon, file, upright, 0, `${orientation}`);
  }
});

test("a PNG is turned upright, wherever its EXIF chunk is", async (t) => {
  const daemon = await startPanel(t);
  const upright = await magick(`${PANEL} gray:-`);

  for (const [index, turn] of TURNS.entries()) {
    const png = await magick(`${PANEL} ${turn} png:-`);
    const exif = exifOf(index + 1, index % 2 ? "II" : "MM");

    for (const [at, name] of [
      [33, ""],
      [-12, ""],
      [33, "Exif\0\0"],
    ]) {
      const chunk = pngChunk("eXIf", bytesOf(name, exif));
      const file = bytesOf(png.subarray(0, at), chunk, png.subarray(at));

      await assertLights(daemon, file, upright, `${turn} at ${at}`);
    }
  }
});

test("a WebP is turned upright", async (t) => {
  const daemon = await startPanel(t);
  const upright = await magick(`${PANEL} gray:-`);

  for (const [index, turn] of TURNS.entries()) {
    const plain = await magick(`${PANEL} ${turn} -define webp:lossless=true webp:-`);
    const header = index < 4 ? webpHeader(8, 16, 8) : webpHeader(8, 8, 16);
    const exif = webpChunk("EXIF", bytesOf(index % 2 ? "Exif\0\0" : "", exifOf(index + 1, "II")));

    await assertLights(daemon, webp(header, plain.subarray(12), exif), upright, turn);
  }
});

test("a JPEG shows without its end marker, but not without any of its data", async (t) => {
  const daemon = await startPanel(t);

  for (const interlace of ["none", "JPEG"]) {
    const file = await magick(`${PANEL} -interlace ${interlace} jpg:-`);
    const levels = await toGray(file);

    for (const end of [-1, -2])
      await assertLights(daemon, file.subarray(0, end), levels, interlace);
    for (const end of [-3, file.lastIndexOf(bytesOf([0xff, 0xda]))]) {
      const reply = await daemon.request("PUT", "/frame?wait=true", file.subarray(0, end));

      assertProblem(reply, 400, /JPEG image is cut off/);
    }
    assert.deepEqual(await daemon.leds("gray"), levels);
  }
});

test("each fit gives what ImageMagick makes of the same words", async (t) => {
  const daemon = await startSign(t);
  const size = `${WIDTH}x${HEIGHT}`;
  const file = await magick("rose: -resize 35x65! -strip png24:-");
  const scaled = (to) => `-gamma ${1 / 2.2} -scale ${to}! -gamma 2.2`;
  const tiny = await magick("rose: -resize 7x1! -strip png24:-");

  for (const [query, source, steps] of [
    ["", file, `${scaled("7x13")} -background none -gravity center -extent ${size}`],
    ["&fit=cover", file, `${scaled("21x39")} -gravity center -extent ${size}`],
    ["&fit=stretch", file, scaled(size)],
    ["&fit=none", file, `-extent ${size}`],
    ["&fit=stretch", tiny, `-sample ${size}!`],
  ]) {
    const expected = await magick(`- -alpha set ${steps} -depth 8 rgba:-`, source);
    await assertShows(daemon, source, expected, 1, steps, query);
  }
});

test("a shrunk checkerboard gives the LEDs half of white's light", async (t) => {
  const daemon = await startPanel(t, { settings: {} });
  const board = "-size 1024x512 pattern:gray50";
  const assertHalfLit = async (what) => {
    for (const light of await daemon.leds("gray")) {
      assert.ok(Math.abs(light - 127) <= 2, `${what}: ${light}`);
    }
  };

  for (const words of [
    "png:-",
    "-transparent black png32:-",
    "gif:-",
    "-depth 8 pgm:-",
    "pbm:-",
    "bmp:-",
    "-define webp:lossless=true webp:-",
    "-quality 100 jpg:-",
    "-quality 100 -interlace JPEG jpg:-",
  ]) {
    await daemon.put("/frame?wait=true", { fill: 0 });
    await daemon.put("/frame?wait=true", await magick(`${board} ${words}`));
    await assertHalfLit(words);
  }

  const raw = await magick("-size 32x16 pattern:gray50 -depth 8 gray:-");
  await daemon.put("/layers/raw?width=32&height=16", raw);
  await daemon.delete("/layers/frame");
  await daemon.patch("/layers/raw?wait=true", { width: 16, height: 8 });
  await assertHalfLit("raw pixels on a layer that shrank");
});

test("a GIF's screen grows to hold its first frame, as in browsers", async (t) => {
  const daemon = await startSign(t, { width: 2, height: 2 });

  await daemon.put("/frame?wait=true", dotGif(0, 0, 1, [1, 1]));
  assert.deepEqual([...(await daemon.canvas("gray"))], [0, 0, 0, 255]);
});

test("an animation plays in order, and without a loop it stays on its last frame", async (t) => {
  const daemon = await startSign(t);
  const colors = ["ff0000", "00ff00", "0000ff", "ffff00"];
  const frames = colors.map((color) => `xc:#${color}`).join(" ");
  const gif = (loop) => magick(`-size ${WIDTH}x${HEIGHT} -delay 8 -loop ${loop} ${frames} gif:-`);
  const seen = [];

  await daemon.put("/frame", await gif(0));
  await until(async () => {
    const color = (await daemon.canvas()).toString("hex", 0, 3);

    if (color !== seen.at(-1)) seen.push(color);
    return seen.join().includes([...colors, colors[0]].join());
  }, "a whole round");

  await daemon.put("/frame?wait=true", await gif(1));
  await eventually(async () => assert.deepEqual(await daemon.canvas(), solid([255, 255, 0])));
});

test("a bad image is refused by name, quietly, and the old content stays", async (t) => {
  const daemon = await startSign(t, { width: 64, height: 64 });
  const [png, jpeg] = [await magick("rose: png:-"), await magick("rose: jpg:-")];
  const supported = (name) => RegExp(`${name}.*PNG, GIF, JPEG, WebP, BMP, PBM, PGM or PPM`);
  const white = [255, 255, 255, 255];
  const refusals = [
    [png.subarray(0, 900), 400, /PNG image is cut off/],
    [Buffer.from(png).fill(7, 900, 910), 400, /PNG image is corrupt/],
    [grayPng(1, 1, Buffer.alloc(400_000), 0), 400, /far more data than pixels/],
    [jpeg.subarray(0, -200), 400, /JPEG image is cut off/],
    [bytesOf(jpeg.subarray(0, -200), [0xff, 0xd9]), 400, /JPEG image is corrupt/],
    [dotGif(4, 4, 2).subarray(0, -3), 400, /GIF image is cut off/],
    [dotGif(4, 4, 0), 400, /no frames/],
    [bytesOf("P2 1 1 9 10\n"), 400, /above the header's maxval/],
    [bytesOf("P2 1 1 9 x\n"), 400, /not a number/],
    [grayPng(5000, 4000), 413, /5000 x 4000 pixels; the limit is 16 megapixels/],
    [grayPng(2 ** 31 - 1, 2 ** 31 - 1), 413, /16 megapixels/],
    [grayPng(16_000_000, 1), 413, /memory limit/],
    [bytesOf("P6 70000 70000 255\n"), 413, /16 megapixels/],
    [flatJpeg(9000, 6000), 413, /50 megapixels/],
    [flatJpeg(65535, 8), 413, /65500 pixels a side/],
    [flatJpeg(8, 8, 65), 413, /more than 64 scans/],
    [dotGif(65535, 65535, 1), 413, /16 megapixels/],
    [dotGif(1, 1, 2001), 413, /more than 2000 frames/],
    [dotGif(1, 1, 1025), 413, /1025 frames .* limit is 16 MiB/],
    [dotGif(1000, 1000, 300), 413, /more than 256 megapixels/],
    [dotGif(4000, 4000, 2), 413, /memory limit/],
    [webp(flatLossless(5000, 4000, white)), 413, /WebP image has 5000 x 4000 pixels/],
    [webp(flatLossless(4000, 3000, white)), 413, /WebP image .* memory limit/],
    [webp(flatLossless(8, 8, white, 65535)), 413, /WebP image .* memory limit/],
    [
      webp(flatLossless(8, 8, white), ...Array(8000).fill(webpChunk("none", []))),
      413,
      /8000 chunks/,
    ],
    [webp(flatLossless(8, 8, white, 3)), 400, /WebP image is corrupt/],
    [animatedWebp(1, 1, [{}, {}]).subarray(0, -4), 400, /WebP image is cut off/],
    [animatedWebp(1, 1, Array(2001).fill({})), 413, /WebP image has more than 2000 frames/],
    [animatedWebp(1, 1, Array(1025).fill({})), 413, /1025 frames .* limit is 16 MiB/],
    [animatedWebp(1000, 1000, Array(300).fill({})), 413, /WebP .* more than 256 megapixels/],
    [animatedWebp(3000, 3000, [{}, {}]), 413, /WebP image .* memory limit/],
    [animatedWebp(4, 4, [{ area: [2, 2, 4, 4] }]), 400, /WebP image is corrupt/],
    [bmp({ width: 5000, height: -4000, bits: 24 }, []), 413, /BMP image has 5000 x 4000 pixels/],
    [bmp({ width: 1, height: -(2 ** 31), bits: 24 }, []), 413, /BMP .* 16 megapixels/],
    [bmp({ width: -1, height: 1, bits: 24 }, []), 400, /BMP image is corrupt/],
    [bmp({ width: 1, height: 1, bits: 0, compression: 5 }, png), 415, /kind of BMP/],
    [bytesOf("P4 70000 70000\n"), 413, /PBM .* 16 megapixels/],
    [bytesOf("P1 2 1 02\n"), 400, /PBM image is corrupt: a sample is neither 0 nor 1/],
    [bytesOf('<?xml version="1.0"?>\n<svg/>'), 415, supported("SVG")],
    [bytesOf("\0\0\0\x18ftypheic\0\0\0\0mif1heic"), 415, supported("HEIC")],
    [bytesOf("\0\0\0\x18ftypavif\0\0\0\0mif1avif"), 415, supported("AVIF")],
  ];
  for (const name of ["WebP", "BMP", "PBM"]) {
    const file = await magick(`rose: ${name}:-`);
    refusals.push([file.subarray(0, -9), 400, RegExp(`${name} image is cut off`)]);
  }
  for (const name of ["TIFF", "PAM"]) {
    refusals.push([await magick(`rose: ${name}:-`), 415, supported(name)]);
  }

  await daemon.put("/frame?wait=true", png);
  const [before, log] = [await daemon.canvas(), daemon.log];
  for (const [file, status, detail] of refusals) {
    assertProblem(await daemon.request("PUT", "/frame?wait=true", file), status, detail);
  }
  const unknown = await daemon.request("PUT", "/frame", noise(99), { "content-type": "image/jxl" });
  assertProblem(unknown, 415, supported("no known format"));
  assert.deepEqual(await daemon.canvas(), before);
  assert.equal(daemon.log, log);
});

test("the largest photos fit in memory, however they are fitted", async (t) => {
  const daemon = await startSign(t, { width: 1024, height: 64 });
  const progressive = flatJpeg(4032, 3024, 1);

  for (const [file, fit] of [
    [flatJpeg(8192, 6144), "cover"],
    ...["contain", "cover", "stretch", "none"].map((word) => [progressive, word]),
  ]) {
    await daemon.put("/frame", { fill: 0 });
    await daemon.put(`/frame?wait=true&fit=${fit}`, file);
    assert.equal((await daemon.canvas("gray"))[512], 128);
  }
});

test("a 12-megapixel photo does not stall a running stream", async (t) => {
  const daemon = await startSign(t);
  const photo = await magick("rose: -sample 4000x3000! -sampling-factor 1x1 -interlace JPEG jpg:-");
  const stream = await daemon.websocket("ack=true");
  const upload = http.request(`${daemon.api}/layers/photo`, { method: "PUT", agent: false });
  let reply;
  let acks = 0;

  upload.on("response", (response) => (reply = response.resume()));
  await once(upload.end(photo), "finish");
  while (!reply) {
    stream.send(noise(WIDTH * HEIGHT, acks++));
    await stream.event("shown");
  }
  assert.equal(reply.statusCode, 200);
  // A few could pass while the end of the upload is still being read.
  assert.ok(acks > 10, `${acks} acks`);
});

test("websocket frames may be images, each with its ack or its error", async (t) => {
  const daemon = await startSign(t);
  const socket = await daemon.websocket("ack=true&fit=stretch");
  const red = await magick("xc:red png:-");

  socket.send(red);
  assert.equal((await socket.event("shown")).frame, 1);
  socket.send(red.subarray(0, -20));
  const { frame, status, detail } = await socket.event("error");
  assert.deepEqual([frame, status], [2, 400]);
  assert.match(detail, /cut off/);
  assert.deepEqual(await daemon.canvas(), solid([255, 0, 0]));

  socket.send(bytesOf("P3 1 1 255 1 2 3"));
  assert.equal((await socket.event("shown")).frame, 3);
  assert.deepEqual(await daemon.canvas(), solid([1, 2, 3]));
});

test("with keep=true the last image stays, though the socket closes at once", async (t) => {
  const daemon = await startSign(t);
  const socket = await daemon.websocket("layer=kept&keep=true&fit=cover");

  socket.send(dotGif(1, 1, 1));
  socket.send(flatJpeg(2000, 2000));
  await socket.close();
  await eventually(async () => {
    assert.deepEqual(await daemon.canvas(), solid([128, 128, 128]));
    assert.equal((await daemon.get("/layers/kept")).stream, false);
  });
});
