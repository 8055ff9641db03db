import assert from "node:assert/strict";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";

import { assertFails, ctl, ctlEnvironment, ctlOutput } from "../support/ctl.js";
import {
  atEnd,
  eventually,
  layerNames,
  noise,
  PANEL_PIXELS,
  run,
  start,
  startDaemon,
  startPanel,
  temporaryFolder,
  until,
} from "../support/index.js";
import { grain, putOff, SLOW } from "./slow-bus.js";

const gray = (seed) => noise(PANEL_PIXELS, seed);
const pgm = (seed) => Buffer.concat([Buffer.from("P5\n# a comment\n16 8\n255\n"), gray(seed)]);

/** A stream whose input stays open, once it shows its first frame. */
async function startStream(t, daemon, ...args) {
  const pipe = join(temporaryFolder(t), "pipe");

  await run("mkfifo", [pipe]);
  const stream = start("sh", ["-c", 'exec ledmatrixctl stream "$@" <"$0"', pipe, ...args], {
    env: ctlEnvironment(daemon.url),
  });
  const input = await open(pipe, "w");

  atEnd(t, () => input.close());
  await input.write(pgm(0));
  await eventually(async () => assert.deepEqual(await daemon.leds("gray"), gray(0)));
  return { stream, input };
}

test("ffmpeg's raw frames and PPMs of any size reach the chips", async (t) => {
  const chip = { model: "ET61629", address: "0x3C", color: "rgb", color_along: "lines" };
  const buses = [{ device: "/dev/i2c-1", hz: 400000, chips: [chip] }];
  const daemon = await startDaemon(t, { config: { settings: { gamma: 1 }, buses } });
  const shell = async (line) => {
    const result = await run("bash", ["-o", "pipefail", "-c", line], {
      env: ctlEnvironment(daemon.url),
    });

    assert.equal(result.status, 0, result.stderr);
    return result.bytes;
  };
  const video = "-f lavfi -i testsrc2=rate=30:duration=0.3,hue=h=900*t -s 16x3 -pix_fmt rgb24";
  const both = `ffmpeg -v error -re ${video} -f rawvideo - | tee >(cat >&3) | ledmatrixctl stream`;
  const frames = await shell(`exec 3>&1; ${both}`);

  assert.equal(frames.length, 9 * 16 * 3 * 3);
  assert.deepEqual(await daemon.leds(), frames.subarray(-16 * 3 * 3));

  // A frame of 4K is more than a websocket message may be.
  const huge = "-f lavfi -i color=0x2060c0:size=3840x2160,format=rgb24 -frames 1 -c:v ppm";
  await shell(`ffmpeg -v error ${huge} -f image2pipe - | ledmatrixctl stream fit=cover`);
  assert.deepEqual(await daemon.leds(), Buffer.alloc(16 * 3 * 3, "2060c0", "hex"));
});

test("the last frame stays until the next command, unless keep=false", async (t) => {
  const daemon = await startPanel(t);
  const input = Buffer.concat(Array.from({ length: 500 }, (_, seed) => gray(seed)));
  const args = ["stream", "--format", "gray"];
  const { frames, shown } = JSON.parse(await ctlOutput(daemon.url, [...args, "--json"], { input }));

  assert.equal(frames, 500);
  assert.ok(shown >= 1 && shown <= frames);
  assert.deepEqual(await daemon.leds("gray"), gray(499));
  await ctlOutput(daemon.url, ["text", ""]);
  assert.deepEqual(await daemon.leds("gray"), Buffer.alloc(PANEL_PIXELS));
  await ctlOutput(daemon.url, [...args, "keep=false", "layer=video"], { input });
  assert.deepEqual(await layerNames(daemon), ["frame"]);
});

test("--fps paces frames, and a layer's size is the frames' size", async (t) => {
  const daemon = await startPanel(t);
  const args = ["stream", "--fps=10", "--format=gray", "x=1", "width=2", "height=1"];
  const began = performance.now();

  await ctlOutput(daemon.url, args, {
    input: Buffer.from([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]),
  });
  assert.ok(performance.now() - began >= 500);
  assert.deepEqual([...(await daemon.leds("gray")).subarray(0, 4)], [0, 11, 12, 0]);
});

test("images may change their size and kind within a stream", async (t) => {
  const daemon = await startPanel(t);
  const input = Buffer.concat([pgm(1), Buffer.from("\nP3 1 1 9 1 2 3\nP2 2 1 3\n1 3")]);
  const row = [...Array(8).fill(85), ...Array(8).fill(255)];

  assert.match(await ctlOutput(daemon.url, ["--json", "stream"], { input }), /"frames":3,/);
  assert.deepEqual(await daemon.leds("gray"), Buffer.alloc(PANEL_PIXELS, Buffer.from(row)));
});

test("a fault in the input is named, after the frames before it are shown", async (t) => {
  const daemon = await startPanel(t);
  const stream = (parts, ...args) =>
    ctl(daemon.url, ["stream", ...args], {
      input: Buffer.concat(parts.map((p) => Buffer.from(p))),
    });

  await assertFails(
    stream([gray(1), "short"], "--format=gray"),
    65,
    /frame 2 is cut off after 5 of its 128 bytes; .* 16x8/,
  );
  assert.deepEqual(await daemon.leds("gray"), gray(1));
  await assertFails(stream([pgm(2), pgm(3).subarray(0, -1)]), 65, /frame 2 is cut off/);
  assert.deepEqual(await daemon.leds("gray"), gray(2));
  await assertFails(stream([pgm(2), "junk"]), 65, /frame 2: a PGM or PPM image starts with/);
  await assertFails(stream(["P6 99999 99999 255\n"]), 65, /more than 16 megapixels/);
  await assertFails(stream([]), 65, /before its first frame/);
  await assertFails(stream([pgm(4)], "opacity=2"), 65, /opacity: must be a number/);
  assert.deepEqual(await daemon.leds("gray"), gray(2));
});

test("a stream that is too fast has small changes put off, and ends on an exact frame", async (t) => {
  const daemon = await startPanel(t, SLOW);
  const { stream, input } = await startStream(t, daemon);
  let number = 0;

  await until(async () => {
    await input.write(Buffer.concat([Buffer.from("P5 16 8 255\n"), grain(++number)]));
    return (await putOff(daemon)).frames > 3;
  });
  await input.close();
  assert.equal((await stream.ended()).status, 0);
  assert.deepEqual(await daemon.get("/frame?source=leds&format=gray"), grain(number));
});

test("Ctrl-C takes the layer down", async (t) => {
  const daemon = await startPanel(t);
  const { stream } = await startStream(t, daemon);

  assert.equal((await stream.kill("SIGINT")).signal, "SIGINT");
  assert.deepEqual(await layerNames(daemon), []);
});

test("a daemon that stops, or hangs, ends the stream", async (t) => {
  const daemon = await startPanel(t);
  const patient = await startStream(t, daemon, "layer=patient");
  const hasty = await startStream(t, daemon, "--timeout=1");

  await eventually(async () => assert.equal((await layerNames(daemon)).length, 2));
  daemon.process.kill("SIGSTOP");
  try {
    await hasty.input.write(pgm(1));
    await hasty.input.close();
    await assertFails(hasty.stream.ended(), 75, /did not answer within 1 s/);
  } finally {
    daemon.process.kill("SIGCONT");
  }
  await daemon.stop();
  await assertFails(patient.stream.ended(), 69, /closed the connection/);
});
