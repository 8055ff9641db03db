import assert from "node:assert/strict";
import { join } from "node:path";

import { temporaryFolder } from "./cleanup.js";
import { run } from "./process.js";

const FRAMES = 30;

async function ffmpeg(...args) {
  const { status, stderr, bytes } = await run("ffmpeg", ["-v", "error", ...args]);

  assert.equal(status, 0, stderr);
  return bytes;
}

/** Makes an MP4 file of moving colours, and decodes it into different frames of raw RGB. */
export async function videoFrames(t, { width, height }) {
  const file = join(temporaryFolder(t), "clip.mp4");
  const source = `testsrc2=size=160x120:rate=${FRAMES}:duration=1,hue=h=360*t`;
  const size = width * height * 3;

  await ffmpeg("-f", "lavfi", "-i", source, "-codec:v", "mpeg4", file);
  const raw = await ffmpeg(
    "-i",
    file,
    "-s",
    `${width}x${height}`,
    "-pix_fmt",
    "rgb24",
    "-f",
    "rawvideo",
    "-",
  );
  const frames = Array.from({ length: FRAMES }, (_, i) => raw.subarray(i * size, (i + 1) * size));

  assert.equal(raw.length, FRAMES * size);
  assert.equal(new Set(frames.map((frame) => frame.toString("hex"))).size, FRAMES);
  return frames;
}
