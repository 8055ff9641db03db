// The installed service in a guest, as its administrator and its clients see it.
import assert from "node:assert/strict";

import { request } from "../support/http.js";
import { openWebsocket } from "../support/websocket.js";
import { quoted } from "./guest.js";

export const CONFIG_FILE = "/etc/ledmatrixd/config.json";
export const STATE_FOLDER = "/var/lib/ledmatrixd";

export class Service {
  #guest;
  #api;
  token = "";

  constructor(guest) {
    this.#guest = guest;
    this.#api = `127.0.0.1:${guest.port}/api/v1`;
  }

  get #headers() {
    return { authorization: `Bearer ${this.token}` };
  }

  /** Installs the package, and gives what that printed. */
  async install() {
    const output = await this.#guest.run("dpkg --install /opt/ledmatrixd.deb");

    await this.readToken();
    return output;
  }

  async readToken() {
    this.token = await this.#guest.run(`cat ${STATE_FOLDER}/token`);
  }

  /** The unit's properties, as text. */
  async unit(...names) {
    const shown = await this.#guest.run(`systemctl show ledmatrixd --property=${names}`);
    return Object.fromEntries(shown.split("\n").map((line) => line.split(/=(.*)/, 2)));
  }

  log() {
    return this.#guest.run("journalctl --unit=ledmatrixd --output=cat");
  }

  /** Writes the configuration and reloads. Gives systemctl's { status, output }. */
  reload(config) {
    return this.#guest.attempt(
      `echo ${quoted(JSON.stringify(config))} >${CONFIG_FILE}; systemctl reload ledmatrixd`,
    );
  }

  request(method, path, body, headers = this.#headers) {
    return request(`http://${this.#api}${path}`, { method, body, headers });
  }

  async #succeed(method, path, body) {
    const reply = await this.request(method, path, body);

    assert.ok(reply.status < 300, `${method} ${path}: ${reply.status} ${reply.text}`);
    return reply.body ?? reply.bytes;
  }

  get = (path) => this.#succeed("GET", path);
  put = (path, body) => this.#succeed("PUT", path, body);
  patch = (path, body) => this.#succeed("PATCH", path, body);
  post = (path, body) => this.#succeed("POST", path, body);
  delete = (path) => this.#succeed("DELETE", path);

  websocket(t) {
    return openWebsocket(t, `ws://${this.#api}/ws`, { headers: this.#headers });
  }
}
