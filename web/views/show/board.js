/** @import { App, Json, Layer } from "../../lib/types.js" */
import { problemLine, toggle } from "../../lib/controls.js";

export const BASE = "page";
export const TOP = "page-top";
/** Shows a stroke until it is stored. */
export const STROKE = "page-stroke";
/** Each write goes to an SD card, so typing and dragging have to pause first. */
export const PAUSE_MS = 400;

/** A sign may have stored these as ordinary layers, from before it had /show. */
const OLDER_NAMES = [BASE, TOP, "page-back"];

/**
 * A layer's or a notification's content, in a few words.
 * @param {Json} content
 */
export const about = ({ type, ...keys }) =>
  /^(graph|gauge)$/.test(type)
    ? `${type} of ${keys[type]}`
    : `${(keys.text === "" ? keys.icon : null) ?? keys.text ?? keys.template ?? keys.effect ?? type.replace("pixels", "drawing")}`;

/** The messages that this view puts up, and the one queue in which they are written. */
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

  /** Whatever is up, whoever put it there, bottom first. */
  get messages() {
    const inScene = this.sign.state.scenes.find(({ current }) => current)?.layer_names ?? [];

    return this.layers.filter(
      ({ name, put_up, persist }) =>
        put_up || (persist && OLDER_NAMES.includes(name) && !inScene.includes(name)),
    );
  }

  /** @param {string} type */
  showing = (type) =>
    this.messages.filter((l) => [BASE, TOP].includes(l.name) && l.type === type && l.visible).pop();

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

  /** Takes down all but what this view has on top of something else. */
  async takeDown() {
    const names = this.messages.map(({ name }) => name);
    const beneathTop = names.includes(TOP) ? names.filter((name) => name !== TOP) : [];

    if (beneathTop.length) return this.remove(...beneathTop);
    await this.remove(...this.messages.filter((l) => !l.put_up).map(({ name }) => name));
    await this.sign.call("DELETE", "/show");
  }

  /**
   * Where and how the message that `keys` change was laid under Layers. What is as usual is left
   * out, so that a message which fills the canvas still does when that grows.
   * @param {Json} keys
   */
  #placing(keys) {
    // A drawing has none: it is read back from the canvas, where it already is in its place.
    const type = keys.fit ? "image" : ["text", "clock", "effect"].find((key) => key in keys);
    const old = this.messages.filter((l) => [BASE, TOP].includes(l.name) && l.type === type).pop();
    const { width, height } = this.sign.state.status.canvas;
    const usual = Object.entries({ x: 0, y: 0, width, height, opacity: 1, blend: "normal" });

    return Object.fromEntries(
      usual.flatMap(([key, value]) => (old && old[key] !== value ? [[key, old[key]]] : [])),
    );
  }

  /**
   * Puts something up, in the place of the last of its type.
   * What is on top stays over an effect or an image.
   * @param {Json} keys
   * @param {boolean} onTop
   * @param {BodyInit} [bytes]
   * @returns {Promise<Layer>}
   */
  async put(keys, onTop, bytes) {
    const old = this.messages.find(({ name }) => name === BASE);
    const keepsTop = (keys.effect || keys.fit) && this.messages.some(({ name }) => name === TOP);
    const put_up = onTop ? "in_front" : keepsTop ? "behind" : "alone";
    /** @type {Json} */
    const all = {
      ...this.#placing(keys),
      ...keys,
      layer: onTop ? TOP : BASE,
      put_up,
      persist: true,
    };
    const layer = bytes
      ? await (await this.sign.request("PUT", `/show?${new URLSearchParams(all)}`, bytes)).json()
      : await this.sign.call("PUT", "/show", all);

    if (!onTop && layer.type !== old?.type) this.#replaced = old;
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
        this.layers = await this.sign.call("GET", "/layers");
        if (this.#replaced?.effect) await this.put(this.#replaced, false);
        else if (this.messages.some(({ name }) => name === BASE)) await this.remove(BASE);
      }),
    );

    this.watch(type, (layer) => layer && (input.checked = layer.name === TOP));
    return { input, elements: [element, problem.element] };
  }
}
