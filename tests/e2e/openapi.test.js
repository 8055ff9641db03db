// Holds the document against real replies. tests/unit/net/api/test_openapi.c holds it against the router.
import assert from "node:assert/strict";
import { test } from "node:test";

import { createConfig, lintFromString } from "@redocly/openapi-core";
import Ajv from "ajv/dist/2020.js";

import { assertProblem, request, startDaemon, startPanel } from "../support/index.js";
import { startFedPanel } from "./tiles.js";
import { bearer } from "./setup-rig.js";

const METHODS = ["get", "put", "patch", "post", "delete"];
// Replies, and keys in them, that hold a document of another kind.
const FREE_REPLIES = ["/openapi.json", "/config"];
const DOT = Buffer.from("P2 1 1 255 255\n");
const FREE_KEYS = ["settings_schema", "options"];

function* objectsIn(value) {
  if (typeof value !== "object" || value === null) return;
  if (!Array.isArray(value)) yield value;
  for (const [key, part] of Object.entries(value)) {
    // The first few of a long list stand for the rest.
    if (!FREE_KEYS.includes(key) && !(Number(key) > 30)) yield* objectsIn(part);
  }
}

/** A daemon whose every reply is checked against its own document. */
class Contract {
  #ajv = new Ajv({ strict: false, validateFormats: false, inlineRefs: false });
  #validators = new Map();

  static async of(daemon) {
    const contract = Object.assign(new Contract(), { daemon });

    contract.document = await daemon.get("/openapi.json");
    contract.#ajv.addSchema(contract.document, "api");
    return contract;
  }

  resolve(item) {
    const keys = item?.$ref?.split("/").slice(1);
    return keys ? keys.reduce((part, key) => part[key], this.document) : item;
  }

  get operations() {
    return Object.entries(this.document.paths).flatMap(([path, item]) =>
      METHODS.filter((method) => item[method]).map((method) => ({ path, method, ...item[method] })),
    );
  }

  #validator(schema) {
    const text = JSON.stringify(schema).replaceAll('"#/', '"api#/');

    if (!this.#validators.has(text))
      this.#validators.set(text, this.#ajv.compile(JSON.parse(text)));
    return this.#validators.get(text);
  }

  /** Fails unless `value` is valid, and would not be with a further key in any of its objects. */
  check(schema, value, what, strictly = true) {
    const valid = this.#validator(schema);

    assert.ok(valid(value), `${what}: ${JSON.stringify(valid.errors)}\n${JSON.stringify(value)}`);
    for (const object of strictly ? objectsIn(value) : []) {
      object.undocumented = "key";
      assert.ok(!valid(value), `${what} allows any key beside ${Object.keys(object)}`);
      delete object.undocumented;
    }
  }

  checkNamed(name, value, strictly) {
    this.check({ $ref: `#/components/schemas/${name}` }, value, name, strictly);
  }

  async call(id, { name, query = "", body, headers, status } = {}) {
    const { method, path, responses } = this.operations.find((o) => o.operationId === id);
    const target = `${path.replace("{name}", name)}?${query}`;
    const reply = await this.daemon.request(method.toUpperCase(), target, body, headers);
    const what = `${method} ${target} ${reply.status}`;
    const response = this.resolve(responses[reply.status]);

    assert.ok(status ? reply.status === status : reply.status < 300, `${what}: ${reply.text}`);
    assert.ok(response, `${what} is not documented`);
    if (!response.content) return assert.equal(reply.text, "", what);

    const media = response.content[reply.type.split(";")[0]];
    assert.ok(media, `${what}: ${reply.type} is not documented`);
    if (reply.body) this.check(media.schema, reply.body, what, !FREE_REPLIES.includes(path));
    return reply.body ?? reply.bytes;
  }

  /** The operation's examples, which it first checks; `[undefined]` if it takes no body. */
  examples({ operationId, requestBody }) {
    const content = this.resolve(requestBody)?.content;
    const media = content?.["application/json"];
    if (!media) return [content?.["image/*"] && DOT];

    const values = Object.values(media.examples ?? [{ value: media.example }]).map((e) => e.value);
    for (const value of values) this.check(media.schema, value, `the example of ${operationId}`);
    return values;
  }
}

/** Every model, and a name that exists for each path. The examples name the scene "open". */
async function startWall(t) {
  const daemon = await startDaemon(t);

  await daemon.put("/scenes/open");
  await daemon.put("/layers/open?wait=true", { fill: 9 });
  await daemon.put("/values/open", "1");
  await daemon.put("/icons/open", DOT);

  const chips = await daemon.get("/chips");
  const chipWith = (feature) => chips.find((chip) => chip.features.includes(feature)).name;
  const nameFor = (path) => {
    if (!path.includes("/chips/")) return "open";
    return chipWith(path.endsWith("/breathing") ? "breathing" : "test");
  };
  return { daemon, chips, nameFor, api: await Contract.of(daemon) };
}

test("the document is at both places, and leads from each to the API", async (t) => {
  const daemon = await startPanel(t);
  const { version } = await daemon.get("/status");

  for (const path of ["/openapi.json", "/api/v1/openapi.json"]) {
    const { body } = await request(daemon.url + path);
    const behindProxy = new URL(body.servers[0].url, `https://example.org/sign${path}`);

    assert.equal(behindProxy.href, "https://example.org/sign/api/v1");
    assert.equal(body.info.version, version);
  }

  const api = await Contract.of(daemon);
  const ids = api.operations.map((operation) => operation.operationId);
  assert.equal(new Set(ids).size, ids.length);
  for (const [, $ref] of JSON.stringify(api.document).matchAll(/"\$ref":"(.*?)"/g)) {
    assert.ok(api.resolve({ $ref }), $ref);
  }
});

test("Redocly's linter finds no error in it, and a chip's own schema keeps its units", async (t) => {
  const daemon = await startPanel(t);
  const config = await createConfig({ extends: ["recommended"] });
  const errorsIn = async (source) =>
    (await lintFromString({ source, absoluteRef: "/openapi.json", config }))
      .filter(({ severity }) => severity === "error")
      .map(({ message }) => message);
  const { text } = await daemon.request("GET", "/openapi.json");

  assert.deepEqual(await errorsIn(text), []);
  assert.match((await errorsIn(text.replace('"x-unit"', '"unit"')))[0], /`unit` is not expected/);
  assert.equal((await daemon.get("/chips/panel")).settings_schema.properties.current_ma.unit, "mA");
});

test("every operation takes its examples, and answers as documented", async (t) => {
  const { api, nameFor } = await startWall(t);
  const all = api.operations.filter(({ path }) => path !== "/ws");
  const having = (...methods) => all.filter(({ method }) => methods.includes(method));
  const reads = having("get");
  // Backwards, since the schedule and the playlist hold on to the scene.
  const deletions = having("delete").reverse();
  const changes = having("put", "patch", "post");

  for (const operation of [...reads, ...changes, ...reads, ...deletions]) {
    // The schedule's example shows a scene, which takes the layer away.
    if (operation.path === "/layers/{name}") await api.daemon.put("/layers/open", { fill: 9 });
    for (const body of api.examples(operation)) {
      await api.call(operation.operationId, { name: nameFor(operation.path), body });
    }
  }
});

test("every content, effect, model and documented query is as described", async (t) => {
  const { api, chips } = await startWall(t);
  const effects = await api.call("listEffects");

  for (const { name } of effects) await api.call("putLayer", { name, body: { effect: name } });
  for (const body of [Buffer.alloc(48 * 24), await api.call("getFrame")]) {
    await api.call("putFrame", { body });
    await api.call("changeLayer", { name: "frame", body, query: "fit=cover&z=3" });
  }
  for (const { name } of new Map(chips.map((chip) => [chip.model, chip])).values()) {
    const { settings } = await api.call("getChip", { name });

    await api.call("changeChipSettings", { name, body: settings });
    await api.call("getChipRegisters", { name });
  }

  // Each word and bound of a layer's keys is one that the daemon takes.
  for (const part of ["LayerProperties", "Placement", "Box", "TextStyle"]) {
    for (const [key, value] of edgesOf(api.document.components.schemas[part])) {
      await api.call("putLayer", { name: "edge", body: { text: "A", [key]: value } });
    }
  }
  for (const [key, value] of edgesOf(api.document.components.schemas.Clock)) {
    await api.call("putLayer", { name: "edge", body: { clock: "%a", locale: "de", [key]: value } });
  }
  for (const body of [{ icon: "sun" }, { gauge: "open", icon: "open" }, { text: "\ue000" }]) {
    api.checkNamed("NewLayer", body);
    await api.call("putLayer", { name: "edge", body });
    await api.call("notify", { body });
  }
  for (const [key, value] of edgesOf(api.document.components.schemas.Settings)) {
    await api.call("changeSettings", { query: `${key}=${value}` });
  }
  for (const [key, value] of edgesOf(api.document.components.schemas.NotificationOptions)) {
    await api.call("notify", { body: { text: "A", [key]: value } });
  }
  for (const put_up of api.document.components.schemas.PutUp.enum) {
    await api.call("putUp", {
      body: Buffer.alloc(48 * 24),
      query: `put_up=${put_up}&layer=${put_up}`,
    });
    await api.call("getShow");
  }
  for (const { name, schema } of api.document.paths["/frame"].get.parameters) {
    for (const word of schema.enum ?? [name === "layer" ? "edge" : 2])
      await api.call("getFrame", { query: `${name}=${word}` });
  }
});

function edgesOf({ properties }) {
  return Object.entries(properties).flatMap(([key, schema]) =>
    [schema, ...(schema.anyOf ?? [])]
      .flatMap((one) => one.enum ?? [one.const, one.minimum, one.maximum])
      .filter((value) => value !== undefined)
      .map((value) => [key, value]),
  );
}

test("problems are as documented", async (t) => {
  const { api, chips, nameFor, daemon } = await startWall(t);

  for (const { operationId: id, path, method } of api.operations) {
    const name = nameFor(path);
    const makes = method === "put" && !path.includes("/chips/");

    await api.call(id, { name, query: "wait=perhaps", status: 400 });
    await api.call(id, { name, headers: { origin: "https://example.org" }, status: 403 });
    if (path.includes("{name}") && !makes) await api.call(id, { name: "absent", status: 404 });
  }

  const plain = chips.find(({ features }) => !features.includes("breathing")).name;
  const webp = { body: "RIFF....WEBP", headers: { "content-type": "image/webp" } };
  await api.call("getBreathing", { name: plain, status: 409 });
  await api.call("changeSettings", { body: { on: "x".repeat(300_000) }, status: 413 });
  await api.call("putFrame", { ...webp, status: 415 });
  await api.call("changePlaylist", { query: "running=true", status: 409 });
  await daemon.put("/playlist", { entries: [{ scene: "open", seconds: 5 }] });
  await api.call("deleteScene", { name: "open", status: 409 });

  const name = nameFor("/chips/{name}");
  await api.call("changeFaults", { name, query: "unplugged=true" });
  for (const id of ["getChipRegisters", "resetChip", "testChip"]) {
    await api.call(id, { name, status: 503 });
  }
  await api.call("getStatus");
});

test("an input, its sender and its layer are as documented", async (t) => {
  const api = await Contract.of(await startFedPanel(t));

  assert.equal((await api.call("getStatus")).inputs[0].senders.length, 1);
  await api.call("getLayer", { name: "opc" });
});

test("what cannot be stored is 507, as documented", async (t) => {
  const api = await Contract.of(await startPanel(t, {}, { stateDir: "/dev/null/state" }));

  await api.call("putScene", { name: "open", status: 507 });
  await api.call("putFrame", { body: { fill: 9, persist: true }, status: 507 });
  await api.call("getStatus");
});

test("with tokens, every operation needs one, and the view token only reads", async (t) => {
  const daemon = await startPanel(t, { auth: "token" });

  assertProblem(await request(`${daemon.url}/openapi.json`), 401, /token/);
  daemon.headers = bearer(daemon, "token-view");

  const api = await Contract.of(daemon);
  for (const { operationId: id, method } of api.operations) {
    await api.call(id, { name: "panel", headers: { authorization: "Bearer no" }, status: 401 });
    if (method !== "get") await api.call(id, { name: "panel", status: 403 });
  }
});

test("a layer beyond the limit is 409, as documented", async (t) => {
  const api = await Contract.of(await startPanel(t));
  const body = { fill: 9 };

  for (let i = 0; i < 32; i++) await api.daemon.put(`/layers/${i}`, body);
  await api.call("putLayer", { name: "more", body, status: 409 });
  await api.call("putFrame", { body, status: 409 });
});

test("the websocket's messages are as documented", async (t) => {
  const daemon = await startPanel(t);
  const api = await Contract.of(daemon);
  const query = { layer: "live", ack: true, keep: true, watch: "events", format: "gray", z: 5 };
  const socket = await daemon.websocket(`${new URLSearchParams(query)}`);
  const calls = [
    ["PATCH", "/settings", { brightness: 40 }],
    ["PUT", "/scenes/open"],
    ["PUT", "/playlist", { entries: [{ scene: "open", seconds: 5 }] }],
    ["PUT", "/schedule", { rules: [{ time: "07:00", on: true }] }],
    ["PATCH", "/chips/panel/settings", { current_ma: 2 }],
    ["POST", "/notifications", { text: "Hi" }],
    ["GET", "/frame"],
    ["GET", "/absent"],
  ];

  api.checkNamed("StreamQuery", query);
  socket.send(Buffer.alloc(16 * 8));
  api.checkNamed("SocketEvent", await socket.event("shown"));
  socket.send(Buffer.alloc(5));
  for (const [method, path, body] of calls) {
    api.checkNamed("SocketCall", { id: 1, method, path, body }, false);
    api.checkNamed("SocketReply", await socket.call(method, path, body), false);
  }
  for (const name of [
    "error",
    "settings",
    "layers",
    "scenes",
    "playlist",
    "schedule",
    "chip",
    "notifications",
  ]) {
    api.checkNamed("SocketEvent", await socket.event(name));
  }
});
