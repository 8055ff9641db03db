// What is done off the loop must give the same answers, in the same order. scripts/bench times it.
import assert from "node:assert/strict";
import { test } from "node:test";

import { assertProblem, layerNames, noise, until } from "../support/index.js";
import { chipsShow, filled, startReference, startStrip, STRIP_PIXELS } from "./strip.js";

const FONTS = { fonts: { sans: "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf" } };

/** Sends the calls without waiting, and gives their answers as they came. */
async function pipeline(socket, calls) {
  for (const [id, [method, path, body]] of calls.entries()) socket.send({ id, method, path, body });
  await until(() => socket.messages.length === calls.length);
  return socket.messages.splice(0);
}

test("nothing overtakes a text whose font is being read, or a PNG that is being made", async (t) => {
  const daemon = await startStrip(t, FONTS);
  const answers = await pipeline(await daemon.websocket(), [
    ["PUT", "/layers/a", { text: "first", font: "sans" }],
    ["GET", "/layers/a"],
    ["PUT", "/layers/b", { text: "second", font: "6x10" }],
    ["DELETE", "/layers/b"],
    ["GET", "/frame?scale=64"],
    ["POST", "/notifications", { id: "slow", text: "x", font: "5x7", seconds: 999 }],
    ["POST", "/notifications", { id: "quick", text: "y" }],
    ["GET", "/notifications"],
  ]);

  assert.deepEqual(
    answers.map(({ id, status }) => [id, status]),
    [200, 200, 200, 204, 200, 200, 200, 200].map((status, id) => [id, status]),
  );
  assert.equal(answers[1].body.text, "first");
  assert.equal(Buffer.from(answers[4].body.base64, "base64").readUInt32BE(16), 32 * 64);
  assert.deepEqual(
    answers[7].body.map(({ id }) => id),
    ["slow", "quick"],
  );
  assert.deepEqual(await layerNames(daemon), ["a"]);
});

test("a text in a font file is read alike from JSON, a form and a plain body", async (t) => {
  const daemon = await startStrip(t);
  const shows = await startReference(t);

  for (const [font, path, body, type] of [
    ["4x6", "/show", '{"text": "50%", "font": "4x6", "opacity": "100%"}', "application/json"],
    ["5x7", "/show", "text=50%25&font=5x7", "application/x-www-form-urlencoded"],
    ["5x8", "/show?font=5x8&x=0px", "50%", "text/plain"],
  ]) {
    const reply = await daemon.request("PUT", path, Buffer.from(body), { "content-type": type });

    assert.equal(reply.status, 200);
    await shows(daemon, { text: "50%", font });
  }
  const mistake = { text: "x", font: "6x9", colr: "red" };
  assertProblem(await daemon.request("PUT", "/show", mistake), 400, /colr/);
  await shows(daemon, { text: "50%", font: "5x8" });
});

test("a scene of many typefaces is saved, and shown after a restart", async (t) => {
  const fonts = ["4x6", "5x7", "5x8", "4x6"];
  const layers = fonts.map((font, i) => ({ text: "AßC♥"[i], font, x: 8 * i, width: 8 }));
  const shows = await startReference(t);
  const first = await startStrip(t);

  await first.put("/scenes/s", { layers: { ...layers } });
  await first.stop();

  const daemon = await startStrip(t, {}, { stateDir: first.stateDir });
  await daemon.post("/scenes/s/show");
  await shows(daemon, ...layers);
});

test("a large image in base64 is shown, and a damaged one refused", async (t) => {
  const daemon = await startStrip(t);
  const picture = noise(STRIP_PIXELS);
  // Each pixel is 16 x 16 of the image's.
  const pixels = Buffer.alloc(512 * 128).map((_, i) => picture[(i >> 13) * 32 + ((i % 512) >> 4)]);
  const base64 = Buffer.concat([Buffer.from("P5 512 128 255\n"), pixels]).toString("base64");
  const put = (path, text) => daemon.request("PUT", path, Buffer.from(text));

  for (const text of [base64, `data:;base64,${base64}`]) {
    await daemon.put("/frame", { fill: 9 });
    assert.equal((await put("/frame", text)).status, 200);
    await chipsShow(daemon, picture);
  }
  assert.equal((await put("/icons/big", base64)).status, 200);

  await daemon.put("/frame", { fill: 9 });
  assertProblem(await put("/frame", `data:;base64,${base64}*`), 400, /not base64/);
  await chipsShow(daemon, filled(9));
});

test("thumbnails outlast changes of the configuration, and clients that leave", async (t) => {
  const canvas = { width: 128, height: 128 };
  const daemon = await startStrip(t, { remote_setup: true, canvas });
  const path = "/scenes/s/thumbnail";
  const leaver = await daemon.websocket();
  let done = false;

  await daemon.put("/scenes/s", {
    layers: { a: { effect: "fire" }, b: { text: "Hi", font: "5x8" } },
  });
  for (let id = 0; id < 8; id++) leaver.send({ id, path });
  await leaver.close();

  const thumbnails = Promise.all(Array.from({ length: 6 }, () => daemon.get(path)));
  thumbnails.finally(() => (done = true)).catch(() => {});
  for (let i = 0; i < 30 && !done; i++) await daemon.patch("/config", { name: `Sign ${i}` });
  for (const png of await thumbnails) assert.equal(png.readUInt32BE(16), canvas.width);
});

test("the OpenAPI document is JSON in a websocket's answer too", async (t) => {
  const daemon = await startStrip(t);
  const socket = await daemon.websocket();

  assert.deepEqual(
    (await socket.call("GET", "/openapi.json")).body,
    await daemon.get("/openapi.json"),
  );
});
