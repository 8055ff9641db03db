// What the API reports, what is on disk and what a restart shows are the same.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import {
  assertProblem,
  eventually,
  layerNames,
  noise,
  PANEL_PIXELS,
  reloads,
  restart,
  ROOT,
  runDaemon,
  startPanel,
  temporaryFolder,
  until,
} from "../support/index.js";

const FONT = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf";

async function reloadWith(daemon, keys) {
  const config = JSON.parse(fs.readFileSync(daemon.configPath));
  await reloads(daemon, { ...config, ...keys });
}

const stored = (daemon) => JSON.parse(fs.readFileSync(join(daemon.stateDir, "layers.json")));
const storedNames = (daemon) => stored(daemon).layers.map(({ name }) => name);
const current = async (daemon) => (await daemon.get("/scenes")).find((s) => s.current)?.name;
const playlistOf = (seconds, ...scenes) => ({
  entries: scenes.map((scene) => ({ scene, seconds })),
});

async function view(daemon) {
  return {
    layers: (await daemon.get("/layers")).map(({ name, persist }) => ({ name, persist })),
    current: await current(daemon),
    problems: (await daemon.get("/status")).storage_problems,
    leds: await daemon.get("/frame?format=gray&source=leds&wait=true"),
  };
}

async function assertSameAfterRestart(t, daemon, config) {
  const before = await view(daemon);
  const again = await restart(t, daemon, config);

  assert.deepEqual(await view(again), { ...before, problems: [] });
  return again;
}

test("a second daemon is refused the state folder, until the first has gone", async (t) => {
  const daemon = await startPanel(t);
  const { stateDir } = daemon;
  const alias = join(temporaryFolder(t), "alias");

  fs.symlinkSync(stateDir, alias);
  await daemon.put("/layers/photo?persist=true", noise(PANEL_PIXELS));
  for (const folder of [stateDir, alias]) {
    const second = await runDaemon(["--simulate", "--listen", ":0", "--state-dir", folder]);

    assert.equal(second.status, 69);
    assert.ok(second.stderr.includes(`the state folder ${folder} is in use`), second.stderr);
  }
  await assertSameAfterRestart(t, daemon);
});

test("a state folder that does not exist yet is locked too", async (t) => {
  const stateDir = join(temporaryFolder(t), "not/yet");

  await startPanel(t, {}, { stateDir });
  const second = await runDaemon(["--simulate", "--listen", ":0", "--state-dir", stateDir]);
  assert.match(second.stderr, /is in use by another ledmatrixd/);
});

test("a scene is remembered whatever digits the configured layers have", async (t) => {
  const config = { layers: { start: { fill: 90, opacity: 1 / 3, ttl: null } } };
  const daemon = await startPanel(t, config);

  await daemon.put("/scenes/s", { layers: { a: { fill: 2 } } });
  await daemon.post("/scenes/s/show");
  assert.equal(await current(await assertSameAfterRestart(t, daemon, config)), "s");
});

test("a persistent layer that the playlist replaces leaves the disk too", async (t) => {
  let daemon = await startPanel(t);

  await daemon.put("/scenes/s", { layers: { a: { fill: 2 } } });
  await daemon.put("/layers/mine", { fill: 9, persist: true });
  await daemon.put("/playlist", playlistOf(600, "s"));
  assert.deepEqual(storedNames(daemon), []);
  await daemon.delete("/playlist");
  assertProblem(await daemon.request("DELETE", "/layers/mine"), 404, /mine/);
  daemon = await assertSameAfterRestart(t, daemon);
  assert.deepEqual(await layerNames(daemon), ["a"]);
});

test("a layer that is put while the playlist runs persists until the next turn", async (t) => {
  let daemon = await startPanel(t);

  for (const name of ["s", "u"])
    await daemon.put(`/scenes/${name}`, { layers: { a: { fill: 2 } } });
  await daemon.put("/playlist", playlistOf(600, "s"));
  await daemon.put("/layers/mine", { fill: 9, persist: true });
  daemon = await assertSameAfterRestart(t, daemon);
  assert.deepEqual(await layerNames(daemon), ["a", "mine"]);

  await daemon.put("/playlist", playlistOf(0.1, "s", "u"));
  await daemon.put("/layers/mine", { fill: 9, persist: true });
  await eventually(async () => assert.deepEqual(await layerNames(daemon), ["a"]));
  await eventually(() => assert.deepEqual(storedNames(daemon), []));
});

test("the playlist's layers persist only once it has stopped at their scene", async (t) => {
  const daemon = await startPanel(t);

  await daemon.put("/layers/photo?persist=true", noise(PANEL_PIXELS));
  await daemon.put("/layers/dot", { fill: 200, width: 1, height: 1 });
  await daemon.put("/scenes/s");
  await daemon.put("/playlist", playlistOf(600, "s"));
  assert.equal((await daemon.get("/layers/photo")).persist, false);
  await daemon.patch("/playlist?running=false");
  assert.equal((await daemon.get("/layers/photo")).persist, true);
  await assertSameAfterRestart(t, daemon);
});

test("17 pictures with a ttl are all there after their scene has replaced them", async (t) => {
  const daemon = await startPanel(t);
  async function putAll(seed) {
    for (let i = 0; i < 17; i++) {
      const place = `x=${i % 16}&y=${i >> 4}&width=1&height=1`;
      await daemon.put(`/layers/p${i}?persist=true&ttl=600&${place}`, Buffer.of(seed + i));
    }
  }

  await putAll(100);
  await daemon.put("/scenes/s");
  await putAll(200);
  await daemon.post("/scenes/s/show");
  assert.equal(storedNames(daemon).length, 17);
  assert.equal((await (await assertSameAfterRestart(t, daemon)).canvas("gray"))[16], 116);
});

test("stored layers come before configured ones when there is no room for all", async (t) => {
  const config = { layers: { start: { fill: 1 } } };
  const daemon = await startPanel(t, config);

  await daemon.delete("/layers/start");
  for (let i = 0; i < 32; i++) await daemon.put(`/layers/p${i}`, { fill: i, persist: true });
  await assertSameAfterRestart(t, daemon, config);
});

test("a new scene does not inherit the place of a deleted namesake", async (t) => {
  let daemon = await startPanel(t);

  await daemon.put("/scenes/s", { layers: { a: { fill: 2 } } });
  await daemon.post("/scenes/s/show");
  await daemon.delete("/scenes/s");
  assert.equal((await daemon.put("/scenes/s", { layers: { b: { fill: 3 } } })).current, false);
  daemon = await restart(t, daemon);
  assert.equal(await current(daemon), undefined);
  assert.deepEqual(await layerNames(daemon), []);
});

test("saving the scene that is on show changes the sign, and spares other layers", async (t) => {
  const daemon = await startPanel(t);

  await daemon.put("/scenes/s", { layers: { old: { fill: 2, persist: true } } });
  await daemon.post("/scenes/s/show");
  await daemon.put("/layers/dot", { fill: 200, width: 1, height: 1, persist: true });
  await daemon.put("/scenes/s", { layers: { new: { fill: 3 } } });
  assert.deepEqual(await layerNames(daemon), ["new", "dot"]);
  await assertSameAfterRestart(t, daemon);
});

test("a scene's layers keep their order, and a notification its place on top", async (t) => {
  const daemon = await startPanel(t);
  const layers = { under: { fill: 2, persist: true }, over: { fill: 3, width: 8 } };

  await daemon.put("/scenes/s", { layers });
  await daemon.put("/layers/note", { fill: 99, width: 4, ttl: 600, persist: true });
  await daemon.post("/scenes/s/show");
  assert.deepEqual(await layerNames(daemon), ["under", "over", "note"]);
  await assertSameAfterRestart(t, daemon);
});

test("a scene's layer that gives way to a stream is not stored", async (t) => {
  const daemon = await startPanel(t);
  const stream = await daemon.websocket("layer=live&ack=true");

  await daemon.put("/scenes/s", { layers: { live: { fill: 2, persist: true } } });
  stream.send(noise(PANEL_PIXELS));
  await stream.event("shown");
  await daemon.post("/scenes/s/show");
  assert.deepEqual(await layerNames(await restart(t, daemon)), []);
});

test("a stream that takes the last place while a layer is being stored gives way", async (t) => {
  const daemon = await startPanel(t);
  const [caller, stream] = [await daemon.websocket(), await daemon.websocket("layer=live")];

  for (let i = 0; i < 31; i++) await daemon.put(`/layers/p${i}`, { fill: 1 });
  const received = async () => (await daemon.get("/status")).frames.received;
  const before = await received();
  // Both messages are read in one turn of the loop, before the disk can answer.
  daemon.process.kill("SIGSTOP");
  await until(() => /^State:\s*T/m.test(fs.readFileSync(`/proc/${daemon.pid}/status`, "utf8")));
  const answer = caller.call("PUT", "/layers/last", { fill: 7, persist: true });
  stream.send(noise(PANEL_PIXELS));
  daemon.process.kill("SIGCONT");

  assert.equal((await answer).status, 200);
  assert.equal((await received()) - before, 2, "both the frame and the layer were taken");
  assert.deepEqual((await layerNames(daemon)).slice(30), ["p30", "last"]);
  assert.deepEqual(await layerNames(await restart(t, daemon)), ["last"]);
});

test("a layer whose ttl runs out leaves the disk, with its picture", async (t) => {
  const daemon = await startPanel(t);

  await daemon.put("/layers/photo?persist=true&ttl=0.05", noise(PANEL_PIXELS));
  await until(() => storedNames(daemon).length === 0);
  await until(() => fs.readdirSync(join(daemon.stateDir, "pictures")).length === 0);
});

for (const way of ["reload", "restart"]) {
  test(`a stored text outlives its font at a ${way}, and is no damage`, async (t) => {
    let daemon = await startPanel(t, { fonts: { sans: FONT } });

    await daemon.put("/scenes/s", { layers: { back: { text: ".", font: "sans", x: 8 } } });
    await daemon.post("/scenes/s/show");
    await daemon.put("/layers/word", { text: "i", font: "sans", width: 8, persist: true });
    if (way === "reload") await reloadWith(daemon, { fonts: {} });
    else daemon = await restart(t, daemon);

    const { font, width } = await daemon.get("/layers/word");
    assert.deepEqual({ font, width }, { font: "auto", width: 8 });
    assert.deepEqual(await layerNames(daemon), ["back", "word"]);
    await until(() => stored(daemon).layers[0].font === "auto");
    await assertSameAfterRestart(t, daemon);
  });
}

test("editing the configured layers ends a scene for good, even if the edit is undone", async (t) => {
  const config = { layers: { start: { fill: 1 } } };
  const daemon = await startPanel(t, config);

  await daemon.put("/scenes/s", { layers: { a: { fill: 2 } } });
  await daemon.post("/scenes/s/show");
  await reloadWith(daemon, { layers: { start: { fill: 5 } } });
  assert.equal(await current(daemon), undefined);
  await until(() => !stored(daemon).scene);
  assert.deepEqual(await layerNames(await restart(t, daemon, config)), ["start"]);
});

test("reloads that change the fonts come between the turns of a fast playlist", async (t) => {
  const daemon = await startPanel(t, { fonts: { sans: FONT } });

  for (const name of ["s", "u"])
    await daemon.put(`/scenes/${name}`, { layers: { [name]: { text: name, font: "sans" } } });
  await daemon.put("/playlist", playlistOf(0.1, "s", "u"));
  for (const name of ["u", "s", "u", "s"]) {
    await until(async () => {
      await reloadWith(daemon, { fonts: { sans: FONT } });
      return (await current(daemon)) === name;
    });
  }
  await daemon.patch("/playlist?running=false");
  await assertSameAfterRestart(t, daemon, { fonts: { sans: FONT } });
});

test("a scene is not shown if the playlist cannot be stopped on disk", async (t) => {
  const daemon = await startPanel(t);
  const path = join(daemon.stateDir, "playlist.json");

  await daemon.put("/scenes/s", { layers: { a: { fill: 2 } } });
  await daemon.put("/scenes/u", { layers: { b: { fill: 3 } } });
  await daemon.put("/playlist", playlistOf(600, "s"));
  fs.renameSync(path, `${path}.kept`);
  fs.mkdirSync(path);
  assertProblem(await daemon.request("POST", "/scenes/u/show"), 507, /playlist\.json/);
  fs.rmdirSync(path);
  fs.renameSync(`${path}.kept`, path);
  assert.equal(await current(await assertSameAfterRestart(t, daemon)), "s");
});

function copyFixture(t) {
  const stateDir = temporaryFolder(t);

  fs.cpSync(join(ROOT, "tests/fixtures/state-format-1"), stateDir, { recursive: true });
  return stateDir;
}

const documentsIn = (stateDir) =>
  ["", "scenes"]
    .flatMap((folder) =>
      fs.readdirSync(join(stateDir, folder)).map((f) => join(stateDir, folder, f)),
    )
    .filter((path) => path.endsWith(".json"));

test("opening the state of format 1 rewrites none of its layers and scenes", async (t) => {
  const stateDir = copyFixture(t);
  // The schedule makes up for the rules that it has missed, which changes these.
  const files = documentsIn(stateDir).filter((path) => !/(schedule|settings)\.json$/.test(path));
  const inodes = () => files.map((path) => fs.statSync(path).ino);
  const before = inodes();

  await (await startPanel(t, {}, { stateDir })).stop();
  assert.deepEqual(inodes(), before);
});

for (const [how, save] of Object.entries({
  "a byte-order mark": (text) => `\uFEFF${text}`,
  "UTF-16 and CRLF": (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  "a comment": (text) => `// mine\n${text}`,
})) {
  test(`state files that an editor saved with ${how} are read`, async (t) => {
    const stateDir = copyFixture(t);
    const plain = await startPanel(t, {}, { stateDir: copyFixture(t) });

    for (const path of documentsIn(stateDir))
      fs.writeFileSync(path, save(fs.readFileSync(path, "utf8")));
    const daemon = await startPanel(t, {}, { stateDir });

    assert.deepEqual(await view(daemon), await view(plain));
    for (const path of ["/scenes", "/scenes/all", "/playlist", "/settings"])
      assert.deepEqual(await daemon.get(path), await plain.get(path));
  });
}

// A later release may find what a crash left of this one's write, so these files never change.
test("a write that a crash cut short after its journal is finished", async (t) => {
  const stateDir = copyFixture(t);
  const write = (name, document) =>
    fs.writeFileSync(join(stateDir, name), JSON.stringify({ format: 1, ...document }));

  write("journal.json", { documents: { layers: true, playlist: false, "scenes/base": true } });
  write("layers.json.draft", { layers: [{ name: "new", fill: 7, persist: true }] });
  const daemon = await startPanel(t, {}, { stateDir });

  assert.deepEqual(await layerNames(daemon), ["new"]);
  assert.deepEqual((await daemon.get("/playlist")).entries, []);
  assert.equal((await daemon.get("/scenes/base")).layers.length, 1);
  assert.ok(!fs.existsSync(join(stateDir, "journal.json")));
});
