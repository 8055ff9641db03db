import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import {
  assertProblem,
  curl,
  noise,
  PANEL_PIXELS,
  run,
  startDaemon,
  startPanel,
  temporaryFolder,
} from "../support/index.js";

const filled = (value) => Buffer.alloc(PANEL_PIXELS, value);

test("the demo wall has all five models, and shows a frame on each", async (t) => {
  const daemon = await startDaemon(t);
  await daemon.patch("/settings?wait=true", { gamma: 1, brightness: 100 });
  const { canvas, chips, simulated } = await daemon.get("/status");
  const frame = noise(canvas.width * canvas.height);

  assert.equal(simulated, true);
  assert.equal(new Set(chips.map((chip) => chip.model)).size, 5);
  await daemon.put("/frame?wait=true", frame);

  const leds = await daemon.leds();
  for (const { name, state, model } of chips) {
    assert.equal(state, "online");
    for (const { x, y, color } of (await daemon.get(`/chips/${name}`)).leds) {
      const pixel = y * canvas.width + x;
      const light = leds[pixel * 3 + Math.max(0, "rgb".indexOf(color))];
      assert.ok(
        Math.abs(light - frame[pixel]) <= (model === "ET6296Y" ? 1 : 0),
        `${name} ${x},${y}`,
      );
    }
  }
});

test("plain curl sends frames and settings, whatever content type it makes up", async (t) => {
  const daemon = await startPanel(t);
  const file = join(temporaryFolder(t), "frame");
  const frame = noise(PANEL_PIXELS).fill("{", 0, 1);

  writeFileSync(file, frame);
  assert.equal((await curl(["-T", file, `${daemon.api}/frame?wait=true`])).status, 200);
  assert.deepEqual(await daemon.leds("gray"), frame);

  await curl(["-X", "PUT", "-d", '{"fill": 200}', `${daemon.api}/frame`]);
  const reply = await curl(["-X", "PATCH", "-d", '{"brightness": 50}', `${daemon.api}/settings`]);
  assert.equal(reply.body.brightness, 50);
  assert.deepEqual(await daemon.get("/frame?source=leds&format=gray&wait=true"), filled(100));
});

test("JSON as long as a raw frame is JSON, unless it is said to be raw", async (t) => {
  const daemon = await startPanel(t);
  const text = '{"fill": 9}'.padEnd(PANEL_PIXELS);

  assert.equal((await daemon.put("/frame", text)).type, "fill");
  assert.equal((await daemon.put("/frame?format=gray", text)).type, "pixels");
  await daemon.put("/frame", Buffer.from(text));
  assert.deepEqual(await daemon.canvas("gray"), Buffer.from(text));
});

test("luma, gamma and on/off reach the LEDs", async (t) => {
  const daemon = await startPanel(t);

  await daemon.put("/frame?wait=true", { fill: "#ff8000" });
  assert.deepEqual(await daemon.leds("gray"), filled(151));
  await daemon.patch("/settings?wait=true", { gamma: 2 });
  assert.deepEqual(await daemon.leds("gray"), filled(89));
  await daemon.patch("/settings?wait=true&on=false");
  assert.deepEqual(await daemon.leds("gray"), filled(0));
  assert.equal((await daemon.get("/status")).power_ma, 0);
  await daemon.patch("/settings?wait=true", { on: true });
  assert.deepEqual(await daemon.leds("gray"), filled(89));
});

test("the PNG is the canvas, scaled", async (t) => {
  const daemon = await startPanel(t);
  const frame = noise(PANEL_PIXELS * 3);

  await daemon.put("/frame", frame);
  const png = await daemon.request("GET", "/frame?scale=3");
  const args = "-v error -i - -vf scale=iw/3:ih/3:flags=neighbor -f rawvideo -pix_fmt rgb24 -";

  assert.equal(png.type, "image/png");
  assert.deepEqual((await run("ffmpeg", args.split(" "), { input: png.bytes })).bytes, frame);
});

test("layers stack by z and then by age, and keep their place when replaced", async (t) => {
  const daemon = await startPanel(t, { layers: { floor: { fill: 1, z: -1 } } });
  const top = async () => (await daemon.canvas("gray"))[0];

  assert.equal(await top(), 1);
  await daemon.put("/layers/a", { fill: 10 });
  await daemon.put("/layers/b?fill=20");
  await daemon.put("/layers/a", { fill: 11 });
  assert.equal(await top(), 20);

  await daemon.patch("/layers/a", { z: 5 });
  assert.equal(await top(), 11);
  assert.deepEqual(
    (await daemon.get("/layers")).map((layer) => layer.name),
    ["floor", "b", "a"],
  );

  await daemon.patch("/layers/a?visible=false");
  await daemon.delete("/layers/b");
  assert.equal(await top(), 1);
  await daemon.delete("/layers");
  assert.deepEqual(await daemon.canvas("gray"), filled(0));
});

test("PATCH keeps what it does not name, PUT does not, and a layer can be sent back", async (t) => {
  const daemon = await startPanel(t);

  await daemon.put("/layers/dot?x=-1&y=7&width=2&height=2", Buffer.from([1, 2, 3, 4]));
  await daemon.patch("/layers/dot", { x: 15 });
  assert.deepEqual(await daemon.canvas("gray"), filled(0).fill(1, PANEL_PIXELS - 1));

  const dot = await daemon.put("/layers/dot", { fill: [1, 2, 3], opacity: 0.5 });
  assert.deepEqual([dot.x, dot.width, dot.fill, dot.opacity], [0, 16, "#010203", 0.5]);
  assert.equal((await daemon.put("/layers/copy", dot)).opacity, 0.5);
});

test("bad input is refused by name and changes nothing", async (t) => {
  const daemon = await startPanel(t);
  const frame = noise(PANEL_PIXELS);
  const refusals = [
    ["PUT", "/frame", Buffer.alloc(100), 400, /100 bytes.*128 \(gray\), 384 \(rgb\) or 512/],
    ["PUT", "/frame?format=rgb", frame, 400, /128 bytes.*as rgb take 384/],
    ["PUT", "/frame?format=bgr", frame, 400, /format: must be "gray", "rgb" or "rgba"/],
    ["PUT", "/frame", undefined, 400, /no content/],
    ["PUT", "/frame", { fil: 3 }, 400, /fil: unknown key; did you mean "fill"/],
    ["PUT", "/frame", { fill: "rde" }, 400, /fill: must be a colour: a name such as "red"/],
    ["PUT", "/frame", '{"fill": ', 400, /invalid JSON at line 1/],
    ["PUT", "/frame", [1], 400, /must be a JSON object/],
    ["PUT", "/frame?opacity=2", frame, 400, /opacity: must be a number from 0 to 1/],
    ["PUT", "/frame", { fill: 1, width: 1024, height: 1024 }, 400, /limit .* 65536/],
    ["PUT", "/frame?wait=soon", frame, 400, /wait: must be true or false/],
    ["PUT", "/layers/.hidden", { fill: 1 }, 400, /cannot name a layer/],
    ["PUT", "/layers/a%2Fb", { fill: 1 }, 400, /cannot name a layer/],
    ["PATCH", "/layers/frame", { x: 3, y: "four" }, 400, /y: must be a whole number/],
    ["PATCH", "/layers/fame", { x: 3 }, 404, /no layer "fame"; use "frame"/],
    ["PATCH", "/settings", { brightness: 1, on: "maybe" }, 400, /on: must be true or false/],
    ["PATCH", "/settings", { brightness: 101 }, 400, /brightness: .* 0 to 100/],
    ["PATCH", "/settings", { on: false, brightnes: 1 }, 400, /did you mean "brightness"/],
    ["PATCH", "/settings", `${"[".repeat(40)}${"]".repeat(40)}`, 400, /limit is 32/],
    ["PATCH", "/settings", " ".repeat(300_000), 413, /256 KiB/],
    ["PUT", "/settings", { on: false }, 405, /use GET, PATCH/],
    ["GET", "/setings", undefined, 404, /did you mean \/settings/],
    ["GET", "/status?verbose=1", undefined, 400, /verbose: unknown key/],
    ["GET", "/frame?scale=999", undefined, 400, /scale: .* 1 to 64/],
    ["GET", "/chips/nope", undefined, 404, /no chip "nope"; use "panel"/],
  ];

  await daemon.put("/frame", frame);
  const settings = await daemon.get("/settings");
  for (const [method, path, body, status, detail] of refusals) {
    assertProblem(await daemon.request(method, path, body), status, detail);
  }
  assert.deepEqual(await daemon.get("/settings?wait=true"), settings);
  assert.deepEqual(await daemon.leds("gray"), frame);
  assert.equal((await daemon.get("/layers")).length, 1);
  assert.equal((await daemon.request("PUT", "/status")).headers.allow, "GET");
});

test("the 33rd layer is refused, and the others can still be replaced", async (t) => {
  const daemon = await startPanel(t);

  for (let i = 0; i < 32; i++) await daemon.put(`/layers/l${i}`, { fill: i });
  assertProblem(await daemon.request("PUT", "/layers/more", { fill: 1 }), 409, /32 layers/);
  await daemon.put("/layers/l31", { fill: 99 });
  assert.deepEqual(await daemon.canvas("gray"), filled(99));
});
