// Who may set a sign up, and what stays in its file.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";

import { assertProblem, ROOT, until } from "../support/index.js";
import { startBroker, startOnlineSign, startServer } from "../support/mosquitto.js";
import { bearer, EMPTY, filesIn, onBus, PANEL, reboot, startEmpty } from "./setup-rig.js";
import { connect } from "./wire.js";

const CHANGES = [
  ["POST", "/scan", { device: "/dev/i2c-1" }],
  ["PATCH", "/config", { name: "Other" }],
  ["PATCH", "/config?dry_run=true", { name: "Other" }],
  ["POST", "/config", { name: "Other" }],
  ["DELETE", "/config"],
  ["POST", "/config?_method=DELETE"],
];
const RESTORE = ["PUT", "/backup", "any"];
const READABLE = join(ROOT, "LICENSE");

test("without remote_setup, the refusal names it", async (t) => {
  const daemon = await startEmpty(t, { remote_setup: undefined });

  for (const call of CHANGES) {
    assertProblem(await daemon.request(...call), 403, /"remote_setup": true/);
  }
  assert.equal((await daemon.get("/buses")).length, 1);
});

test("the view token can do none of it", async (t) => {
  const daemon = await startEmpty(t, { auth: "token" });

  daemon.headers = bearer(daemon, "token-view");
  const socket = await daemon.websocket();
  for (const call of [...CHANGES, RESTORE, ["GET", "/backup"], ["GET", "/buses"]]) {
    assertProblem(await daemon.request(...call), 403, /only reads/);
    assertProblem(await socket.call(...call), 403, /only reads/);
  }
  const large = { ...daemon.headers, "Content-Length": 2 ** 30 };
  assertProblem(await (await connect(t, daemon)).ask("PUT", "/api/v1/backup", large), 403, /reads/);
  assert.equal((await daemon.request("HEAD", "/backup")).status, 403);
  assert.equal((await daemon.get("/config")).auth, "token");
});

test("MQTT can neither scan, change the configuration nor restore", async (t) => {
  const broker = await startBroker(t);
  const daemon = await startOnlineSign(t, broker, {}, { remote_setup: true });
  const heard = await broker.subscribe("sign/reply");

  for (const [id, [method, path, body]] of [...CHANGES, RESTORE].entries()) {
    await broker.publish("sign/call", { id, method, path, body });
    assertProblem(await heard.json("sign/reply", id), 403, /MQTT has no token/);
  }
  assert.deepEqual(filesIn(daemon.stateDir), {});
});

test("what guards the machine stays in the file, and may only come back as it is", async (t) => {
  const daemon = await startEmpty(t, { hosts: ["sign.example.org"] });
  const fetched = await daemon.get("/config");

  for (const [key, value] of Object.entries({
    listen: "127.0.0.1:1",
    auth: "none",
    hosts: [],
    origins: ["https://example.org"],
    remote_setup: false,
    fonts: { mine: READABLE },
    layers: {},
  })) {
    const reply = await daemon.request("PATCH", "/config", { ...fetched, [key]: value });
    assertProblem(reply, 400, new RegExp(`^${key}: stays in the configuration file`));
  }
  assert.deepEqual((await daemon.patch("/config", { ...fetched, name: "N" })).stored, ["name"]);
});

test("no path but an I2C or GPIO device is taken, and the refusal tells nothing of it", async (t) => {
  const daemon = await startEmpty(t);
  const wired = (wires) => ({ buses: onBus([{ ...PANEL, ...wires }]) });
  const select = { model: "ET61629", address: "0x3C" };

  for (const path of [READABLE, join(ROOT, "absent"), "/dev/null", "/dev/i2c-1/../null"]) {
    for (const [keys, detail] of [
      [{ buses: onBus([], path) }, /^buses\[0\].device: .* is not an I2C device/],
      [wired({ sdb: `${path}:1` }), /is not on a GPIO device/],
      [wired({ sdb: ` ${path}:1` }), /is not on a GPIO device/],
      [wired({ ...select, addr: [null, `${path}:1`] }), /is not on a GPIO device/],
      [{ mqtt: { host: "127.0.0.1", tls: { ca: path } } }, /^mqtt.tls.ca: paths stay in/],
      [{ timezone: path }, /^timezone: there is no time zone/],
    ]) {
      assertProblem(await daemon.request("PATCH", "/config", keys), 400, detail);
    }
    assertProblem(await daemon.request("POST", "/scan", { device: path }), 400, /an I2C device/);
  }
  for (const timezone of ["/usr/share/zoneinfo/Asia/Tokyo", "Asia/../Asia/Tokyo"]) {
    assertProblem(await daemon.request("PATCH", "/config", { timezone }), 400, /no time zone/);
  }
  assert.deepEqual(await daemon.get("/config"), EMPTY);
  await daemon.patch("/config", wired({ sdb: "/dev/gpiochip0:17" }));
});

test("the file's own certificate stays with its broker", async (t) => {
  const tls = { ca: READABLE, certificate: READABLE, key: READABLE };
  const mqtt = { host: "127.0.0.1", port: await startServer(t, () => {}), tls };
  const daemon = await startEmpty(t, { mqtt });
  const change = (keys) =>
    daemon.request("PATCH", "/config?dry_run=true", { mqtt: { ...mqtt, ...keys } });

  assert.equal((await change({ topic: "hall" })).status, 200);
  assertProblem(await change({ host: "localhost" }), 400, /^mqtt.tls.certificate/);
});

/** A server that only notes what each connection sends first, which is MQTT's login. */
async function startListener(t) {
  const logins = [];
  const port = await startServer(t, (socket) =>
    socket.once("data", (bytes) => logins.push(bytes.toString("latin1"))),
  );
  /** Makes a change, and gives the login that follows it. */
  const after = async (change) => {
    const count = logins.length;

    await change();
    return until(() => logins[count], "a login");
  };
  return { mqtt: { host: "127.0.0.1", port, username: "sign" }, logins, after };
}

test("a password goes only to the broker and user that it was given for", async (t) => {
  const [own, other] = [await startListener(t), await startListener(t)];
  let daemon = await startEmpty(t, { mqtt: { ...own.mqtt, password: "from-file" } });
  const replies = [];
  const set = (mqtt) => async () => replies.push(await daemon.patch("/config", { mqtt }));

  await until(() => own.logins.length > 0);
  assert.match(await own.after(set({ ...own.mqtt, topic: "hall" })), /from-file/);
  await other.after(set(other.mqtt));
  assert.match(replies.at(-1).warnings[0], /password is dropped/);
  assert.match(await other.after(set({ ...other.mqtt, password: "from-page" })), /from-page/);
  assert.match(await other.after(async () => (daemon = await reboot(t, daemon))), /from-page/);
  assert.match(await other.after(set({ ...other.mqtt, topic: "hall" })), /from-page/);
  assert.doesNotMatch(await other.after(set({ ...other.mqtt, username: "x" })), /from-/);
  assert.match(await own.after(set(own.mqtt)), /from-file/);
  assert.doesNotMatch(await own.after(set({ ...own.mqtt, password: null })), /from-/);

  assert.doesNotMatch(other.logins.join(), /from-file/);
  assert.doesNotMatch(own.logins.join(), /from-page/);
  assert.doesNotMatch(JSON.stringify(replies) + daemon.log, /from-(file|page)/);
});
