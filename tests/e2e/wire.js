// For tests that need a connection's exact bytes, or its timing.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import net from "node:net";
import { resolve } from "node:path";

import { atEnd, ROOT, until } from "../support/index.js";

export const MIB = 1 << 20;

/** A canvas of 16 by 8. */
export const ONE_CHIP = {
  buses: [{ device: "/dev/i2c-1", hz: 400000, chips: [{ model: "ET61128", address: "0x2A" }] }],
};

/** The headers of a websocket's handshake, with the sample key of RFC 6455. */
export const UPGRADE = {
  Upgrade: "websocket",
  Connection: "Upgrade",
  "Sec-WebSocket-Version": "13",
  "Sec-WebSocket-Key": "dGhlIHNhbXBsZSBub25jZQ==",
};

export function head(method, target, headers = {}) {
  const lines = Object.entries({ Host: "localhost", ...headers }).map((pair) => pair.join(": "));
  return [`${method} ${target} HTTP/1.1`, ...lines, "", ""].join("\r\n");
}

export function assertProblem(reply, status, detail) {
  assert.equal(reply.status, status, reply.text);
  assert.equal(reply.type, "application/problem+json");
  assert.match(reply.body.detail, detail);
}

export function descriptorCount(daemon) {
  return readdirSync(`/proc/${daemon.pid}/fd`).length;
}

/** The CPU time that the daemon has used, in hundredths of a second. */
export function cpuTime(daemon) {
  const fields = readFileSync(`/proc/${daemon.pid}/stat`, "utf8").split(" ");
  return Number(fields[13]) + Number(fields[14]);
}

/** A figure of /proc/PID/status, such as VmHWM, in bytes. */
export function memoryOf(daemon, name) {
  const status = readFileSync(`/proc/${daemon.pid}/status`, "utf8");
  return Number(status.match(`${name}:\\s*(\\d+) kB`)[1]) * 1024;
}

/** The daemon without sanitizers, whose memory is the one that users see. */
export const RELEASE_DAEMON = resolve(
  ROOT,
  process.env.LEDMATRIX_RELEASE_BUILD ?? "build/release",
  "bin/ledmatrixd",
);

class Wire {
  /** What has arrived and was not taken yet, a character a byte. */
  received = "";
  ended = false;

  constructor(socket) {
    this.socket = socket;
    socket.setEncoding("latin1").on("data", (text) => (this.received += text));
    socket.on("error", () => {}).on("close", () => (this.ended = true));
  }

  send(bytes) {
    return new Promise((done) => this.socket.write(bytes, done));
  }

  async take(length) {
    await until(() => this.received.length >= length, `${length} bytes`);
    const taken = this.received.slice(0, length);
    this.received = this.received.slice(length);
    return taken;
  }

  /** Takes the next HTTP reply: { status, head, type, text, body (if JSON) }. */
  async reply() {
    await until(() => this.received.includes("\r\n\r\n"), "a reply");
    const lines = await this.take(this.received.indexOf("\r\n\r\n") + 4);
    const type = lines.match(/^content-type: (.*)/im)?.[1];
    const text = await this.take(Number(lines.match(/^content-length: (\d+)/im)?.[1] ?? 0));
    const body = type?.includes("json") ? JSON.parse(text) : undefined;

    return { status: Number(lines.split(" ")[1]), head: lines, type, text, body };
  }

  async ask(...request) {
    await this.send(head(...request));
    return this.reply();
  }

  closed() {
    return until(() => this.ended, "the connection to close");
  }
}

/** A TCP connection to the daemon, until the test ends. */
export async function connect(t, daemon) {
  const socket = net.connect({ host: "127.0.0.1", port: daemon.port, noDelay: true });

  atEnd(t, () => socket.destroy());
  await once(socket, "connect");
  return new Wire(socket);
}

/** Announces a body of `length`, and gives the connection once the daemon has asked for it. */
export async function beginUpload(t, daemon, length) {
  const wire = await connect(t, daemon);
  const headers = { "Content-Length": length, Expect: "100-continue" };

  assert.equal((await wire.ask("PUT", "/api/v1/frame", headers)).status, 100);
  return wire;
}
