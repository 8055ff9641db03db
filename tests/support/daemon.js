import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";

import { atEnd, temporaryFolder } from "./cleanup.js";
import { request } from "./http.js";
import { DAEMON, Program, runDaemon } from "./process.js";
import { openWebsocket } from "./websocket.js";

/** Paths of the API are given without /api/v1. */
class Daemon extends Program {
  #t;
  /** Whether the test has stopped or killed it. */
  signalled = false;
  /** Sent with every request and websocket, as for a token. */
  headers = {};

  constructor(t, command, args, options) {
    super(command, args, options);
    this.#t = t;
    atEnd(t, () => this.signalled || this.stop());
  }

  async listening() {
    const [, url, port] = await this.logged(/listening on (http:\/\/\S+:(\d+))\//).catch(
      async (error) => {
        await this.kill("SIGKILL");
        throw error;
      },
    );

    /** Without a slash at the end. */
    this.url = url;
    this.api = `${url}/api/v1`;
    this.port = Number(port);
    return this;
  }

  /** Sends `signal` and waits for its end, which may be any. */
  kill(signal) {
    this.signalled = true;
    return super.kill(signal);
  }

  /** Sends SIGTERM, and fails unless it exits 0. The end of the test does so too. */
  async stop() {
    const { status, signal } = await this.kill("SIGTERM");
    if (status !== 0) throw this.failure(`ended with ${signal ?? `status ${status}`}`);
  }

  /** Gives the whole reply, whatever its status: { status, headers, type, bytes, text, body }. */
  request(method, path, body, headers) {
    return request(this.api + path, { method, body, headers: { ...this.headers, ...headers } });
  }

  async #succeed(method, path, body) {
    const reply = await this.request(method, path, body);
    if (reply.status >= 300) throw new Error(`${method} ${path}: ${reply.status} ${reply.text}`);
    return reply.body ?? reply.bytes;
  }

  // These fail unless the status is 2xx, and give the reply's JSON, or else its bytes.
  get = (path) => this.#succeed("GET", path);
  put = (path, body) => this.#succeed("PUT", path, body);
  patch = (path, body) => this.#succeed("PATCH", path, body);
  post = (path, body) => this.#succeed("POST", path, body);
  delete = (path) => this.#succeed("DELETE", path);

  /** The canvas, as raw pixels. */
  canvas(format = "rgb") {
    return this.get(`/frame?format=${format}`);
  }

  /** What the chips show, as raw pixels. */
  leds(format = "rgb") {
    return this.get(`/frame?format=${format}&source=leds`);
  }

  /** Opens /api/v1/ws with a query such as "ack=true". */
  websocket(query = "", options = {}) {
    const url = `${this.api.replace("http", "ws")}/ws${query && "?"}${query}`;
    return openWebsocket(this.#t, url, { headers: this.headers, ...options });
  }
}

function writeConfigAt(path, config) {
  const asItIs = typeof config === "string" || config instanceof Uint8Array;

  writeFileSync(path, asItIs ? config : JSON.stringify(config, null, 2));
  return path;
}

/** Writes an object as JSON, or text or bytes as they are, and gives the file's path. */
export function writeConfig(t, config) {
  return writeConfigAt(join(temporaryFolder(t), "config.json"), config);
}

/** Replaces the daemon's configuration file, and runs `ledmatrixd --reload` to its end. */
export function reload(daemon, config) {
  writeConfigAt(daemon.configPath, config);
  return runDaemon(["--reload", `${daemon.pid}`]);
}

/** As reload(), and fails unless the daemon takes the configuration. */
export async function reloads(daemon, config) {
  const { status, stderr } = await reload(daemon, config);
  assert.equal(status, 0, stderr + daemon.log);
}

/**
 * Runs ledmatrixd on a free port until the test ends.
 *
 * config    as for writeConfig(); without one, and with `simulate`, the demo wall
 * args      further arguments
 * env       further variables
 * stateDir  a folder that outlives this daemon, for restarts
 * command   the program, or a list of a wrapper, its arguments and the program
 */
export async function startDaemon(t, options = {}) {
  const { config, args = [], env, simulate = true, command = DAEMON } = options;
  const { stateDir = temporaryFolder(t), listen = "127.0.0.1:0" } = options;
  const configPath = config === undefined ? undefined : writeConfig(t, config);
  const [program, ...all] = [
    ...[command].flat(),
    ...(simulate ? ["--simulate"] : []),
    ...(configPath ? ["--config", configPath] : []),
    ...(listen ? ["--listen", listen] : []),
    ...["--state-dir", stateDir, ...args],
  ];

  const daemon = new Daemon(t, program, all, { env });
  return Object.assign(await daemon.listening(), { configPath, stateDir });
}
