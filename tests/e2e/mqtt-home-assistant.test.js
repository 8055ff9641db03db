// These tests play Home Assistant's part: they know only what discovery tells them.
import assert from "node:assert/strict";
import { test } from "node:test";

import { eventually, until } from "../support/index.js";
import { startBroker, startOnlineSign, succeed } from "../support/mosquitto.js";

const RENDER = `
import json, sys, jinja2
template, variables = json.load(sys.stdin)
sys.stdout.write(jinja2.Environment(undefined=jinja2.StrictUndefined).from_string(template).render(variables))
`;

const render = (template, variables) =>
  succeed("/usr/bin/python3", ["-c", RENDER], { input: JSON.stringify([template, variables]) });

const topicOf = (component, object) => `homeassistant/${component}/signs_2fhall/${object}/config`;
const isLit = async (daemon) => (await daemon.leds()).some((level) => level > 0);

class Entity {
  constructor({ broker, heard }, config) {
    Object.assign(this, { broker, heard, config });
  }

  topic(key) {
    return this.config[key].replace(/^~/, this.config["~"]);
  }

  send(key, payload) {
    return this.broker.publish(this.topic(key), payload);
  }

  reads(topicKey, templateKey, expected) {
    return eventually(async () => {
      const value = await until(() => this.heard.texts(this.topic(topicKey)).at(-1));
      const variables = { value, value_json: JSON.parse(value) };

      assert.equal(await render(this.config[templateKey], variables), expected);
    });
  }

  hasState(expected) {
    return this.reads("state_topic", "value_template", expected);
  }
}

async function startHome(t, config) {
  const broker = await startBroker(t);
  const daemon = await startOnlineSign(t, broker, { topic: "signs/hall" }, config);
  const heard = await broker.subscribe("#");
  const entity = async (component, object = component) =>
    new Entity({ broker, heard }, await heard.json(topicOf(component, object)));

  return { broker, daemon, heard, entity };
}

const busesOf = (...names) => [
  {
    device: "/dev/i2c-1",
    chips: names.map((name, i) => ({ name, model: "ET61128", address: 0x2a + i, x: 16 * i })),
  },
];

test("the entities are of one device, and are announced again at its birth", async (t) => {
  const { broker, heard } = await startHome(t, { name: "Hall", buses: busesOf("a.b", "a_b") });
  const announced = heard.messages.filter(({ topic }) => topic.startsWith("homeassistant/"));
  const entities = announced.map(({ text }) => new Entity({}, JSON.parse(text)));

  assert.equal(new Set(entities.map(({ config }) => config.unique_id)).size, 6);
  for (const entity of entities) {
    assert.deepEqual(entity.config.device, { ...entities[0].config.device, name: "Hall" });
    assert.deepEqual(heard.texts(entity.topic("availability_topic")), ["online"]);
  }
  await broker.publish("homeassistant/status", "online");
  for (const { topic, text } of announced) {
    assert.match(topic, /^homeassistant\/\w+\/[\w-]+\/[\w-]+\/config$/);
    assert.deepEqual(await heard.json(topic, 1), JSON.parse(text));
  }
});

test("the light switches, dims and runs effects", async (t) => {
  const { daemon, entity } = await startHome(t);
  const light = await entity("light");
  const { payload_on: on, payload_off: off, effect_list: effects } = light.config;
  const names = (await daemon.get("/effects")).map(({ name }) => name);

  assert.deepEqual(effects, ["off", ...names]);
  await light.send("effect_command_topic", "plasma");
  await until(() => isLit(daemon));
  await light.reads("effect_state_topic", "effect_value_template", "plasma");
  await light.send("effect_command_topic", "off");
  await until(async () => !(await isLit(daemon)));
  await light.reads("effect_state_topic", "effect_value_template", "off");

  await daemon.put("/frame", { fill: 255 });
  await light.send("command_topic", off);
  await light.reads("state_topic", "state_value_template", off);
  await until(async () => !(await isLit(daemon)));

  const value = light.config.brightness_scale / 2;
  const half = await render(light.config.brightness_command_template, { value });
  await light.send("brightness_command_topic", half);
  await light.send("command_topic", on);
  await light.reads("state_topic", "state_value_template", on);
  await light.reads("brightness_state_topic", "brightness_value_template", `${value}`);
  await until(async () => Math.abs((await daemon.leds())[0] - 128) <= 2);
});

test("the text is shown and cleared, and its state fits in 255 characters", async (t) => {
  const { daemon, entity } = await startHome(t);
  const text = await entity("text");

  await text.send("command_topic", "Hi");
  await until(() => isLit(daemon));
  await text.hasState("Hi");
  await daemon.put("/layers/text", { text: "é".repeat(300) });
  await text.hasState("é".repeat(255));
  await text.send("command_topic", "");
  await text.hasState("");
  await until(async () => !(await isLit(daemon)));
});

test("the light comes on lit, though its brightness was 0", async (t) => {
  const { daemon, entity } = await startHome(t, { layers: { lamp: { fill: 255 } } });
  const light = await entity("light");

  await daemon.patch("/settings", { brightness: 40 });
  await daemon.patch("/settings?wait=true", { brightness: 0, on: false });
  await light.send("command_topic", light.config.payload_on);
  await until(async () => (await daemon.leds())[0] === 102);
});

test("the notify entity shows its message as it is", async (t) => {
  const { daemon, entity } = await startHome(t);
  const notify = await entity("notify");
  const watcher = await daemon.websocket("watch=events");
  const value = '{"fill": 1} é';

  await notify.send("command_topic", await render(notify.config.command_template, { value }));
  assert.equal((await watcher.event("notifications")).notifications[0].text, value);
});

test("the select follows the scenes, and shows one", async (t) => {
  const { daemon, heard, entity } = await startHome(t);
  const select = await entity("select", "scene");
  const offers = (names) =>
    eventually(() =>
      assert.deepEqual(JSON.parse(heard.texts(topicOf("select", "scene")).at(-1)).options, names),
    );

  await daemon.put("/scenes/day", { layers: { a: { fill: 200 } } });
  await daemon.put("/scenes/night", { layers: { a: { fill: 20 } } });
  await offers(["day", "night"]);
  await select.send("command_topic", "night");
  await until(async () => (await daemon.leds())[0] === 20);
  await select.hasState("night");
  await daemon.delete("/scenes/night");
  await offers(["day"]);
  await select.hasState("None");
});

test("a chip's sensor tells when it is unplugged", async (t) => {
  const { daemon, entity } = await startHome(t);
  const sensor = await entity("binary_sensor", "chip_panel");

  assert.equal(sensor.config.device_class, "problem");
  await sensor.hasState(sensor.config.payload_off);
  await daemon.patch("/simulator/chips/panel", { unplugged: true });
  await daemon.put("/frame?wait=true", { fill: 1 });
  await sensor.hasState(sensor.config.payload_on);
});

test("a chip that left the configuration loses its sensor", async (t) => {
  const { broker, daemon, heard } = await startHome(t, { buses: busesOf("left", "right") });

  await daemon.stop();
  await startOnlineSign(t, broker, { topic: "signs/hall" }, { buses: busesOf("left") });
  await heard.sees(topicOf("binary_sensor", "chip_right"), "");
  await heard.sees("signs/hall/state/chips/right", "");
  assert.ok(!heard.texts(topicOf("binary_sensor", "chip_left")).includes(""));
});

test("discovery can be moved or switched off", async (t) => {
  const broker = await startBroker(t);

  await startOnlineSign(t, broker, { topic: "a", home_assistant: false });
  await startOnlineSign(t, broker, { topic: "b", home_assistant: "ha" });
  const topics = (await broker.subscribe("+/light/#")).messages.map(({ topic }) => topic);
  assert.deepEqual(topics.slice(0, -1), ["ha/light/b/light/config"]);
});
