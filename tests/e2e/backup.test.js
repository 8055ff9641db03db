// /backup, when all goes well.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gunzipSync } from "node:zlib";

import {
  assertHolds,
  assertProblem,
  curl,
  eventually,
  layerNames,
  noise,
  reloads,
  ROOT,
  startPanel,
  temporaryFolder,
} from "../support/index.js";
import { startServer } from "../support/mosquitto.js";
import { furnish, pack, portrait, startFurnished, unpack } from "./backup-rig.js";
import { bearer, EMPTY, filesIn, onBus, PANEL, reboot, shown, startEmpty } from "./setup-rig.js";

const ALL_KEYS = ["name", "timezone", "mqtt", "inputs", "canvas", "buses"];

test("a backup restores on an empty sign, pixel for pixel, and stays", async (t) => {
  const source = await startFurnished(t);
  const { bytes, headers } = await source.request("GET", "/backup");
  // Its file has other settings and layers, and the backup is the later edit.
  const file = { settings: { gamma: 3, brightness: 5 }, layers: { own: { fill: 77, z: 1 } } };
  const target = await startEmpty(t, file);
  const watcher = await target.websocket("watch=events");

  assert.equal(headers["content-type"], "application/gzip");
  assert.match(headers["content-disposition"], /filename="ledmatrixd-\d{4}-\d\d-\d\d.tar.gz"/);
  assert.deepEqual(await target.put("/backup", bytes), {
    scenes: 2,
    icons: 1,
    config: ["name", "timezone", "buses"],
    skipped: [],
    warnings: [],
  });
  await watcher.next((message) => message.scenes?.length === 2);

  const expected = await portrait(source);
  assert.ok(new Set(expected.leds.match(/../g)).size > 20, "the picture has something in it");
  assert.deepEqual(await portrait(target), expected);

  const again = await reboot(t, target);
  assert.deepEqual(await portrait(again), expected);
  await reloads(again, { ...EMPTY, ...file, settings: { gamma: 2, brightness: 5 } });
  assert.equal((await again.get("/settings")).gamma, 2, "an edit after it wins");
});

test("it replaces all that was there, but for streams and tokens", async (t) => {
  const source = await startFurnished(t, 1);
  const target = await startEmpty(t, { auth: "token" });

  target.headers = bearer(target, "token");
  await furnish(target, 2);
  await target.put("/layers/passing", { fill: 9 });
  await target.patch("/config", { inputs: { ddp: { listen: "127.0.0.1:0" } } });
  const stream = await target.websocket("layer=live&ack=true&format=gray&visible=false");
  stream.send(noise(32 * 8));
  await stream.event("shown");

  await target.put("/backup", await source.get("/backup"));
  assert.ok((await layerNames(target)).includes("live"));
  await target.delete("/layers/live");
  assert.deepEqual(await portrait(target), await portrait(source));

  await Promise.all([source.stop(), target.stop()]);
  const namesIn = (daemon) => Object.keys(filesIn(daemon.stateDir)).sort();
  assert.deepEqual(namesIn(target), [...namesIn(source), "token", "token-view"].sort());
});

test("a sign's own backup undoes what came after it, and a running playlist runs", async (t) => {
  const daemon = await startFurnished(t);
  const entries = ["day1", "night"].map((scene) => ({ scene, seconds: 0.2 }));

  await daemon.put("/playlist", { entries });
  const backup = await daemon.get("/backup");
  await daemon.delete("/playlist");
  await daemon.delete("/scenes/night");
  await daemon.patch("/settings", { on: false, power_limit_ma: 50 });

  assert.deepEqual((await daemon.put("/backup", backup)).config, []);
  const { on, power_limit_ma } = await daemon.get("/settings");
  assert.deepEqual([on, power_limit_ma], [true, null]);
  for (const layer of ["sky", "photo"]) {
    await eventually(async () => assert.ok((await layerNames(daemon)).includes(layer)));
  }
});

test("it has no token or password, and takes no power limit away", async (t) => {
  const port = await startServer(t, () => {});
  const mqtt = { host: "127.0.0.1", port, username: "sign", password: "from-file" };
  const daemon = await startEmpty(t, { auth: "token", mqtt });

  daemon.headers = bearer(daemon, "token");
  await daemon.patch("/config", { mqtt: { ...mqtt, password: "from-page" } });
  const backup = await daemon.get("/backup");
  const { token, "token-view": view } = filesIn(daemon.stateDir);
  for (const secret of ["from-file", "from-page", `${token}`.trim(), `${view}`.trim()]) {
    assert.ok(!gunzipSync(backup).includes(secret), secret);
  }
  assert.deepEqual((await daemon.put("/backup", backup)).warnings, []);
  assert.match(`${filesIn(daemon.stateDir)["setup.json"]}`, /from-page/);

  const other = await startEmpty(t, { settings: { power_limit_ma: 300 } });
  assert.match((await other.put("/backup", backup)).warnings[0], /no passwords/);
  assert.equal((await other.get("/config")).mqtt.username, "sign");
  assert.equal((await other.get("/settings")).power_limit_ma, 300);
});

test("without remote_setup, or if asked, it skips the configuration and says so", async (t) => {
  const backup = await (await startFurnished(t)).get("/backup");

  for (const [remote_setup, query, why] of [
    [false, "", /skipped.*"remote_setup": true/],
    [true, "?config=false", /skipped.*asked/],
  ]) {
    const daemon = await startPanel(t, { remote_setup });
    const before = await daemon.get("/config");
    const { scenes, config, skipped, warnings } = await daemon.put(`/backup${query}`, backup);

    assert.deepEqual([scenes, config, skipped], [2, [], ALL_KEYS]);
    assert.match(warnings[0], why);
    assert.deepEqual(await daemon.get("/config"), before);
    assert.equal((await daemon.get("/chips/panel/settings")).current_ma, 14);
  }
});

test("a key that names another machine's file is skipped, and the rest restored", async (t) => {
  const file = { name: "Far", canvas: { width: 16 }, buses: onBus([PANEL], "/dev/my-sign") };
  const backup = await (await startEmpty(t, file)).get("/backup");
  const daemon = await startEmpty(t, { buses: onBus([{ ...PANEL, x: 8 }]) });
  const { config, skipped, warnings } = await daemon.put("/backup", backup);

  assert.deepEqual([config, skipped], [["name"], ["buses", "canvas"]]);
  assert.match(warnings[0], /"buses" is not restored.*my-sign/);
});

test("it comes back as a form, unzipped, repacked, in chunks or over the websocket", async (t) => {
  const source = await startFurnished(t);
  const expected = await portrait(source);
  const backup = await source.get("/backup");
  const path = join(temporaryFolder(t), "backup.tar.gz");
  const folder = await unpack(t, backup);
  const daemon = await startEmpty(t);
  const blank = await daemon.get("/backup");
  const url = `${daemon.api}/backup`;
  const { body } = await (await source.websocket()).call("GET", "/backup");
  const socket = await daemon.websocket();

  fs.writeFileSync(path, backup);
  for (const send of [
    () => curl(["-f", "-F", `file=@${path}`, url]),
    () => curl(["-f", "--data-binary", `@${path}`, url]),
    () => curl(["-f", "-T", "-", url], { input: backup }),
    () => daemon.put("/backup", gunzipSync(backup)),
    async () => daemon.put("/backup", await pack(folder)),
    async () => daemon.put("/backup", await pack(folder, "--format=posix")),
    () => socket.call("PUT", "/backup", body),
    () => socket.call("PUT", "/backup", body.base64),
  ]) {
    await daemon.put("/backup", blank);
    assert.deepEqual(await daemon.get("/scenes"), []);
    await send();
    assert.deepEqual(await portrait(daemon), expected, `${send}`);
  }
});

test("it has what a failed disk could not take", async (t) => {
  const source = await startPanel(t, {}, { stateDir: "/dev/null/state" });

  await source.put("/show", noise(16 * 8));
  await source.patch("/settings", { brightness: 60 });
  const backup = await source.get("/backup");
  assertProblem(await source.request("PUT", "/backup", backup), 507, /Not a directory/);

  const target = await startPanel(t);
  await target.put("/backup", backup);
  assert.deepEqual(await shown(target), await shown(source));
});

test("a damaged picture or scene costs a backup only itself", async (t) => {
  const source = await startFurnished(t);
  const { picture } = await source.get("/layers/dot");

  fs.truncateSync(join(source.stateDir, "pictures", picture), 30);
  fs.writeFileSync(join(source.stateDir, "scenes/night.json"), "{");
  const target = await startEmpty(t);
  const { scenes, warnings } = await target.put("/backup", await source.get("/backup"));

  assert.equal(scenes, 1);
  assert.match(warnings.join("\n"), /1 picture was already damaged.*\n.*layers.json is damaged/);
  assert.match(source.log, /the backup leaves out scenes\/night.json/);
  assert.deepEqual(await layerNames(target), ["photo", "message"]);
});

// Backups are stored data too, so this file never changes.
test("the backup of format 1 restores whole", async (t) => {
  const fixture = join(ROOT, "tests/fixtures/backup-format-1");
  const { leds, answers } = JSON.parse(fs.readFileSync(`${fixture}.json`));
  const daemon = await startEmpty(t);

  assert.deepEqual(
    (await daemon.put("/backup", fs.readFileSync(`${fixture}.tar.gz`))).warnings,
    [],
  );
  assert.equal((await shown(daemon)).toString("hex"), leds);
  for (const [path, part] of Object.entries(answers)) {
    assertHolds(await daemon.get(path), part, path);
  }
});
