// Seeded runs of calls, reloads, full disks and SIGKILL, against the model of sign-model.js.
// LEDMATRIX_MODEL_SEEDS=200 makes it a real search.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { isDeepStrictEqual } from "node:util";

import { DAEMON, reload, run, startDaemon, temporaryFolder } from "../support/index.js";
import { holdNamespaces } from "../support/namespaces.js";
import { picker } from "../support/random.js";
import {
  calls,
  fire,
  LAYER_NAMES,
  newModel,
  reloadModel,
  restarted,
  viewOf,
} from "./sign-model.js";
import { ONE_CHIP } from "./wire.js";

const SEEDS = Number(process.env.LEDMATRIX_MODEL_SEEDS ?? 6);
const STEPS = 150;
const SCENES = ["s", "u", "v"];
const GREYS = Array.from({ length: 255 }, (_, i) => i + 1);
const YES_NO = [true, false];
const DELETIONS = ["deleteScene", "deletePlaylist", "deleteSchedule"];
const RULE_TIME = "07:00";

// A zone in which it is about noon, so that the rule is due and does not come round again.
const ENV = { TZ: `TEST${new Date().getUTCHours() - 12}` };

const configWith = (grey) => ({ ...ONE_CHIP, layers: { a: { fill: grey, ...columnOf("a") } } });
const columnOf = (name) => ({ x: LAYER_NAMES.indexOf(name), width: 1, height: 1 });
const keysOf = ({ name, persist, ttl }) => ({
  ...columnOf(name),
  persist,
  ...(ttl && { ttl: 600 }),
});
const bodyOf = (layer) => ({ name: layer.name, fill: layer.grey, ...keysOf(layer) });

/** Each is [the model's call, its arguments, the request]. */
function randomCall(pick) {
  const [name, scene, flag] = [pick(LAYER_NAMES), pick(SCENES), pick(YES_NO)];
  const layerCalled = (called) => ({
    name: called,
    grey: pick(GREYS),
    persist: pick(YES_NO),
    ttl: pick([true, false, false, false]),
  });
  const layer = layerCalled(name);
  const picture = `/layers/${name}?${new URLSearchParams(keysOf(layer))}`;
  const given = LAYER_NAMES.filter(() => pick(YES_NO)).map(layerCalled);
  const scenes = [scene, pick(SCENES)].slice(0, pick([1, 2]));
  const entries = scenes.map((each) => ({ scene: each, seconds: 600 }));
  const brightness = pick([10, 20, 30, 40, 50, 60, 70]);
  const rule = pick([{ scene }, { playlist: flag }, { brightness }, { scene, brightness }]);

  return pick([
    ["putLayer", [layer], ["PUT", `/layers/${name}`, bodyOf(layer)]],
    ["putLayer", [layer], ["PUT", picture, Buffer.of(layer.grey)]],
    ["putLayer", [layer], ["PUT", picture, Buffer.of(layer.grey)]],
    ["patchLayer", [name, flag], ["PATCH", `/layers/${name}`, { persist: flag }]],
    ["deleteLayer", [name], ["DELETE", `/layers/${name}`]],
    ["clearLayers", [], ["DELETE", "/layers"]],
    ["saveScene", [scene], ["PUT", `/scenes/${scene}`]],
    ["saveScene", [scene, given], ["PUT", `/scenes/${scene}`, { layers: given.map(bodyOf) }]],
    ["deleteScene", [scene], ["DELETE", `/scenes/${scene}`]],
    ["showScene", [scene], ["POST", `/scenes/${scene}/show`]],
    ["putPlaylist", [flag, scenes], ["PUT", "/playlist", { running: flag, entries }]],
    ["runPlaylist", [flag], ["PATCH", "/playlist", { running: flag }]],
    ["deletePlaylist", [], ["DELETE", "/playlist"]],
    ["putSchedule", [rule], ["PUT", "/schedule", { rules: [{ time: RULE_TIME, ...rule }] }]],
    ["deleteSchedule", [], ["DELETE", "/schedule"]],
    ["setBrightness", [brightness], ["PATCH", "/settings", { brightness }]],
  ]);
}

/** The greys are read from the canvas, so a picture that was lost or mixed up shows. */
async function observe(daemon) {
  const paths = ["/layers", "/scenes", "/playlist", "/schedule", "/settings", "/frame?format=gray"];
  const [layers, scenes, playlist, schedule, settings, pixels] = await Promise.all(
    paths.map(daemon.get),
  );
  const actionsOf = (rule) =>
    Object.fromEntries(Object.entries(rule).filter(([key]) => !["time", "days"].includes(key)));

  return {
    layers: layers.map(({ name, x, persist, ttl }) => ({
      name,
      grey: pixels[x],
      persist,
      ttl: ttl !== null,
    })),
    scenes: Object.fromEntries(scenes.map(({ name, layer_names }) => [name, layer_names])),
    current: scenes.find((scene) => scene.current)?.name ?? null,
    playlist: { running: playlist.running, scenes: playlist.entries.map(({ scene }) => scene) },
    rule: schedule.rules.map(actionsOf)[0] ?? null,
    brightness: settings.brightness,
  };
}

/** A restart keeps the order among persistent layers, but not between them and others. */
function asRestored({ layers, ...rest }) {
  const others = layers.filter(({ persist }) => !persist);
  const byName = (a, b) => a.name.localeCompare(b.name);

  return { ...rest, own: layers.filter(({ persist }) => persist), others: others.sort(byName) };
}

/** What an answer promises to be on disk. The rest may follow a moment later. */
const promisedOf = ({ layers, scenes, current, passing, playlist, rule }) => ({
  layers: layers.filter(({ persist }) => persist),
  remembered: passing ? null : current,
  scenes,
  playlist,
  rule,
});

class Run {
  configured = 1;
  model = newModel(this.configured);
  /** The models that the disk may hold: the last that is known to be written, and later ones. */
  onDisk = [structuredClone(this.model)];
  full = false;
  history = [];

  constructor(t, seed, tally) {
    Object.assign(this, { t, pick: picker(seed), tally, stateDir: temporaryFolder(t) });
  }

  /** The state folder is a small file system that outlasts the daemons. */
  async mount() {
    const pid = await holdNamespaces(this.t, ["unshare", "--map-root-user", "--mount"]);
    const enter = [`--target=${pid}`, "--user", "--mount", "--preserve-credentials"];
    const mount = ["mount", "-t", "tmpfs", "-o", "size=256k", "tmpfs", this.stateDir];

    assert.equal((await run("nsenter", [...enter, ...mount])).status, 0);
    this.command = ["nsenter", ...enter, DAEMON];
    this.disk = join(`/proc/${pid}/root`, this.stateDir);
  }

  async start() {
    const { t, stateDir, command, configured } = this;

    this.daemon = await startDaemon(t, {
      config: configWith(configured),
      stateDir,
      command,
      env: ENV,
    });
    // This waits its turn behind a rule that was missed, and changes nothing.
    assert.equal((await this.daemon.request("DELETE", "/layers/none")).status, 404);
  }

  mayBeOnDisk(model = this.model) {
    this.onDisk.push(structuredClone(model));
  }

  /** Deleting goes to the disk alone. Any other write takes along all that came before. */
  acknowledge(next, name, args) {
    if (DELETIONS.includes(name)) {
      const stopped = this.model.playlist.running && !next.playlist.running && next.current;

      if (stopped) this.onDisk = [];
      for (const old of this.onDisk) calls[name](old, ...args);
    } else if (
      name === "putSchedule" ||
      !isDeepStrictEqual(promisedOf(next), promisedOf(this.model))
    ) {
      this.onDisk = [];
    }
    this.model = next;
    this.mayBeOnDisk();
    if (name !== "putSchedule") return;
    fire(this.model);
    this.mayBeOnDisk();
  }

  /** A call that a kill left unanswered has reached the disk whole, or not at all. */
  cutOff(next, name, args) {
    for (const old of DELETIONS.includes(name) ? structuredClone(this.onDisk) : []) {
      calls[name](old, ...args);
      this.mayBeOnDisk(old);
    }
    this.mayBeOnDisk(next);
    this.tally.cutOff++;
  }

  async call({ killed = false } = {}) {
    const [name, args, request] = randomCall(this.pick);
    const next = structuredClone(this.model);
    const owed = calls[name](next, ...structuredClone(args));

    this.history.push(`${name} ${JSON.stringify(args)}${killed ? " with a kill" : ""}`);
    const reply = await this.daemon.request(...request).catch((error) => {
      if (!killed) throw error;
    });
    if (!reply) {
      this.cutOff(next, name, args);
    } else if (reply.status === 507 && this.full && owed < 300) {
      this.tally.refused++;
    } else {
      assert.equal(reply.status, owed, reply.text);
      if (owed < 300) this.acknowledge(next, name, args);
    }
  }

  async reload() {
    const grey = this.pick([1, 2, "no colour"]);
    const valid = typeof grey === "number";

    this.history.push(`reload ${grey}`);
    assert.equal((await reload(this.daemon, configWith(grey))).status, valid ? 0 : 78);
    if (!valid) return;
    reloadModel(this.model, (this.configured = grey));
    this.mayBeOnDisk();
  }

  toggleDisk() {
    const filler = join(this.disk, "filler");

    this.full = !this.full;
    this.history.push(this.full ? "fill the disk" : "free the disk");
    if (this.full) assert.throws(() => fs.writeFileSync(filler, Buffer.alloc(1 << 20)), /ENOSPC/);
    else fs.rmSync(filler);
  }

  async stop() {
    this.history.push("stop");
    await this.daemon.stop();
    if (!this.full) this.onDisk = [structuredClone(this.model)];
    await this.restart();
  }

  /** Kills the daemon as a call touches the disk, or else when it has been answered. */
  async kill() {
    let events = this.pick([1, 2, 3, 5]);
    const watcher = fs.watch(this.disk, () => --events || this.daemon.process.kill("SIGKILL"));

    await this.call({ killed: true }).finally(() => watcher.close());
    await this.daemon.kill("SIGKILL");
    await this.restart();
  }

  async restart() {
    await this.start();
    const seen = await observe(this.daemon);
    const outcomes = this.onDisk.map((stored) => {
      const model = restarted(stored, this.configured);

      if (!model.fired) fire(model);
      return { stored, model, view: asRestored(viewOf(model)) };
    });
    const matches = outcomes.filter(({ view }) => isDeepStrictEqual(view, asRestored(seen)));

    assert.deepEqual(asRestored(seen), (matches[0] ?? outcomes.at(-1)).view);
    assert.doesNotMatch(this.daemon.log, /damaged|cannot be shown|lost/);
    const { model } = matches.at(-1);
    model.layers = seen.layers.map(({ name }) => model.layers.find((layer) => layer.name === name));
    this.model = model;
    this.onDisk = matches.map(({ stored }) => stored);
    this.mayBeOnDisk();
    this.tally.restarts++;
  }

  async step() {
    const steps = [...Array(24).fill("call"), "kill", "kill", "kill", "stop", "reload", "reload"];

    await this[this.pick([...steps, ...Array(this.full ? 4 : 1).fill("toggleDisk")])]();
    assert.deepEqual(await observe(this.daemon), viewOf(this.model));
  }
}

test("the API, the disk and a restart agree with what was acknowledged", async (t) => {
  const tally = { restarts: 0, refused: 0, cutOff: 0 };

  for (let seed = 1; seed <= SEEDS; seed++) {
    await t.test(`seed ${seed}`, async (t) => {
      const walk = new Run(t, seed, tally);

      await walk.mount();
      await walk.start();
      try {
        for (let i = 0; i < STEPS; i++) await walk.step();
      } catch (error) {
        t.diagnostic(`the last steps:\n${walk.history.slice(-25).join("\n")}`);
        throw error;
      }
    });
  }
  t.diagnostic(JSON.stringify(tally));
  assert.ok(tally.restarts > 0 && tally.refused > 0);
});
