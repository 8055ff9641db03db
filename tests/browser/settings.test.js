import assert from "node:assert/strict";
import { createSocket } from "node:dgram";
import { join } from "node:path";
import { test } from "node:test";

import { atEnd, eventually, startPanel, temporaryFolder } from "../support/index.js";
import { startBroker, succeed } from "../support/mosquitto.js";
import { answer, assertFits, cardOf, openPhone, tap } from "../support/phone.js";
import { unpacked } from "../support/unpacked.js";

const REMOTE = { remote_setup: true };
const MARKUP = '<img src="x"> & co';

const openSettings = (t, daemon, options) => openPhone(t, `${daemon.url}/#settings`, options);

/** `lost` names keys that the page must ask about. */
async function save(card, lost) {
  await tap(card, "Save");
  if (lost) await answer(card.page(), lost, "Switch off");
  await card.getByText("Saved.").waitFor();
}

test("the name and the time zone are set, and given back to the file", async (t) => {
  const daemon = await startPanel(t, { ...REMOTE, name: "Hall" });
  const page = await openSettings(t, daemon, { timezoneId: "Pacific/Chatham" });
  const card = cardOf(page, "This sign");
  const name = card.getByRole("textbox", { name: "Name" });
  const title = (text) => page.getByRole("heading", { level: 1, name: text }).waitFor();

  await name.fill("Oops");
  await tap(card, "Discard");
  assert.equal(await name.inputValue(), "Hall");
  await name.fill(MARKUP);
  await save(card);
  await title(MARKUP);
  assert.deepEqual((await daemon.get("/status")).setup.stored, ["name"]);

  await card.getByLabel("Time zone").selectOption("Asia/Tokyo");
  await save(card);
  await card.getByText(/clock: \d\d:\d\d JST/).waitFor();
  await tap(card, "Use Pacific/Chatham");
  await card.getByRole("button", { name: "Use Pacific" }).waitFor({ state: "hidden" });
  assert.equal((await daemon.get("/config")).timezone, "Pacific/Chatham");
  assert.equal(await page.locator("img").count(), 0);

  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    await assertFits(page);
  }
  const labelLines = await page.locator("nav a").evaluateAll((tabs) =>
    tabs.map((tab) => {
      const range = new Range();
      range.selectNode(tab.lastChild);
      return range.getClientRects().length;
    }),
  );
  assert.deepEqual(labelLines, [1, 1, 1, 1, 1, 1]);

  await tap(page, "Go back to the file");
  await answer(page, "name, time zone", "Cancel");
  assert.equal((await daemon.get("/status")).name, MARKUP);
  await tap(page, "Go back to the file");
  await answer(page, "name, time zone", "Go back");
  await title("Hall");
  await eventually(async () => assert.equal(await card.getByLabel("Time zone").inputValue(), ""));
});

test("an input is switched on, says where to send, and keeps the keys that it does not show", async (t) => {
  const sacn = { listen: "127.0.0.1:0", multicast: false, universe_size: 150, timeout: 9 };
  const daemon = await startPanel(t, { ...REMOTE, inputs: { sacn } });
  const page = await openSettings(t, daemon);
  const card = cardOf(page, "Lighting inputs");
  const [ddpRow, sacnRow] = ["DDP", "sACN"].map((name) => card.getByRole("group", { name }));
  const fact = (row, name) => row.locator(`dt:text-is("${name}") + dd`).textContent();

  await sacnRow.getByText("1 to 3, of 150 channels").waitFor();
  await sacnRow.getByText("Options").tap();
  await sacnRow.getByLabel("First universe").fill("7");
  await ddpRow.getByRole("switch", { name: "DDP" }).check();
  await ddpRow.getByText("Options").tap();
  await ddpRow.getByRole("switch", { name: "Keep the last picture" }).check();
  await ddpRow.getByLabel("Port").fill("70000");
  await tap(card, "Save");
  await card.getByRole("alert").getByText("ddp").waitFor();
  await ddpRow.getByLabel("Port").fill("0");
  await save(card);
  await sacnRow.getByText("7 to 9").waitFor();
  assert.deepEqual((await daemon.get("/config")).inputs, {
    sacn: { ...sacn, universe: 7 },
    ddp: { listen: ":0", hold: true },
  });
  assert.equal(await fact(ddpRow, "Pixels"), "128 RGB, in 8 rows of 16");
  assert.match(await fact(ddpRow, "Address"), /^127\.0\.0\.1, from the sign’s own machine/);
  await assertFits(page);

  const socket = createSocket("udp4");
  const whitePixel = Buffer.from([0x41, 0, 0x0b, 1, 0, 0, 0, 0, 0, 3, 255, 255, 255]);
  const port = Number(await fact(ddpRow, "Port"));
  atEnd(t, () => socket.close());
  await eventually(async () => {
    socket.send(whitePixel, port, "127.0.0.1");
    assert.equal((await daemon.leds("gray"))[0], 255);
    assert.match(await fact(ddpRow, "Receiving"), /^127\.0\.0\.1.* fps/);
  });

  await ddpRow.getByRole("switch", { name: "DDP" }).uncheck();
  await save(card, "listen, hold");
  assert.deepEqual(Object.keys((await daemon.get("/config")).inputs), ["sacn"]);
});

test("MQTT is set up, shows its connection, and keeps its password and other keys", async (t) => {
  const passwords = join(temporaryFolder(t), "passwords");
  await succeed(unpacked("mosquitto_passwd"), ["-c", "-b", passwords, "pi", "sesame"]);
  const broker = await startBroker(t, [`password_file ${passwords}`]);
  const heard = await broker.subscribe("+/availability");
  const mqtt = { host: "127.0.0.1", port: broker.guardedPort, topic: "old", group: "wall" };
  const daemon = await startPanel(t, { ...REMOTE, mqtt });
  const page = await openSettings(t, daemon);
  const card = cardOf(page, "MQTT");
  const configured = async () => (await daemon.get("/config")).mqtt;

  await card.getByText("not authorised").waitFor();
  await card.getByLabel("User name").fill("pi");
  await card.getByLabel("Password").fill("sesame");
  await save(card);
  await card.getByText("Connected", { exact: true }).waitFor();
  assert.equal(await card.getByLabel("Password").inputValue(), "");

  await card.getByLabel("Topic").fill("hall");
  await card.getByRole("switch", { name: "Home Assistant" }).uncheck();
  await save(card);
  await heard.sees("hall/availability", "online");
  assert.deepEqual(await configured(), {
    ...mqtt,
    username: "pi",
    topic: "hall",
    home_assistant: false,
  });
  await assertFits(page);

  await card.getByLabel("Port").fill(`${broker.port}`);
  await tap(card, "Save");
  await answer(page, "password", "Cancel");
  assert.equal((await configured()).port, broker.guardedPort);
  await tap(card, "Discard");

  await card.getByRole("switch", { name: "Use a broker" }).uncheck();
  await save(card, "group");
  assert.equal(await configured(), undefined);

  await card.getByRole("switch", { name: "Use a broker" }).check();
  await card.getByLabel("Broker", { exact: true }).fill("127.0.0.1");
  await card.getByLabel("Port").fill(`${broker.port}`);
  await save(card);
  await card.getByText("Connected", { exact: true }).waitFor();
});

test("without remote_setup the forms only show, and the page says what allows them", async (t) => {
  const daemon = await startPanel(t, { name: "Hall", inputs: { ddp: { listen: ":0" } } });
  const page = await openSettings(t, daemon);

  await page.getByText("128 RGB").waitFor();
  assert.ok(await page.getByText('"remote_setup": true').isVisible());
  assert.ok(await page.getByLabel("Name", { exact: true }).isDisabled());
  assert.ok(await page.getByRole("button", { name: "Download" }).isEnabled());
  await assertFits(page);
});
