/** @import { Chip, Json, State } from "./types.js" */

const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 4000;
const QUIET_MS = 5000;
const FETCHED = ["status", "settings", "layers", "scenes", "playlist", "schedule", "notifications"];

/** @typedef {{state: "connecting" | "live" | "lost" | "locked", detail: string}} Link */
/** @typedef {State & {link: Link, frame: Uint8Array}} Topics */

/** The daemon as the page sees it: its state, kept in step over a websocket that comes back. */
export class Sign {
  /** Whole once the link has been live. `frame` is each LED's undimmed light, as raw RGB. */
  state = /** @type {Topics} */ ({});
  #token = "";
  #retryMs = FIRST_RETRY_MS;
  #lastId = 0;
  #heard = true;
  /** @type {WebSocket | undefined} */
  #socket;
  /** @type {Map<number, (answer: Json) => void>} */
  #calls = new Map();
  #events = new EventTarget();

  constructor() {
    // A connection that dies without a word, as Wi-Fi's do, only shows when it is used.
    setInterval(() => {
      if (!this.#socket) return;
      if (!this.#heard) return this.#lose("");
      this.#heard = false;
      this.call("GET", "/settings").catch(() => {});
    }, QUIET_MS);
  }

  /**
   * Calls `listener` with a part of the state: now, and whenever it changes, `until` that ends.
   * @template {keyof Topics} K
   * @param {K} topic
   * @param {(value: Topics[K]) => unknown} listener
   * @param {AbortSignal} [until]
   */
  on(topic, listener, until) {
    this.#events.addEventListener(topic, () => listener(this.state[topic]), { signal: until });
    if (this.state[topic]) listener(this.state[topic]);
  }

  /** Fetches a topic now. @param {string} topic */
  async refresh(topic) {
    this.#set(topic, await this.call("GET", `/${topic}`));
  }

  /**
   * Fetches a topic every second, for counters, which raise no events.
   * @param {"status" | "layers" | "playlist" | "schedule"} topic
   * @param {AbortSignal} until
   */
  poll(topic, until) {
    const fetchIt = () => document.hidden || this.refresh(topic).catch(() => {});
    const timer = setInterval(fetchIt, 1000);

    until.addEventListener("abort", () => clearInterval(timer));
    fetchIt();
  }

  /**
   * Makes a REST call over the websocket, in order. A refusal's `detail` is the error's message.
   * @param {string} method
   * @param {string} path below /api/v1
   * @param {Json} [body]
   * @returns {Promise<any>}
   */
  call(method, path, body) {
    return new Promise((resolve, reject) => {
      if (this.#socket?.readyState !== WebSocket.OPEN) throw new Error("There is no connection.");

      const id = ++this.#lastId;
      this.#calls.set(id, (answer) =>
        answer.status < 300 ? resolve(answer.body) : reject(new Error(answer.body.detail)),
      );
      this.#socket.send(JSON.stringify({ id, method, path, body }));
    });
  }

  /**
   * The same over HTTP, for bytes either way. A refusal's status is the error's `cause`.
   * @param {string} method
   * @param {string} path
   * @param {BodyInit} [body]
   */
  async request(method, path, body) {
    const response = await this.#send(path, { method, body }).catch(() => {
      throw new Error("There is no connection.");
    });

    if (response.ok) return response;
    const problem = await response.json().catch(() => ({}));
    throw new Error(problem.detail ?? `The server answered ${response.status}.`, {
      cause: response.status,
    });
  }

  /**
   * Opens a websocket of its own, as for a stream of frames.
   * @param {Record<string, string>} query
   */
  openSocket(query) {
    const url = new URL(`api/v1/ws?${new URLSearchParams(query)}`, location.href);

    url.protocol = url.protocol.replace("http", "ws");
    if (this.#token) url.searchParams.set("token", this.#token);
    return Object.assign(new WebSocket(url), { binaryType: "arraybuffer" });
  }

  /** Asks over HTTP first, because a browser does not tell why a websocket was refused. */
  async connect(token = this.#token) {
    // A header cannot carry any other character, and so no token has one.
    this.#token = token.replace(/[^!-~]/g, "?");
    try {
      const response = await this.#send("/status", { signal: AbortSignal.timeout(QUIET_MS) });
      const { detail } = await response.json();

      if (response.ok) this.#open();
      else if (response.status === 401) this.#set("link", { state: "locked", detail });
      else this.#lose(detail);
    } catch {
      this.#lose("");
    }
  }

  /**
   * @param {string} path
   * @param {RequestInit} options
   */
  #send(path, options) {
    const headers = new Headers(this.#token ? { Authorization: `Bearer ${this.#token}` } : {});
    return fetch(`api/v1${path}`, { ...options, headers });
  }

  /**
   * @param {string} topic
   * @param {any} value
   */
  #set(topic, value) {
    if (topic === "status") this.state.chips = value.chips;
    Object.assign(this.state, { [topic]: value });
    this.#events.dispatchEvent(new Event(topic));
    if (topic === "status") this.#events.dispatchEvent(new Event("chips"));
  }

  #open() {
    const socket = (this.#socket = this.openSocket({ watch: "undimmed,events" }));

    this.#heard = true;
    socket.onmessage = ({ data }) => this.#receive(data);
    socket.onclose = () => this.#lose("");
    socket.onopen = () =>
      Promise.all(FETCHED.map((topic) => this.refresh(topic))).then(
        () => {
          this.#retryMs = FIRST_RETRY_MS;
          this.#set("link", { state: "live", detail: "" });
        },
        () => {},
      );
  }

  /** @param {ArrayBuffer | string} data */
  #receive(data) {
    this.#heard = true;
    if (typeof data !== "string") return this.#set("frame", new Uint8Array(data));

    const message = JSON.parse(data);
    const { event, chip } = message;
    const replace = (/** @type {Chip} */ old) => (old.name === chip.name ? chip : old);

    if (FETCHED.includes(event)) this.#set(event, message[event]);
    else if (chip && this.state.chips) this.#set("chips", this.state.chips.map(replace));
    this.#calls.get(message.id)?.(message);
    this.#calls.delete(message.id);
  }

  /** @param {string} detail */
  #lose(detail) {
    if (this.#socket) Object.assign(this.#socket, { onclose: null, onmessage: null }).close();
    this.#socket = undefined;
    for (const settle of this.#calls.values()) {
      settle({ status: 503, body: { detail: "The connection was lost." } });
    }
    this.#calls.clear();
    this.#set("link", { state: "lost", detail });
    setTimeout(() => this.connect(), this.#retryMs);
    this.#retryMs = Math.min(this.#retryMs * 2, LAST_RETRY_MS);
  }
}
