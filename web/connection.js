/**
 * @typedef {{on: boolean, brightness: number}} Settings
 * @typedef {{name?: string, simulated?: boolean, canvas: {width: number, height: number}}} Status
 *
 * @typedef {object} Listener
 * @property {(status: Status) => void} opened before any frame, and again after each reconnection
 * @property {(frame: Uint8Array) => void} frame
 * @property {(settings: Settings) => void} settings
 * @property {(detail: string) => void} lost another attempt follows
 * @property {(detail: string) => void} needsToken no attempt follows until connect()
 */

const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 4000;
const STATUS_TIMEOUT_MS = 10_000;

/** The websocket to the daemon, which comes back by itself when it is lost. */
export class Connection {
  #listener;
  #token = "";
  #retryMs = FIRST_RETRY_MS;
  #lastId = 0;
  /** @type {WebSocket | undefined} */
  #socket;
  /** @type {Map<number, {resolve: (body: any) => void, reject: (error: Error) => void}>} */
  #calls = new Map();

  /** @param {Listener} listener */
  constructor(listener) {
    this.#listener = listener;
  }

  /** Asks over HTTP first, because a browser does not tell why a websocket was refused. */
  async connect(token = this.#token) {
    this.#token = token;
    try {
      const response = await fetch("api/v1/status", {
        headers: token ? { Authorization: `Bearer ${encodeURIComponent(token)}` } : {},
        signal: AbortSignal.timeout(STATUS_TIMEOUT_MS),
      });
      const body = await response.json();

      if (response.ok) this.#open(body);
      else if (response.status === 401) this.#listener.needsToken(body.detail);
      else this.#retry(body.detail);
    } catch {
      this.#retry("");
    }
  }

  /**
   * Makes a REST call, and gives the answer's body. A refusal's `detail` is the error's message.
   * @param {string} method
   * @param {string} path below /api/v1
   * @param {object} [body]
   * @returns {Promise<any>}
   */
  call(method, path, body) {
    return new Promise((resolve, reject) => {
      if (this.#socket?.readyState !== WebSocket.OPEN) throw new Error("There is no connection.");

      const id = ++this.#lastId;
      this.#calls.set(id, { resolve, reject });
      this.#socket.send(JSON.stringify({ id, method, path, body }));
    });
  }

  /** @param {Status} status */
  #open(status) {
    const url = new URL("api/v1/ws?watch=leds,events", location.href);

    url.protocol = url.protocol.replace("http", "ws");
    if (this.#token) url.searchParams.set("token", this.#token);
    this.#socket = new WebSocket(url);
    this.#socket.binaryType = "arraybuffer";
    this.#socket.onmessage = ({ data }) => this.#receive(data);
    this.#socket.onclose = () => this.#retry("");
    this.#socket.onopen = () => {
      this.#retryMs = FIRST_RETRY_MS;
      this.#listener.opened(status);
    };
  }

  /** @param {ArrayBuffer | string} data */
  #receive(data) {
    if (typeof data !== "string") {
      this.#listener.frame(new Uint8Array(data));
      return;
    }

    const { event, settings, id, status, body } = JSON.parse(data);
    const call = this.#calls.get(id);

    this.#calls.delete(id);
    if (event === "settings") this.#listener.settings(settings);
    else if (status < 300) call?.resolve(body);
    else call?.reject(new Error(body.detail));
  }

  /** @param {string} detail */
  #retry(detail) {
    for (const call of this.#calls.values()) call.reject(new Error("The connection was lost."));
    this.#calls.clear();
    this.#listener.lost(detail);
    setTimeout(() => this.connect(), this.#retryMs);
    this.#retryMs = Math.min(this.#retryMs * 2, LAST_RETRY_MS);
  }
}
