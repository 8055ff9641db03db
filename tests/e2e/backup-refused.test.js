// Backups that must not be restored.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gunzipSync, gzipSync } from "node:zlib";

import { assertProblem, temporaryFolder } from "../support/index.js";
import { hiss, pack, portrait, startFurnished, tar, unpack } from "./backup-rig.js";
import { filesIn, reboot } from "./setup-rig.js";
import { connect, MIB } from "./wire.js";

/** A sign with all its writes behind it, and a check that a body is refused and changes nothing. */
async function startGuarded(t) {
  const stateDir = join(temporaryFolder(t), "state");
  const first = await startFurnished(t, 2, {}, { stateDir });

  await first.stop();
  const daemon = await reboot(t, first);
  const state = async () => [await portrait(daemon), filesIn(join(stateDir, ".."))];
  const before = await state();
  const backup = await (await startFurnished(t, 1)).get("/backup");

  async function refuses(body, status, detail) {
    assertProblem(await daemon.request("PUT", "/backup", await body), status, detail);
    assert.deepEqual(await state(), before, `${detail}`);
  }

  /** The backup, after `change` has been at its files. */
  async function edited(change, ...tarWords) {
    const folder = await unpack(t, backup);

    change((name) => join(folder, name));
    return pack(folder, ...tarWords);
  }
  return { daemon, backup, refuses, edited };
}

function rewrite(path, change) {
  fs.writeFileSync(path, JSON.stringify(change(JSON.parse(fs.readFileSync(path)))));
}

test("one that is cut off, or has a wrong byte", async (t) => {
  const { daemon, backup, refuses } = await startGuarded(t);
  const plain = gunzipSync(backup);

  for (const length of [2, 20, backup.length >> 1, backup.length - 9, backup.length - 1]) {
    await refuses(backup.subarray(0, length), 400, /^the backup: .*cut off/);
  }
  // Even between two files.
  for (let length = 512; length < plain.length; length += 512) {
    assertProblem(await daemon.request("PUT", "/backup", plain.subarray(0, length)), 400, /cut/);
  }
  for (let at = 10; at < backup.length; at += 97) {
    const flipped = Buffer.from(backup);

    flipped[at] ^= 0x55;
    assertProblem(await daemon.request("PUT", "/backup", flipped), 400, /^the backup: /);
  }
  await refuses(Buffer.concat([backup, hiss(MIB, 1)]), 400, /something else follows its end/);
  await refuses(Buffer.concat([backup, backup]), 400, /something else follows its end/);
});

test("one that is foreign, or from a later version", async (t) => {
  const { refuses, edited } = await startGuarded(t);

  await refuses("", 400, /the body is empty/);
  for (const body of ["Hello", { presets: [] }, hiss(1000, 1), hiss(2 * MIB, 1)]) {
    await refuses(body, 400, /no backup of ledmatrixd/);
  }
  for (const body of [Buffer.from("{}"), hiss(1000, 1), Buffer.alloc(2 * MIB)]) {
    await refuses(gzipSync(body), 400, /no backup of ledmatrixd/);
  }
  await refuses(
    edited((at) => fs.rmSync(at("backup.json"))),
    400,
    /has no backup.json/,
  );
  await refuses(
    edited((at) => rewrite(at("backup.json"), (keys) => ({ ...keys, format: 2 }))),
    400,
    /format 2, from a newer ledmatrixd/,
  );
});

test("one with a name that is not its own to write", async (t) => {
  const { refuses, edited } = await startGuarded(t);
  const outside = temporaryFolder(t);

  for (const name of [
    "../escaped.json",
    `${outside}/escaped.json`,
    "scenes/../../escaped.json",
    "scenes/.hidden.json",
    "scenes/a/b.json",
    "pictures/../../escaped",
    "token",
    "setup.json",
    "journal.json",
    "last-run.json",
  ]) {
    const renamed = edited(() => {}, "-P", `--transform=s|^./scenes/night.json|${name}|`);
    await refuses(renamed, 400, new RegExp(`it has "${name}", which is no part`));
  }
  await refuses(
    edited((at) => fs.symlinkSync(outside, at("scenes/link.json"))),
    400,
    /"scenes\/link.json" is a link/,
  );
  await refuses(
    edited((at) =>
      rewrite(at("icons.json"), (keys) => ({
        ...keys,
        icons: [{ name: "a", picture: "../token" }],
      })),
    ),
    400,
    /icons.json names the picture "..\/token", which is missing/,
  );
  assert.deepEqual(filesIn(outside), {});
});

test("one whose parts are wrong", async (t) => {
  const { daemon, refuses, edited } = await startGuarded(t);
  const anyPicture = (at) => at(`pictures/${fs.readdirSync(at("pictures"))[0]}`);
  const withConfig = (config) => (at) =>
    rewrite(at("backup.json"), (keys) => ({ ...keys, config }));
  const inUse = { opc: { listen: `127.0.0.1:${daemon.port}` } };
  const { picture: own } = await daemon.get("/layers/dot");
  const borrowName = (at) => {
    fs.copyFileSync(anyPicture(at), at(`pictures/${own}`));
    rewrite(at("icons.json"), (keys) => ({ ...keys, icons: [{ name: "a", picture: own }] }));
  };

  for (const [change, status, detail] of [
    [(at) => fs.writeFileSync(at("scenes/night.json"), "{"), 400, /night.json: invalid JSON/],
    [
      (at) => rewrite(at("playlist.json"), (keys) => ({ ...keys, entries: 3 })),
      400,
      /playlist.json/,
    ],
    [(at) => fs.truncateSync(anyPicture(at), 40), 400, /pictures\/\w+: the picture is damaged/],
    [(at) => fs.rmSync(anyPicture(at)), 400, /names the picture "\w+", which is missing/],
    [withConfig({ buses: [{}] }), 400, /buses\[0\].device.*config=false/],
    [withConfig({ inputs: inUse }), 503, /in use.*config=false/],
    [borrowName, 409, /another picture of that name/],
  ]) {
    await refuses(edited(change), status, detail);
  }
});

test("one that is too large", async (t) => {
  const { daemon, refuses, edited } = await startGuarded(t);
  const wire = await connect(t, daemon);
  const manyScenes = (at) => {
    for (let i = 0; i < 255; i++) fs.copyFileSync(at("scenes/night.json"), at(`scenes/${i}.json`));
  };
  const manyValues = (keys) => ({ ...keys, layers: Array(100_000).fill({}) });

  assertProblem(
    await wire.ask("PUT", "/api/v1/backup", { "Content-Length": 2 ** 33 + 1 }),
    413,
    /the backup is over the limit of 8 GiB/,
  );
  for (const [change, detail] of [
    [(at) => fs.truncateSync(at("layers.json"), 9 * MIB), /layers.json: .*the limit is 8 MiB/],
    [(at) => rewrite(at("layers.json"), manyValues), /layers.json: .*too many values/],
    [manyScenes, /the limit is 256 scenes/],
  ]) {
    await refuses(edited(change), 413, detail);
  }

  // Only its header, which says 8 GiB less a byte.
  const folder = temporaryFolder(t);
  fs.writeFileSync(join(folder, "backup.json"), "");
  const header = (await tar(["-cf", "-", "-C", folder, "backup.json"])).subarray(0, 512);
  header.write("77777777777", 124);
  header
    .fill(" ", 148, 156)
    .write(`${header.reduce((sum, byte) => sum + byte).toString(8)}\0`, 148);
  await refuses(header, 413, /unpacks to over the limit of 8 GiB/);
});
