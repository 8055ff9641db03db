/** @import { App, Json, Layer } from "../../lib/types.js" */
import { problemLine, toggle } from "../../lib/controls.js";

export const BASE = "page";
export const TOP = "page-top";
/** Black behind an image, which cannot have a background of its own. */
export const BACK = "page-back";
/** Shows a stroke until it is stored. */
export const STROKE = "page-stroke";
/** Their order among themselves. */
export const RANK = { [BACK]: 1, [BASE]: 2, [TOP]: 3 };
export const STREAM_Z = 100;
/** Each write goes to an SD card, so typing and dragging have to pause first. */
export const PAUSE_MS = 400;

/** The layers that this view puts up, and the one queue in which they are written. */
export class Board {
  /** @type {Layer[]} */
  layers = [];
  /** @type {Layer | undefined} */
  #replaced;
  /** @type {(() => void)[]} */
  #watchers = [];
  #queue = Promise.resolve();
  #writes = 0;
  #timer = 0;

  /** @param {App["sign"]} sign */
  constructor(sign) {
    this.sign = sign;
    sign.on("layers", (layers) => this.#report(layers));
  }

  /** @param {Layer[]} layers */
  #report(layers) {
    this.layers = layers;
    if (!this.#writes && !this.#timer) for (const watcher of this.#watchers) watcher();
  }

  /** @param {string} type */
  showing = (type) =>
    this.layers.filter((l) => l.name in RANK && l.type === type && l.visible).pop();

  /**
   * Tells of changes to the layer of a type, but not while the user is ahead of the daemon.
   * @param {string} type
   * @param {(layer?: Layer) => void} listener
   */
  watch(type, listener) {
    let told = "";
    const watcher = () => {
      const now = JSON.stringify({ ...this.showing(type), fps: 0 });
      if (now !== told) listener(this.showing(type));
      told = now;
    };

    this.#watchers.push(watcher);
    watcher();
  }

  /** A line for errors, whose `write` queues an action in place of any that is still pausing. */
  writer() {
    const { element, attempt } = problemLine();
    const write = (/** @type {() => Promise<unknown>} */ action, pauseMs = 0) => {
      clearTimeout(this.#timer);
      this.#timer = pauseMs && window.setTimeout(() => write(action), pauseMs);
      if (pauseMs) return this.#queue;

      this.#writes++;
      return (this.#queue = this.#queue.then(async () => {
        await attempt(action);
        const layers = await this.sign.call("GET", "/layers").catch(() => this.layers);
        this.#writes--;
        this.#report(layers);
      }));
    };
    return { element, write };
  }

  /**
   * Fetches a list on each connection, since the daemon may be another.
   * @param {string} path
   * @param {(list: any[]) => void} use
   */
  load(path, use) {
    this.sign.on("link", ({ state }) => {
      if (state === "live") this.sign.call("GET", path).then(use, () => {});
    });
  }

  /** @param {string[]} names */
  async remove(...names) {
    for (const { name } of this.layers.filter((layer) => names.includes(layer.name))) {
      await this.sign.call("DELETE", `/layers/${name}`);
    }
  }

  /**
   * Above what is there, but no higher: a notification that comes later at z 0 should show.
   * @param {keyof RANK} name
   */
  #zOf(name) {
    const below = this.layers.filter((l) => !(l.name in RANK) && !l.ttl && l.z < STREAM_Z);
    return Math.min(Math.max(-4, ...below.map(({ z }) => z)), STREAM_Z - 4) + RANK[name];
  }

  /**
   * @param {keyof RANK} name
   * @param {Json} keys
   * @param {BodyInit} [bytes]
   * @returns {Promise<Layer>}
   */
  async #store(name, keys, bytes) {
    /** @type {Json} */
    const all = { ...keys, z: this.#zOf(name), persist: true };
    const path = `/layers/${name}`;

    if (!bytes) return this.sign.call("PUT", path, all);
    return (await this.sign.request("PUT", `${path}?${new URLSearchParams(all)}`, bytes)).json();
  }

  /**
   * Puts something up for good. What is on top stays over an effect or an image.
   * @param {Json} keys
   * @param {boolean} onTop
   * @param {BodyInit} [bytes]
   */
  async put(keys, onTop, bytes) {
    const { running, entries, current } = this.sign.state.playlist;
    const old = this.layers.find(({ name }) => name === BASE);

    // Showing the playlist's scene stops it too, and keeps the scene for after a restart.
    if (running && onTop) await this.sign.call("POST", `/scenes/${entries[current].scene}/show`);
    else if (running) await this.sign.call("PATCH", "/playlist", { running: false });

    const layer = await this.#store(onTop ? TOP : BASE, keys, bytes);
    if (onTop) return layer;
    if (layer.type !== old?.type) this.#replaced = old;
    await (layer.type === "image" ? this.#store(BACK, { fill: 0 }) : this.remove(BACK));
    if (layer.type !== "image" && layer.type !== "effect") await this.remove(TOP);
    else if (this.layers.some(({ name, z }) => name === TOP && z <= layer.z)) {
      await this.sign.call("PATCH", `/layers/${TOP}`, { z: this.#zOf(TOP) });
    }
    return layer;
  }

  /**
   * Flipping it moves what is showing, and brings back an effect that it had replaced.
   * @param {string} type
   * @param {() => Promise<unknown>} putAgain
   */
  topSwitch(type, putAgain) {
    const problem = this.writer();
    const { input, element } = toggle("On top of what is there", (onTop) =>
      problem.write(async () => {
        const from = this.showing(type)?.name;

        if (from) await putAgain();
        if (!onTop || from !== BASE) return;
        await (this.#replaced?.effect ? this.#store(BASE, this.#replaced) : this.remove(BASE));
      }),
    );

    this.watch(type, (layer) => layer && (input.checked = layer.name === TOP));
    return { input, elements: [element, problem.element] };
  }
}
