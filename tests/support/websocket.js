import { inspect } from "node:util";

import WebSocket from "ws";

import { atEnd } from "./cleanup.js";
import { readReply } from "./http.js";
import { DEADLINE_MS, until } from "./until.js";

class Client {
  #lastId = 0;
  /** What has arrived and was not taken yet: Buffers, and parsed JSON for text. */
  messages = [];
  /** Once it has closed: { code, reason }. */
  ending = null;

  constructor(socket) {
    /** The client of the `ws` package. */
    this.socket = socket;
    socket.on("message", (data, binary) => this.messages.push(binary ? data : JSON.parse(data)));
    socket.on("close", (code, reason) => (this.ending = { code, reason: `${reason}` }));
  }

  /** Bytes go as a binary message, text as it is, anything else as JSON. */
  send(message) {
    const asItIs = message instanceof Uint8Array || typeof message === "string";
    this.socket.send(asItIs ? message : JSON.stringify(message));
  }

  /** Takes the oldest message that `matches`, waiting for one. Others stay in the queue. */
  async next(matches, what = `${matches ?? "a message"}`) {
    const find = () => this.messages.findIndex((message) => !matches || matches(message));

    await until(() => find() >= 0 || this.ending).catch(() => {});
    const index = find();
    if (index >= 0) return this.messages.splice(index, 1)[0];

    const state = this.ending ? `closed with ${inspect(this.ending)}` : "timed out";
    const latest = inspect(this.messages.slice(-5));
    throw new Error(`the websocket ${state} before ${what}; its latest messages: ${latest}`);
  }

  /** Takes the next binary message, or the next that equals `expected`. */
  frame(expected) {
    const matches = (message) =>
      Buffer.isBuffer(message) && (!expected || message.equals(expected));
    return this.next(matches, `a frame ${expected ? inspect(expected) : ""}`);
  }

  /** Takes the next {"event": name}. */
  event(name) {
    return this.next((message) => message.event === name, `the event "${name}"`);
  }

  /** Makes a REST call, and gives its answer: { id, status, body }. */
  call(method, path, body) {
    const id = ++this.#lastId;
    this.send({ id, method, path, body });
    return this.next((message) => message.id === id, `the answer to ${method} ${path}`);
  }

  /** Waits for the connection to close, and gives { code, reason }. */
  closed() {
    return until(() => this.ending, "the websocket to close");
  }

  close() {
    this.socket.close();
    return this.closed();
  }
}

/**
 * Connects until the test ends. `options` are those of `ws`, such as `origin` and `headers`.
 * A refused upgrade throws an error that carries the reply's status, text and body.
 */
export function openWebsocket(t, url, options = {}) {
  const socket = new WebSocket(url, { handshakeTimeout: DEADLINE_MS, ...options });
  const client = new Client(socket);

  atEnd(t, () => socket.terminate());
  return new Promise((resolve, reject) => {
    socket.on("open", () => resolve(client));
    socket.on("error", reject);
    socket.on("unexpected-response", (_, response) => {
      readReply(response).then((reply) => {
        reject(Object.assign(new Error(`${url} answered ${reply.status} ${reply.text}`), reply));
      }, reject);
    });
  });
}
