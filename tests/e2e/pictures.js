// Pictures that other programs make and decode, and what the sign shows of them.
import assert from "node:assert/strict";

import { run, startDaemon } from "../support/index.js";

export const [WIDTH, HEIGHT] = [21, 13];
export const ROSE = `rose: -resize ${WIDTH}x${HEIGHT}! -strip`;
export const GRAY = `${ROSE} -colorspace Gray`;
export const PANEL = "rose: -resize 16x8! -strip -colorspace Gray -depth 8";
export const FADED = `( -size ${WIDTH}x${HEIGHT} gradient: ) -alpha off -compose CopyOpacity -composite`;

// ImageMagick 7 calls it magick, and 6 convert.
const MAGICK = (await run("sh", ["-c", "command -v magick || echo convert"])).stdout.trim();

async function output(program, words, input) {
  const { status, stderr, bytes } = await run(program, words.split(" "), { input });

  assert.equal(status, 0, stderr);
  return bytes;
}

export const magick = (words, input) => output(MAGICK, words, input);
export const ffmpeg = (words, input) => output("ffmpeg", `-v error ${words} -`, input);
export const byFfmpeg = (file) => ffmpeg("-i - -frames:v 1 -pix_fmt rgba -f rawvideo", file);
export const byMagick = (file) => magick("- -auto-orient -colorspace sRGB -depth 8 rgba:-", file);
export const toGray = (file) => magick("- -depth 8 gray:-", file);

export function startSign(t, canvas = { width: WIDTH, height: HEIGHT }) {
  return startDaemon(t, { config: { canvas, buses: [] } });
}

// The panel has 16 x 8 LEDs, and a gamma of 1.
export async function assertLights(daemon, file, levels, what) {
  await daemon.put("/frame?wait=true", { fill: 0 });
  await daemon.put("/frame?wait=true", file);
  assert.deepEqual(await daemon.leds("gray"), levels, what);
}

// Over black and over white, which together tell each pixel's alpha.
export async function assertShows(daemon, file, rgba, tolerance, what, query = "") {
  assert.equal(rgba.length, WIDTH * HEIGHT * 4, what);
  await daemon.put(`/layers/image?z=2${query}`, file);
  for (const fill of [0, 255]) {
    await daemon.put("/layers/below?wait=true", { fill, z: 1 });
    for (const [i, actual] of (await daemon.canvas()).entries()) {
      const pixel = Math.floor(i / 3) * 4;
      const alpha = rgba[pixel + 3] / 255;
      const expected = Math.round(rgba[pixel + (i % 3)] * alpha + fill * (1 - alpha));

      assert.ok(Math.abs(actual - expected) <= tolerance, `${what}: ${actual}, not ${expected}`);
    }
  }
}
