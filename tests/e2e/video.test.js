import assert from "node:assert/strict";
import { test } from "node:test";

import { startDaemon } from "../support/index.js";
import { videoFrames } from "../support/video.js";

const CANVAS = { width: 16, height: 17 };
const RGB_LINES = { color: "rgb", color_along: "lines" };

const unchanged = (rgb) => rgb;
const luma = ([r, g, b]) => Array(3).fill(Math.round((299 * r + 587 * g + 114 * b) / 1000));
const sevenBits = (rgb) => rgb.map((level) => Math.round(((level >> 1) * 255) / 127));

// Each model, the pixels that it covers, and what its LEDs can keep of a pixel.
const PANELS = [
  { model: "ET61629", address: "0x3C", x: 0, y: 0, ...RGB_LINES, size: [16, 3], keeps: unchanged },
  { model: "ET6144", address: "0x32", x: 0, y: 3, ...RGB_LINES, size: [12, 4], keeps: unchanged },
  {
    model: "ET6038",
    address: "0x3A",
    x: 12,
    y: 3,
    channels: 12,
    color: "rgb",
    size: [4, 3],
    keeps: unchanged,
  },
  { model: "ET6296Y", address: "0x63", x: 0, y: 7, ...RGB_LINES, size: [9, 2], keeps: sevenBits },
  { model: "ET61128", address: "0x2A", x: 0, y: 9, size: [16, 8], keeps: luma },
];

const chips = PANELS.map(({ size, keeps, ...chip }) => chip);
const config = {
  settings: { gamma: 1 },
  buses: [
    { device: "/dev/i2c-1", hz: 400000, chips: chips.slice(0, 3) },
    { device: "/dev/i2c-3", hz: 400000, chips: chips.slice(3) },
  ],
};

function expectedLeds(frame) {
  const leds = Buffer.alloc(frame.length);

  for (const { x, y, size, keeps } of PANELS) {
    for (let row = y; row < y + size[1]; row++) {
      for (let column = x; column < x + size[0]; column++) {
        const at = (row * CANVAS.width + column) * 3;
        leds.set(keeps([...frame.subarray(at, at + 3)]), at);
      }
    }
  }
  return leds;
}

test("every frame of a video reads back exactly from all five models", async (t) => {
  const frames = await videoFrames(t, CANVAS);
  const daemon = await startDaemon(t, { config });
  const stream = await daemon.websocket("ack=true");

  for (const [index, frame] of frames.entries()) {
    stream.send(frame);
    assert.deepEqual(await stream.next(), { event: "shown", frame: index + 1 });
    assert.deepEqual(await daemon.canvas(), frame);
    assert.deepEqual(await daemon.leds(), expectedLeds(frame));
  }
});

test("a video sent faster than the buses skips frames, and ends on its last", async (t) => {
  const clip = await videoFrames(t, CANVAS);
  const frames = Array(20).fill(clip).flat();
  const daemon = await startDaemon(t, { config });
  const watcher = await daemon.websocket("watch=leds");
  const stream = await daemon.websocket("ack=true");
  const shown = [0];

  for (const frame of frames) stream.send(frame);
  while (shown.at(-1) < frames.length) {
    const { frame } = await stream.event("shown");
    assert.ok(frame > shown.at(-1), `frame ${frame} was shown after ${shown}`);
    shown.push(frame);
  }
  assert.ok(shown.length < frames.length, "no frame was skipped");

  const last = expectedLeds(frames.at(-1));
  assert.deepEqual(await daemon.leds(), last);
  await watcher.frame(last);
});
