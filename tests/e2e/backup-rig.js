// Signs with something to lose, and backups taken apart with the system's tar.
import assert from "node:assert/strict";
import { createCipheriv } from "node:crypto";

import { noise, run, temporaryFolder } from "../support/index.js";
import { onBus, PANEL, shown, startEmpty } from "./setup-rig.js";

export async function tar(args, input) {
  const { status, bytes, stderr } = await run("tar", args, { input });

  assert.equal(status, 0, stderr);
  return bytes;
}

/** Gives a folder with the backup's files. */
export async function unpack(t, backup) {
  const folder = temporaryFolder(t);

  await tar(["-xzf", "-", "-C", folder], backup);
  return folder;
}

export const pack = (folder, ...more) => tar(["-czf", "-", "-C", folder, ...more, "."]);

/** Bytes that do not compress, the same for each `seed`. */
export const hiss = (length, seed) =>
  createCipheriv("aes-128-ctr", Buffer.alloc(16, seed), Buffer.alloc(16)).update(
    Buffer.alloc(length),
  );

/** Has something of every kind that is stored, and a picture that stands still. */
export async function furnish(daemon, seed = 1) {
  const chips = [PANEL, { ...PANEL, name: `right${seed}`, address: "0x2B", x: 16, rotate: 180 }];

  await daemon.patch("/config", { name: `Sign ${seed}`, timezone: "Asia/Tokyo" });
  await daemon.patch("/config", { buses: onBus(chips) });
  await daemon.put(`/icons/mine${seed}`, Buffer.concat([Buffer.from("P5 4 4 255\n"), noise(16)]));
  await daemon.put("/layers/photo", noise(32 * 8 * 3, seed));
  await daemon.put(`/scenes/day${seed}`, { title: "Día ☀" });
  await daemon.put("/scenes/night", { layers: { sky: { fill: seed } } });
  await daemon.post(`/scenes/day${seed}/show`);
  await daemon.put("/playlist", { running: false, entries: [{ scene: "night", seconds: seed }] });
  await daemon.put("/schedule", { rules: [{ time: `0${seed}:00`, on: true }] });
  await daemon.put("/layers/dot?persist=true&width=2&height=2&z=3", noise(4, seed));
  await daemon.put("/show?put_up=in_front", { text: `${seed}`, icon: `mine${seed}` });
  await daemon.patch("/settings", { brightness: 90 - seed, mono: "brightest" });
  await daemon.patch("/chips/panel/settings", { current_ma: 15 - seed });
  return daemon;
}

export const startFurnished = async (t, seed, keys, options) =>
  furnish(await startEmpty(t, keys, options), seed);

/** All that a user can see of what is stored. */
export async function portrait(daemon) {
  const { name, timezone, canvas, buses, inputs } = await daemon.get("/config");
  const view = { config: { name, timezone, canvas, buses, inputs } };

  for (const path of ["settings", "scenes", "playlist", "icons", "chips/panel/settings"]) {
    view[path] = await daemon.get(`/${path}`);
  }
  view.layers = (await daemon.get("/layers")).map((layer) => [layer.name, layer.type, layer.z]);
  view.rules = (await daemon.get("/schedule")).rules;
  view.problems = (await daemon.get("/status")).storage_problems;
  view.leds = (await shown(daemon)).toString("hex");
  view.thumbnails = [];
  for (const scene of view.scenes) {
    view.thumbnails.push((await daemon.get(`/scenes/${scene.name}/thumbnail`)).toString("hex"));
  }
  return view;
}
