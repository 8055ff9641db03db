// A real Mosquitto on loopback, and its own clients to talk to it.
import assert from "node:assert/strict";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { userInfo } from "node:os";
import { join } from "node:path";

import { atEnd, temporaryFolder } from "./cleanup.js";
import { startPanel } from "./panel.js";
import { freePorts } from "./ports.js";
import { run, start } from "./process.js";
import { unpacked } from "./unpacked.js";
import { eventually, until } from "./until.js";

const HOST = "127.0.0.1";

export async function succeed(command, args, options) {
  const { status, stdout, stderr } = await run(command, args, options);

  assert.equal(status, 0, stderr);
  return stdout;
}

/** Gives each connection to `serve` until the test ends, and returns the port. */
export async function startServer(t, serve) {
  const sockets = [];
  const server = createServer((socket) => {
    sockets.push(socket.on("error", () => {}));
    serve(socket);
  });

  await once(server.listen(0, HOST), "listening");
  atEnd(t, () => {
    server.close();
    sockets.forEach((socket) => socket.destroy());
  });
  return server.address().port;
}

/** What a subscriber has received. */
class Subscriber {
  constructor(program) {
    this.program = program;
  }

  /** Oldest first: { topic, retained, text }. */
  get messages() {
    const lines = `${this.program.output}`.split("\n").slice(0, -1);

    return lines.map((line) => {
      const [, retained, hex, topic] = line.match(/^(\d) (\w*) (.*)$/);
      return { topic, retained: retained === "1", text: `${Buffer.from(hex, "hex")}` };
    });
  }

  texts(topic) {
    return this.messages.filter((message) => message.topic === topic).map(({ text }) => text);
  }

  /** Waits for message number `index` of `topic`, from 0, and gives its JSON. */
  async json(topic, index = 0) {
    return JSON.parse(await until(() => this.texts(topic)[index], `${topic} number ${index}`));
  }

  /** Waits until the newest message of `topic` is this text, or this object as JSON. */
  sees(topic, expected) {
    return eventually(() => {
      const text = this.texts(topic).at(-1);
      assert.deepEqual(typeof expected === "object" && text ? JSON.parse(text) : text, expected);
    });
  }
}

class Broker {
  #t;
  #path;
  #marks = 0;

  constructor(t, path, [port, guardedPort]) {
    this.#t = t;
    this.#path = path;
    this.port = port;
    this.guardedPort = guardedPort;
    atEnd(t, () => this.stop());
  }

  get #address() {
    return ["-h", HOST, "-p", `${this.port}`];
  }

  async start() {
    this.program = start(unpacked("mosquitto"), ["-c", this.#path]);
    await this.program.logged(/mosquitto version \S+ running/);
    return this;
  }

  stop() {
    return this.program?.kill("SIGKILL");
  }

  /** Sends text or bytes as they are, and anything else as JSON. The broker has it on return. */
  publish(topic, payload, { retain = false, lines = false } = {}) {
    const asItIs = typeof payload === "string" || payload instanceof Uint8Array;
    const input = asItIs ? payload : JSON.stringify(payload);
    const flags = [lines ? "-l" : input.length ? "-s" : "-n", ...(retain ? ["-r"] : [])];
    const args = [...this.#address, "-q", "1", "-t", topic, ...flags];

    return succeed("mosquitto_pub", args, { input });
  }

  /** On return it has had the retained messages, and misses none that follow. */
  async subscribe(...filters) {
    const mark = `mark/${this.#marks++}`;
    const topics = [...filters, mark].flatMap((filter) => ["-t", filter]);

    await this.publish(mark, "mark", { retain: true });
    const program = start("mosquitto_sub", [...this.#address, ...topics, "-F", "%r %x %t"]);
    const subscriber = new Subscriber(program);

    atEnd(this.#t, () => program.kill("SIGKILL"));
    await subscriber.sees(mark, "mark");
    return subscriber;
  }
}

/**
 * A broker that has yet to start(), and keeps nothing over a restart. Anyone may use its `port`.
 * `guards` are lines of mosquitto.conf for its `guardedPort`.
 */
export async function newBroker(t, guards = []) {
  const path = join(temporaryFolder(t), "mosquitto.conf");
  const ports = await freePorts(2);
  const lines = [
    `user ${userInfo().username}`,
    "per_listener_settings true",
    "set_tcp_nodelay true",
    `listener ${ports[0]} ${HOST}`,
    "allow_anonymous true",
    `listener ${ports[1]} ${HOST}`,
    ...guards,
  ];

  writeFileSync(path, `${lines.join("\n")}\n`);
  return new Broker(t, path, ports);
}

export async function startBroker(t, guards) {
  return (await newBroker(t, guards)).start();
}

/** Starts a panel whose topic is "sign". `mqtt` has the port, and `config` adds to the rest. */
export function startSign(t, mqtt, config = {}, options = {}) {
  return startPanel(t, { mqtt: { host: HOST, topic: "sign", ...mqtt }, ...config }, options);
}

/** The same, once it is ready for commands on `broker`. */
export async function startOnlineSign(t, broker, mqtt = {}, config = {}) {
  const availability = `${mqtt.topic ?? "sign"}/availability`;
  const subscriber = await broker.subscribe(availability);
  const daemon = await startSign(t, { port: broker.port, ...mqtt }, config);

  await subscriber.sees(availability, "online");
  return daemon;
}
