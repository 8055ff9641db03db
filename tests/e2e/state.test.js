import assert from "node:assert/strict";
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import {
  assertHolds,
  assertProblem,
  DAEMON,
  eventually,
  layerNames,
  noise,
  PANEL_PIXELS,
  restart,
  ROOT,
  run,
  startPanel,
  temporaryFolder,
  until,
} from "../support/index.js";

const filesIn = (daemon, folder = "") => readdirSync(join(daemon.stateDir, folder));
const top = async (daemon) => (await daemon.canvas("gray"))[0];

test("a notification covers what is there, and gives it back when it ends", async (t) => {
  const daemon = await startPanel(t, { layers: { back: { fill: 10 } } });
  const watcher = await daemon.websocket("watch=events,frames");

  await daemon.put("/layers/note", { fill: 200, ttl: 600 });
  assert.equal(await top(daemon), 200);
  watcher.messages.length = 0;
  await daemon.patch("/layers/note", { ttl: 0.05 });
  await watcher.next((message) => message.layers?.length === 1);
  assert.equal(await top(daemon), 10);
  assert.deepEqual(filesIn(daemon), []);
});

test("a stream whose ttl ran out comes back with its next frame", async (t) => {
  const daemon = await startPanel(t);
  const socket = await daemon.websocket("ttl=0.02&watch=events");

  for (const seed of [1, 2]) {
    socket.send(noise(PANEL_PIXELS, seed));
    await socket.next((message) => message.layers?.length === 1);
    await socket.next((message) => message.layers?.length === 0);
  }
});

test("persistent layers come back in their order, and the others do not", async (t) => {
  let daemon = await startPanel(t);

  await daemon.put("/layers/photo?persist=true", noise(PANEL_PIXELS * 3));
  await daemon.put("/layers/words", { text: "Hi", persist: true, blend: "add", color: "#00f" });
  await daemon.put("/layers/gone", { fill: 1, persist: true });
  await daemon.put("/layers/demoted", { fill: 2, persist: true });
  await daemon.delete("/layers/gone");
  await daemon.patch("/layers/demoted", { persist: false, visible: false });
  await daemon.patch("/layers/photo", { x: 1, opacity: 0.75 });
  const picture = await daemon.canvas();

  daemon = await restart(t, daemon);
  assert.deepEqual(await layerNames(daemon), ["photo", "words"]);
  assert.deepEqual(await daemon.canvas(), picture);

  await daemon.delete("/layers");
  assert.deepEqual(filesIn(daemon, "pictures"), []);
  assert.deepEqual(await layerNames(await restart(t, daemon)), []);
});

test("a persistent layer whose ttl has run out stays away", async (t) => {
  const daemon = await startPanel(t);

  await daemon.put("/layers/long", { fill: 1, persist: true, ttl: 600 });
  await daemon.put("/layers/short", { fill: 2, persist: true, ttl: 0.01 });
  await until(async () => (await top(daemon)) === 1);
  assert.deepEqual(await layerNames(await restart(t, daemon)), ["long"]);
});

test("streams never touch the disk, nor replace what is on it", async (t) => {
  const daemon = await startPanel(t);
  const socket = await daemon.websocket("layer=live&ack=true");

  socket.send(noise(PANEL_PIXELS));
  await socket.event("shown");
  assertProblem(await daemon.request("PATCH", "/layers/live?persist=true"), 409, /stream/);
  await assert.rejects(daemon.websocket("persist=true"), /400.*never touches the disk/);
  assert.deepEqual(filesIn(daemon), []);

  await daemon.put("/layers/live", { fill: 5, persist: true });
  socket.send(noise(PANEL_PIXELS));
  assert.match((await socket.event("error")).detail, /persists/);
  assert.equal(await top(daemon), 5);
});

test("changes sent without waiting are applied in order, even if the sender leaves", async (t) => {
  const daemon = await startPanel(t);
  const socket = await daemon.websocket();

  socket.send({ id: 0, method: "PUT", path: "/layers/a", body: { fill: 9, persist: true } });
  for (let x = 1; x <= 20; x++) socket.send({ id: x, method: "PATCH", path: `/layers/a?x=${x}` });
  await socket.close();
  await eventually(async () => assert.equal((await daemon.get("/layers"))[0]?.x, 20));
  assert.equal((await (await restart(t, daemon)).get("/layers/a")).x, 20);
});

test("SIGKILL among writes loses nothing that was acknowledged", async (t) => {
  let daemon = await startPanel(t);
  let sent = 0;

  for (const killAfter of [1, 2, 3, 5, 8, 13]) {
    const acknowledged = {};
    let count = 0;
    const write = async (name, z) => {
      for (;;) {
        const seed = ++sent;
        await daemon.put(`/layers/${name}?persist=true&z=${z + seed}`, noise(PANEL_PIXELS, seed));
        acknowledged[name] = z + seed;
        await daemon.put(`/scenes/${name}${seed}`);
        acknowledged[`/scenes/${name}${seed}`] = true;
        if (++count === killAfter) daemon.process.kill("SIGKILL");
      }
    };
    await Promise.allSettled([write("a", 0), write("b", -5000), write("c", -10000)]);
    assert.ok(count >= killAfter);

    daemon = await restart(t, daemon);
    for (const [key, z] of Object.entries(acknowledged)) {
      if (z === true) await daemon.get(`${key}/thumbnail`);
      else assert.ok((await daemon.get(`/layers/${key}`)).z >= z);
    }
    const [{ z, name }] = (await daemon.get("/layers")).slice(-1);
    const seed = z + { a: 0, b: 5000, c: 10000 }[name];
    assert.deepEqual(await daemon.canvas("gray"), noise(PANEL_PIXELS, seed));
    assert.deepEqual((await daemon.get("/status")).storage_problems, []);
    assert.ok(!filesIn(daemon).some((file) => file.endsWith(".draft")));
  }
});

/** Runs the daemon with a small file system of its own as its state folder. */
async function startOnOwnDisk(t) {
  const stateDir = temporaryFolder(t);
  const script = 'mount -t tmpfs -o size=64k tmpfs "$0" && exec "$@"';
  const command = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, stateDir, DAEMON];
  const daemon = await startPanel(t, {}, { stateDir, command });
  const enter = ["--target", `${daemon.pid}`, "--user", "--mount", "--preserve-credentials"];

  daemon.onItsDisk = (shell) => run("nsenter", [...enter, "sh", "-c", shell, stateDir]);
  return daemon;
}

for (const [what, spoil, mend, cause] of [
  ["full", 'cat /dev/zero > "$0/filler"', 'rm "$0/filler"', /No space left/],
  ["read-only", 'mount -o remount,bind,ro "$0"', 'mount -o remount,bind,rw "$0"', /Read-only/],
]) {
  test(`a ${what} disk gives 507, and keeps the old data`, async (t) => {
    const daemon = await startOnOwnDisk(t);
    const stored = async () => (await daemon.onItsDisk('cat "$0/layers.json"')).stdout;

    await daemon.put("/layers/a", { fill: 1, persist: true });
    const before = await stored();
    assert.match(before, /#010101/);

    await daemon.onItsDisk(spoil);
    for (const [method, path, body] of [
      ["PUT", "/layers/a", { fill: 2, persist: true }],
      ["PUT", "/layers/b?persist=true", noise(PANEL_PIXELS)],
      ["DELETE", "/layers/a"],
      ["PUT", "/scenes/s"],
    ]) {
      assertProblem(await daemon.request(method, path, body), 507, cause);
    }
    assert.equal(await top(daemon), 1);
    assert.equal(await stored(), before);
    assert.deepEqual(await daemon.get("/scenes"), []);
    assert.match((await daemon.get("/status")).storage_problems[0], cause);
    await daemon.put("/layers/passing", { fill: 3 });

    await daemon.onItsDisk(mend);
    await daemon.put("/layers/a", { fill: 4, persist: true });
    assert.deepEqual((await daemon.get("/status")).storage_problems, []);
  });
}

test("deleting a scene works on a full disk, even the one on show, and makes room", async (t) => {
  const daemon = await startOnOwnDisk(t);
  const layers = [{ name: "a", fill: 1 }];

  for (const name of ["shown", "spare"]) await daemon.put(`/scenes/${name}`, { layers });
  await daemon.post("/scenes/shown/show");
  await daemon.onItsDisk('cat /dev/zero > "$0/filler"');
  assertProblem(await daemon.request("PUT", "/scenes/new", { layers }), 507, /No space left/);

  for (const name of ["shown", "spare"]) await daemon.delete(`/scenes/${name}`);
  assert.equal((await daemon.onItsDisk('ls "$0/scenes"')).stdout, "");
  await daemon.put("/layers/b", { fill: 2, persist: true });
  assert.match((await daemon.onItsDisk('cat "$0/layers.json"')).stdout, /#020202/);
});

test("damaged files are set aside and reported, never overwritten", async (t) => {
  const stateDir = temporaryFolder(t);
  const damage = {
    "layers.json": '{"format": 1, "layers": [{"na',
    "scenes/future.json": '{"format": 99, "layers": []}',
    "scenes/odd.json": '{"format": 1, "layers": 7}',
    "scenes/quoted.json": '{"format": "1", "layers": []}',
  };

  mkdirSync(join(stateDir, "scenes"));
  for (const round of [1, 2]) {
    for (const [file, text] of Object.entries(damage)) writeFileSync(join(stateDir, file), text);
    const daemon = await startPanel(t, {}, { stateDir });

    assert.equal((await daemon.get("/status")).storage_problems.length, 4);
    assert.match(daemon.log, /scenes\/future\.json .*newer ledmatrixd.*set aside/);
    assert.match(daemon.log, /scenes\/quoted\.json .*"format" must be plain digits, such as 1/);
    await daemon.put("/layers/a", { fill: 1, persist: true });
    await daemon.put("/scenes/odd");
    await daemon.stop();
    for (const [file, text] of Object.entries(damage)) {
      assert.equal(readFileSync(join(stateDir, `${file}.damaged-${round}`), "utf8"), text);
    }
  }
});

test("a damaged picture costs only its own layer", async (t) => {
  let daemon = await startPanel(t);

  await daemon.put("/layers/good", { fill: 7, persist: true });
  await daemon.put("/layers/bad?persist=true", noise(PANEL_PIXELS));
  const path = join(daemon.stateDir, "pictures", filesIn(daemon, "pictures")[0]);
  const damaged = readFileSync(path).fill(0, 100, 104);
  writeFileSync(path, damaged);

  daemon = await restart(t, daemon);
  assert.deepEqual(await layerNames(daemon), ["good"]);
  assert.match((await daemon.get("/status")).storage_problems[0], /picture of layer "bad"/);
  await daemon.stop();
  assert.deepEqual(await layerNames(await restart(t, daemon)), ["good"]);
  assert.deepEqual(readFileSync(path), damaged);
});

test("a scene replaces the layers, but not streams and notifications", async (t) => {
  const daemon = await startPanel(t);
  const stream = await daemon.websocket("layer=live&ack=true&visible=false");
  const events = await daemon.websocket("watch=events");

  stream.send(noise(PANEL_PIXELS));
  await stream.event("shown");
  await daemon.put("/layers/photo", noise(PANEL_PIXELS, 1));
  assert.deepEqual((await daemon.put("/scenes/one")).layer_names, ["photo"]);
  await daemon.put("/scenes/two", { layers: { a: { fill: 1 }, b: { fill: 2 } } });
  assert.deepEqual(await layerNames(daemon), ["photo", "live"]);

  await daemon.put("/layers/note", { fill: 99, ttl: 600 });
  await daemon.post("/scenes/two/show");
  assert.deepEqual(await layerNames(daemon), ["a", "b", "note", "live"]);
  await events.next((message) => message.scenes?.[1]?.current);

  await daemon.delete("/layers/note");
  await daemon.post("/scenes/one/show?wait=true");
  assert.deepEqual(await daemon.leds("gray"), noise(PANEL_PIXELS, 1));
  assert.deepEqual(await daemon.get("/scenes/one/thumbnail"), await daemon.get("/frame"));

  await daemon.put("/scenes/copy", await daemon.get("/scenes/two"));
  await daemon.delete("/scenes/one");
  assert.deepEqual(
    (await daemon.get("/scenes")).map((scene) => scene.name),
    ["copy", "two"],
  );
  assert.deepEqual(filesIn(daemon, "pictures"), []);
});

test("a scene that was shown is back after a restart, until the file's layers change", async (t) => {
  const configured = { layers: { start: { fill: 1 } } };
  let daemon = await startPanel(t, configured);

  await daemon.put("/scenes/s", { layers: { a: { fill: 2 }, b: { fill: 3, persist: true } } });
  await daemon.post("/scenes/s/show");
  await daemon.put("/layers/c", { fill: 4, persist: true });
  daemon = await restart(t, daemon, configured);
  assert.deepEqual(await layerNames(daemon), ["a", "b", "c"]);

  daemon = await restart(t, daemon, { layers: { start: { fill: 5 } } });
  assert.deepEqual(await layerNames(daemon), ["start", "b", "c"]);
});

test("bad scenes are refused by name, and so is the 257th", async (t) => {
  const daemon = await startPanel(t);
  const socket = await daemon.websocket();

  for (const [method, path, body, status, detail] of [
    ["PUT", "/scenes/..%2Fescape", undefined, 400, /cannot name a scene/],
    ["PUT", "/scenes/s", { layers: { a: { fill: "x" } } }, 400, /layers\.a\.fill/],
    ["PUT", "/scenes/s", { layers: [{ fill: 1 }] }, 400, /layers\[0\]\.name: is required/],
    ["POST", "/scenes/s/show", undefined, 404, /no scene "s"/],
  ]) {
    assertProblem(await daemon.request(method, path, body), status, detail);
  }
  assert.deepEqual(filesIn(daemon), []);

  await Promise.all(Array.from({ length: 256 }, (_, i) => socket.call("PUT", `/scenes/s${i}`)));
  assertProblem(await daemon.request("PUT", "/scenes/more"), 409, /256 scenes/);
  await daemon.put("/scenes/s0");
});

// What a release stored has to open in every later one, so this folder never changes.
test("the state of format 1 opens whole", async (t) => {
  const stateDir = temporaryFolder(t);
  const fixture = join(ROOT, "tests/fixtures/state-format-1");
  const expected = JSON.parse(readFileSync(`${fixture}.json`));

  cpSync(fixture, stateDir, { recursive: true });
  const daemon = await startPanel(t, {}, { stateDir });

  for (const [path, part] of Object.entries(expected.answers)) {
    assertHolds(await daemon.get(path), part, path);
  }
  assert.equal((await daemon.canvas()).toString("hex"), expected.canvas);
  await daemon.post("/scenes/animation/show");
  for (const grey of [50, 150, 50]) await until(async () => (await top(daemon)) === grey);
});
