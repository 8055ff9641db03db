// Backups that are larger than a body may be, and what can happen while one is under way.
import assert from "node:assert/strict";
import { once } from "node:events";
import * as fs from "node:fs";
import http from "node:http";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { test } from "node:test";

import { assertProblem, DAEMON, eventually, temporaryFolder, until } from "../support/index.js";
import { hiss, portrait, startFurnished, unpack } from "./backup-rig.js";
import { dotGif } from "./samples.js";
import { filesIn, reboot, startEmpty } from "./setup-rig.js";
import { connect, head, memoryOf, MIB, RELEASE_DAEMON } from "./wire.js";

const SIDE = "width=256&height=256";
const picturesOf = (folder) => filesIn(join(folder, "pictures"));

/** Adds scenes of 7 MiB each that do not compress. */
async function addPhotos(daemon, scenes) {
  for (let scene = 0; scene < scenes; scene++) {
    for (let i = 0; i < 28; i++) {
      await daemon.put(`/layers/${i}?${SIDE}&visible=false`, hiss(MIB / 4, 28 * scene + i));
    }
    await daemon.put(`/scenes/photos${scene}`);
  }
  await daemon.post("/scenes/night/show");
  return daemon;
}

/** Gives the reply with its body unread, so that the daemon has to wait. */
async function beginDownload(daemon) {
  const [response] = await once(http.get(`${daemon.api}/backup`, { agent: false }), "response");
  return response.on("error", () => {});
}

test("more than a body and than the memory goes out and comes back, in little memory", async (t) => {
  const release = { command: RELEASE_DAEMON };
  const filled = await addPhotos(await startFurnished(t, 1, {}, release), 3);

  for (let i = 0; i < 7; i++) {
    await filled.put(`/layers/film?${SIDE}`, dotGif(256, 256, 60, [i, i]));
    await filled.put(`/scenes/film${i}`);
    await filled.delete("/layers/film");
  }
  await filled.stop();

  const source = await reboot(t, filled, release);
  const target = await startEmpty(t, {}, release);
  const backup = await source.get("/backup");
  const pictures = picturesOf(source.stateDir);

  assert.ok(backup.length > 20 * MIB);
  assert.ok(Object.values(pictures).reduce((sum, { length }) => sum + length, 0) > 120 * MIB);
  assertProblem(await (await source.websocket()).call("GET", "/backup"), 413, /over HTTP/);
  assert.equal((await target.put("/backup", backup)).scenes, 12);
  for (const daemon of [source, target]) assert.ok(memoryOf(daemon, "VmHWM") < 56 * MIB);
  assert.ok(
    Object.entries(picturesOf(target.stateDir)).every(([id, bytes]) => pictures[id].equals(bytes)),
  );
  assert.deepEqual(await portrait(target), await portrait(source));
});

test("a download has the sign as it was when that began, and holds up no change", async (t) => {
  const daemon = await addPhotos(await startFurnished(t), 3);
  const before = Object.keys(picturesOf(daemon.stateDir));
  const downloads = [await beginDownload(daemon), await beginDownload(daemon)];

  assertProblem(await daemon.request("GET", "/backup"), 503, /2 backups are being downloaded/);
  for (let i = 0; i < 3; i++) await daemon.delete(`/scenes/photos${i}`);
  downloads[1].destroy();

  const pictures = picturesOf(await unpack(t, await buffer(downloads[0])));
  assert.deepEqual(Object.keys(pictures), before);
  assert.ok(Object.values(pictures).every(({ length }) => length > 0));

  // The first write after both have ended makes the room.
  await eventually(async () => {
    await daemon.put("/scenes/later");
    assert.ok(Object.keys(picturesOf(daemon.stateDir)).length < 10);
  });
});

test("a stop, a kill or a client that leaves, half way, costs nothing", async (t) => {
  const source = await addPhotos(await startFurnished(t, 1), 2);
  const backup = await source.get("/backup");
  const restored = await portrait(source);
  const download = await beginDownload(source);

  await source.stop();
  await assert.rejects(buffer(download), /aborted/);

  let daemon = await startFurnished(t, 2);
  await daemon.stop();
  daemon = await reboot(t, daemon);
  const [before, files] = [await portrait(daemon), filesIn(daemon.stateDir)];
  const beginUpload = async (length) => {
    const wire = await connect(t, daemon);

    await wire.send(head("PUT", "/api/v1/backup", { "Content-Length": backup.length }));
    await wire.send(backup.subarray(0, length));
    return wire;
  };
  const spools = () =>
    fs.readdirSync(`/proc/${daemon.pid}/fd`).filter((fd) => {
      try {
        return /upload.*deleted/.test(fs.readlinkSync(`/proc/${daemon.pid}/fd/${fd}`));
      } catch {
        return false;
      }
    });

  const wire = await beginUpload(2 * MIB);
  await until(() => spools().length === 1);
  wire.socket.destroy();
  await until(() => spools().length === 0);

  await beginUpload(2 * MIB);
  await daemon.stop();
  assert.deepEqual(filesIn(daemon.stateDir), files);

  daemon = await reboot(t, daemon);
  const watcher = fs.watch(join(daemon.stateDir, "pictures"));
  await Promise.all([once(watcher, "change"), beginUpload(backup.length)]);
  watcher.close();
  daemon = await reboot(t, daemon);
  const after = await portrait(daemon);
  assert.deepEqual(after, after.config.name === "Sign 1" ? restored : before);
  assert.ok(!Object.keys(filesIn(daemon.stateDir)).some((name) => name.includes("draft")));
});

test("settings and frames that come during a restore do no harm", async (t) => {
  const source = await addPhotos(await startFurnished(t, 1), 1);
  const daemon = await startFurnished(t, 2);
  let reply;

  daemon.request("PUT", "/backup", await source.get("/backup")).then((done) => (reply = done));
  for (let i = 0; !reply; i++) await daemon.patch("/settings", { transition_ms: i % 2 });
  assert.equal(reply.status, 200, reply.text);
  await daemon.patch("/settings", { transition_ms: 0 });
  await daemon.stop();
  assert.deepEqual(await portrait(await reboot(t, daemon)), await portrait(source));
});

test("a disk too small for the upload, or for its pictures, keeps what it had", async (t) => {
  const backup = await (await addPhotos(await startFurnished(t, 1), 1)).get("/backup");

  for (const size of ["2m", "10m"]) {
    const stateDir = temporaryFolder(t);
    const script = `mount -t tmpfs -o size=${size} tmpfs "$0" && exec "$@"`;
    const command = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, stateDir, DAEMON];
    const daemon = await startFurnished(t, 2, {}, { stateDir, command });
    const inside = `/proc/${daemon.pid}/root${stateDir}`;
    const stored = () => ["pictures", "scenes"].map((name) => filesIn(join(inside, name)));
    const [before, files] = [await portrait(daemon), stored()];

    assertProblem(await daemon.request("PUT", "/backup", backup), 507, /No space left/);
    assert.deepEqual(stored(), files);
    assert.deepEqual({ ...(await portrait(daemon)), problems: [] }, before);
  }
});
