import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { test } from "node:test";

import Ajv from "ajv/dist/2020.js";

import {
  atEnd,
  eventually,
  reload,
  ROOT,
  runDaemon,
  start,
  temporaryFolder,
  unpacked,
  until,
  writeConfig,
} from "../support/index.js";
import {
  newBroker,
  startBroker,
  startOnlineSign,
  startServer,
  startSign,
  succeed,
} from "../support/mosquitto.js";

const PASSWORD = "sesame4711";

// Its queue is full, so the kernel ignores whoever else connects.
const FULL_LISTENER = `
import signal, socket, sys
server = socket.create_server(("127.0.0.1", 0), backlog=0)
first = socket.create_connection(server.getsockname())
print("port", server.getsockname()[1], file=sys.stderr, flush=True)
signal.pause()
`;

const statusOf = async (daemon) => (await daemon.get("/status")).mqtt;
const check = (t, config) => runDaemon(["--check", "--config", writeConfig(t, config)]);
const linesOf = (daemon) => daemon.log.match(/MQTT .*/g);

function connects(daemon) {
  return eventually(async () =>
    assert.deepEqual(await statusOf(daemon), { state: "connected", error: null }),
  );
}

function fails(daemon, reason) {
  return eventually(async () => {
    const { state, error } = await statusOf(daemon);

    assert.equal(state, "connecting");
    assert.match(error ?? "", reason);
  });
}

async function assertWorks(daemon) {
  await daemon.put("/frame?wait=true", { fill: 77 });
  assert.equal((await daemon.leds())[0], 77);
}

/** A certificate that is its own authority. */
async function makeCertificate(t, name) {
  const folder = temporaryFolder(t);
  const [certificate, key] = [join(folder, "certificate.pem"), join(folder, "key.pem")];

  await succeed("openssl", [
    ..."req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2".split(" "),
    ...["-subj", `/CN=${name}`, "-addext", `subjectAltName=DNS:${name}`],
    ...["-out", certificate, "-keyout", key],
  ]);
  return { certificate, key };
}

async function startTlsBroker(t, guards = []) {
  const { certificate, key } = await makeCertificate(t, "localhost");
  const tls = [`certfile ${certificate}`, `keyfile ${key}`, "allow_anonymous true"];
  const broker = await startBroker(t, [...tls, ...guards]);

  return { broker, ca: certificate, address: { host: "localhost", port: broker.guardedPort } };
}

test("a password lets the sign in, and is shown nowhere", async (t) => {
  const file = join(temporaryFolder(t), "passwords");
  await succeed(unpacked("mosquitto_passwd"), ["-c", "-b", file, "pi", PASSWORD]);
  const broker = await startBroker(t, [`password_file ${file}`]);
  const all = await broker.subscribe("#");
  const login = { port: broker.guardedPort, username: "pi", password: PASSWORD };
  const right = await startOnlineSign(t, broker, login);
  const wrong = await startSign(t, { ...login, topic: "other", password: `${PASSWORD}x` });

  await fails(wrong, /not authorised; check username and password/);
  await broker.publish("sign/call", { path: "/config" });
  assert.equal((await all.json("sign/reply")).body.mqtt.username, "pi");

  const checked = await runDaemon(["--check", "--config", right.configPath]);
  const seen = [checked.stdout, checked.stderr, all.messages];
  assert.equal(checked.status, 0);
  for (const daemon of [right, wrong])
    seen.push(daemon.log, await daemon.get("/config"), await daemon.get("/status"));
  assert.doesNotMatch(JSON.stringify(seen), /sesame/);
});

test("a mistyped password is not quoted", async (t) => {
  const objects = ["sesame", "4711", '"a"sesame"', '"sesame\\uZ"', '"a",sesame'].map(
    (typed) => `{"host": "localhost", "username": "pi", "password": ${typed}}`,
  );

  for (const mqtt of [...objects, '"mqtt://pi:sesame@localhost"']) {
    const { status, stderr } = await check(t, `{"buses": [], "mqtt": ${mqtt}}`);

    assert.equal(status, 78);
    assert.doesNotMatch(stderr.replace(/\S+config\.json/, ""), /sesame|4711/);
  }
});

test("mistakes are named, and the schema refuses them too", async (t) => {
  const schema = JSON.parse(readFileSync(join(ROOT, "config/config.schema.json"), "utf8"));
  const validate = new Ajv({ strict: false }).compile(schema);
  const configOf = (mqtt) => ({ buses: [], mqtt: { host: "localhost", ...mqtt } });
  const refuses = async (mqtt, message) => {
    const { status, stderr } = await check(t, configOf(mqtt));

    assert.equal(status, 78);
    assert.match(stderr, message);
    assert.doesNotMatch(stderr, /sesame/);
  };

  assert.ok(validate(configOf({ topic: "a/b", group: ["c"], tls: true, home_assistant: "h" })));
  for (const [mqtt, message] of [
    [{ host: undefined }, /mqtt\.host: is required/],
    [{ pasword: PASSWORD }, /did you mean "password"/],
    [{ password: PASSWORD }, /mqtt\.username: is required/],
    [{ topic: "signs/#" }, /mqtt\.topic: must be a topic/],
    [{ group: "wall/set/a" }, /mqtt\.group: must be a topic/],
    [{ group: [..."abcdefghi"] }, /the limit is 8/],
    [{ group: ["a", "a"] }, /already the topic or a group/],
    [{ tls: { key: "key.pem" } }, /mqtt\.tls\.certificate: is required/],
  ]) {
    await refuses(mqtt, message);
    assert.ok(!validate(configOf(mqtt)), `${message}`);
  }
  await refuses({ host: `mqtt://pi:${PASSWORD}@localhost` }, /a name or an IP address alone/);
  await refuses({ tls: { ca: join(temporaryFolder(t), "ca.pem") } }, /tls\.ca: cannot read/);
});

test("TLS trusts the given authority or the system's, and checks the name", async (t) => {
  const { broker, ca, address } = await startTlsBroker(t);
  const stranger = await makeCertificate(t, "localhost");
  const sign = (topic, mqtt, env) => startSign(t, { ...address, topic, ...mqtt }, {}, { env });
  const daemon = await startOnlineSign(t, broker, { ...address, tls: { ca } });
  const replies = await broker.subscribe("sign/reply");
  const calls = Array.from({ length: 50 }, (_, id) => `{"id": ${id}, "path": "/settings"}\n`);

  await broker.publish("sign/call", calls.join(""), { lines: true });
  assert.equal((await replies.json("sign/reply", 49)).id, 49);
  await connects(daemon);
  await connects(await sign("a", { tls: true }, { SSL_CERT_FILE: ca }));
  await fails(await sign("b", { tls: true }), /TLS: certificate verify failed/);
  await fails(await sign("c", { tls: { ca: stranger.certificate } }), /verify failed/);
  await fails(await sign("d", { tls: { ca }, host: "127.0.0.1" }), /TLS: .*verif/);
});

test("a broker can demand the sign's certificate", async (t) => {
  const own = await makeCertificate(t, "sign");
  const guards = [`cafile ${own.certificate}`, "require_certificate true"];
  const { ca, address } = await startTlsBroker(t, guards);

  await connects(await startSign(t, { ...address, tls: { ca, ...own } }));
  await fails(await startSign(t, { ...address, topic: "b", tls: { ca } }), /TLS|closed/);
});

for (const signal of ["SIGKILL", "SIGTERM"]) {
  test(`the sign is offline after ${signal}`, async (t) => {
    const broker = await startBroker(t);
    const daemon = await startOnlineSign(t, broker);
    const subscriber = await broker.subscribe("sign/availability");

    await daemon.kill(signal);
    await subscriber.sees("sign/availability", "offline");
    assert.deepEqual((await broker.subscribe("sign/#")).texts("sign/availability"), ["offline"]);
  });
}

test("after a reload the sign is online again, with its new chips", async (t) => {
  const broker = await startBroker(t);
  const daemon = await startOnlineSign(t, broker);
  const subscriber = await broker.subscribe("sign/#");
  const config = await daemon.get("/config");

  config.buses[0].chips[0].name = "renamed";
  assert.equal((await reload(daemon, config)).status, 0);
  await subscriber.sees("sign/state/chips/renamed", { state: "online", error: null });
  await subscriber.sees("sign/availability", "online");
  await broker.publish("sign/set/settings", { brightness: 12 });
  await eventually(async () => assert.equal((await daemon.get("/settings")).brightness, 12));
});

test("the broker may start late and start again", async (t) => {
  const broker = await newBroker(t);
  const daemon = await startSign(t, { port: broker.port });

  await fails(daemon, /Connection refused/);
  await assertWorks(daemon);
  await broker.start();
  await connects(daemon);
  await broker.stop();
  await fails(daemon, /closed|refused/);
  await daemon.patch("/settings", { brightness: 12 });
  await broker.start();

  const subscriber = await broker.subscribe("sign/#");
  assert.equal((await subscriber.json("sign/state/settings")).brightness, 12);
  await broker.publish("sign/set/settings", { brightness: 13 });
  await until(async () => (await daemon.get("/settings")).brightness === 13);
});

for (const tls of [false, true]) {
  const how = tls ? "with TLS" : "without TLS";

  test(`a broker that hangs up is tried ever more slowly and logged once, ${how}`, async (t) => {
    const times = [];
    const port = await startServer(t, (socket) => {
      times.push(performance.now());
      socket.once("data", () => socket.end());
    });
    const daemon = await startSign(t, { port, tls });

    await until(() => times.length >= 4);
    assert.ok(times[3] - times[2] > 900, `${times}`);
    assert.equal(linesOf(daemon).length, 1, daemon.log);
  });

  test(`a broker that hangs holds up neither the sign nor its exit, ${how}`, async (t) => {
    let greeted = false;
    const port = await startServer(t, (socket) => socket.once("data", () => (greeted = true)));
    const daemon = await startSign(t, { port, tls });

    await until(() => greeted);
    await assertWorks(daemon);
    assert.equal((await statusOf(daemon)).state, "connecting");
    await daemon.stop();
  });
}

test("nor does a host that leaves the connection unanswered", async (t) => {
  const server = start("python3", ["-c", FULL_LISTENER]);
  atEnd(t, () => server.kill("SIGKILL"));
  const [, port] = await server.logged(/port (\d+)\n/);
  const daemon = await startSign(t, { port: Number(port) });

  await until(() => succeed("ss", ["-Htn", "state", "syn-sent", `dport = :${port}`]));
  await assertWorks(daemon);
  await daemon.stop();
});

test("a broker without MQTT 5 is spoken to in 3.1.1", async (t) => {
  const broker = await startBroker(t);
  const unacceptableVersion = Buffer.from([0x20, 2, 0, 1]);
  const port = await startServer(t, (socket) =>
    socket.once("data", (greeting) => {
      if (greeting.includes("MQTT\x05")) return socket.end(unacceptableVersion);

      const onward = connect(broker.port, "127.0.0.1").on("error", () => {});
      onward.write(greeting);
      socket.pipe(onward).pipe(socket);
    }),
  );
  const daemon = await startOnlineSign(t, broker, { port });

  await broker.publish("sign/set/settings", { brightness: 13 });
  await until(async () => (await daemon.get("/settings")).brightness === 13);
});
