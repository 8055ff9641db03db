// A scene's title and brightness, copying one, and saving the one on show.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { assertProblem, layerNames, noise, reloads, restart, until } from "../support/index.js";
import {
  awaitTurns,
  chipsShow,
  command,
  filled,
  play,
  showScene,
  startReference,
  startStrip,
  STRIP,
  STRIP_PIXELS,
} from "./strip.js";

const LAMP = { lamp: { fill: 255 } };
const brightnessOf = async (daemon) => (await daemon.get("/settings")).brightness;

test("a title in any language is kept, changed and cleared", async (t) => {
  let daemon = await startStrip(t);
  const title = "営業中 — Ouvert 🙂 <b>";

  await daemon.put("/scenes/a", { layers: LAMP, title, brightness: 30 });
  await daemon.put("/scenes/a");
  daemon = await restart(t, daemon, STRIP);
  assert.deepEqual(await daemon.get("/scenes/a"), { name: "a", title, brightness: 30, layers: [] });
  assert.match(await command(daemon, "scene"), /^a +no +\S* +営業中/m);

  await command(daemon, "scene", "save", "a", "title=Geöffnet");
  assert.equal((await daemon.patch("/scenes/a", { brightness: null })).title, "Geöffnet");
  for (const [body, detail] of [
    [{ title: "é".repeat(101) }, /title: has 101 characters/],
    [{ title: "a\nb" }, /title: must be one line/],
    [{ brightness: 101 }, /brightness: .* 0 to 100/],
  ]) {
    assertProblem(await daemon.request("PATCH", "/scenes/a", body), 400, detail);
  }
  assert.deepEqual(await daemon.get("/scenes/a"), { name: "a", title: "Geöffnet", layers: [] });
  assert.equal((await daemon.put("/scenes/a", { layers: LAMP })).title, undefined);
});

test("a scene that is shown sets its brightness, as a person would", async (t) => {
  let daemon = await startStrip(t);

  await showScene(daemon, LAMP, { brightness: 20 });
  await chipsShow(daemon, filled(51));
  await daemon.patch("/scenes/base", { brightness: 40 });
  await chipsShow(daemon, filled(102));
  await daemon.patch("/settings", { brightness: 60 });
  await daemon.patch("/scenes/base", { title: "Lamp" });
  await daemon.stop();

  daemon = await startStrip(t, {}, { stateDir: daemon.stateDir });
  await chipsShow(daemon, filled(153));
});

test("in the playlist, a brightness lasts for its turn and is not stored", async (t) => {
  let daemon = await startStrip(t);
  const becomes = (value) => until(async () => (await brightnessOf(daemon)) === value);

  await play(daemon, 0.1, LAMP, LAMP);
  await daemon.patch("/scenes/s0", { brightness: 20 });
  for (const value of [20, 100, 20]) await becomes(value);

  await daemon.put("/show", { fill: 255 });
  const watcher = await daemon.websocket("watch=events");
  await awaitTurns(daemon, 3);
  assert.ok(!watcher.messages.some(({ event }) => event === "settings"));

  await daemon.put("/playlist", { entries: [{ scene: "s0", seconds: 60 }] });
  await reloads(daemon, { ...STRIP, name: "Another" });
  assert.equal(await brightnessOf(daemon), 20);
  await daemon.stop();
  assert.ok(!existsSync(join(daemon.stateDir, "settings.json")));

  daemon = await startStrip(t, {}, { stateDir: daemon.stateDir });
  assert.equal(await brightnessOf(daemon), 20);
  await daemon.post("/scenes/s1/show");
  assert.equal(await brightnessOf(daemon), 100);
});

test("a scene that is fetched and sent back is a copy, pictures and all", async (t) => {
  let daemon = await startStrip(t);
  const picture = noise(STRIP_PIXELS);

  await daemon.put("/layers/photo", Buffer.concat([Buffer.from("P5 32 8 255\n"), picture]));
  await daemon.put("/layers/twin", await daemon.get("/layers/photo"));
  await daemon.put("/scenes/a", { title: "Photo" });
  await daemon.delete("/layers");

  const original = await daemon.get("/scenes/a");
  await daemon.put("/scenes/b", original);
  await daemon.delete("/scenes/a");
  daemon = await restart(t, daemon, STRIP);
  assert.deepEqual(await daemon.get("/scenes/b"), { ...original, name: "b" });
  await daemon.post("/scenes/b/show");
  await chipsShow(daemon, picture);

  for (const [id, detail] of [
    ["../../token", /the picture of layer "photo" is missing/],
    [undefined, /picture: is required/],
  ]) {
    const layers = [{ ...original.layers[0], picture: id }];
    assertProblem(await daemon.request("PUT", "/scenes/c", { layers }), 400, detail);
  }
});

test("saving the only scene of a running playlist shows its new content", async (t) => {
  const [daemon, shows] = await Promise.all([startStrip(t), startReference(t)]);

  await play(daemon, 60, { old: { fill: 1, z: 5 } });
  await daemon.put("/scenes/s0", { layers: { a: { fill: 2, z: 5 }, b: { text: "Old", z: 6 } } });
  await shows(daemon, { fill: 2 }, { text: "Old" });

  // What was put up becomes a part of the scene, and what it hid does not.
  await command(daemon, "text", "New");
  await daemon.put("/scenes/s0");
  assert.deepEqual([await daemon.get("/show"), await layerNames(daemon)], [{}, ["a", "frame"]]);
  await shows(daemon, { fill: 2 }, { text: "New" });
  await shows(await restart(t, daemon, STRIP), { fill: 2 }, { text: "New" });
});
