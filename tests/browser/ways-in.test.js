// Whichever way a text comes in, it replaces the last, and taking it down gives the sign back.
import assert from "node:assert/strict";
import { test } from "node:test";

import {
  awaitTurns,
  command,
  play,
  showScene,
  startOnlineStrip,
  startReference,
  startStrip,
} from "../e2e/strip.js";
import { assertAccessible, clickButton, openPage } from "../support/browser.js";
import { eventually, layerNames } from "../support/index.js";
import { startBroker } from "../support/mosquitto.js";

const WAYS = {
  // Typing would send the text by itself too, and that might come after the next way's.
  async page({ page }, text) {
    const box = page.getByRole("textbox", { name: "Your text" });

    await box.evaluate((input, value) => (input.value = value), text);
    await clickButton(page, "Show");
  },
  "/show": ({ daemon }, text) => daemon.put("/show", { text }),
  ledmatrixctl: ({ daemon }, text) => command(daemon, "text", text),
  MQTT: ({ broker }, text) => broker.publish("sign/set/text", text),
};

// The scenes' layers have the names that the ways in use, as those saved from them do.
const OPEN = { text: "OPEN" };
const BENEATH = {
  nothing: { layers: [], begin() {} },
  "a scene": {
    layers: [OPEN],
    begin: (daemon) =>
      showScene(daemon, { page: { ...OPEN, persist: true }, frame: { ...OPEN, z: 200 } }),
  },
  "a playlist": {
    layers: [OPEN],
    begin: (daemon) => play(daemon, 0.1, { text: { ...OPEN, z: 5 } }, { message: OPEN }),
    awaitTurns,
  },
};

for (const [name, beneath] of Object.entries(BENEATH)) {
  test(`over ${name}, each way in replaces each other`, async (t) => {
    const broker = await startBroker(t);
    const [daemon, shows] = await Promise.all([startOnlineStrip(t, broker), startReference(t)]);
    const page = await openPage(t, daemon.url);

    await beneath.begin(daemon);
    for (const first of Object.keys(WAYS)) {
      for (const second of Object.keys(WAYS)) {
        await t.test(`${first}, then ${second}`, async () => {
          await WAYS[first]({ daemon, broker, page }, "One");
          await shows(daemon, { text: "One" });
          await page.getByText("Showing: One").waitFor();
          await WAYS[second]({ daemon, broker, page }, "Two");
          await beneath.awaitTurns?.(daemon, 2);
          await shows(daemon, { text: "Two" });
          await page.getByText("Showing: Two").waitFor();
          await clickButton(page, "Take down");
          await shows(daemon, ...beneath.layers);
          assert.deepEqual(await daemon.get("/show"), {});
        });
      }
    }
  });
}

test("the page sends a notification, also to a sign that is off, and dismisses one", async (t) => {
  const [daemon, shows] = await Promise.all([startStrip(t), startReference(t)]);
  const page = await openPage(t, daemon.url, { viewport: { width: 360, height: 740 } });
  const watcher = await daemon.websocket("watch=events");

  await daemon.patch("/settings", { on: false });
  await page.getByRole("textbox", { name: "Notification" }).fill("<b>");
  await clickButton(page, "Notify");

  const [sent] = (await watcher.event("notifications")).notifications;
  await daemon.post("/notifications", { ...sent, seconds: 600 });
  await shows(daemon, { text: "<b>" });
  await page.getByRole("listitem").getByText("<b>").waitFor();
  await assertAccessible(page);
  await clickButton(page, "Dismiss");
  await shows(daemon);
  assert.deepEqual(await daemon.get("/notifications"), []);
});

test("Take down also removes what the page stored as ordinary layers", async (t) => {
  const daemon = await startStrip(t, { layers: { wallpaper: { fill: 9, z: -9 } } });

  await daemon.put("/layers/page-back", { fill: 0, z: -3, persist: true });
  await daemon.put("/layers/page", { effect: "fire", z: -2, persist: true });

  const page = await openPage(t, daemon.url);
  await page.getByText("Showing: fire").waitFor();
  await clickButton(page, "Take down");
  await eventually(async () => assert.deepEqual(await layerNames(daemon), ["wallpaper"]));
});

test("a scene is saved under a title in any script, with the brightness", async (t) => {
  const daemon = await startStrip(t);
  const page = await openPage(t, `${daemon.url}/#scenes`);
  const save = async (title) => {
    await page.getByLabel("Save what is showing").fill(title);
    await clickButton(page, "Save");
    await page.locator(".gallery").getByText(title).waitFor();
  };

  await save("営業中");
  await daemon.patch("/settings", { brightness: 20 });
  await page.getByText("20 %").waitFor();
  await page.getByRole("switch", { name: "With the present brightness" }).check();
  await save("Закрыто");
  assert.deepEqual(
    (await daemon.get("/scenes")).map(({ name, title, brightness }) => [name, title, brightness]),
    [
      ["scene", "営業中", undefined],
      ["scene-2", "Закрыто", 20],
    ],
  );
  await daemon.patch("/settings", { brightness: 90 });
  await page.locator(".gallery").getByText("Закрыто").click();
  await eventually(async () => assert.equal((await daemon.get("/settings")).brightness, 20));
  assert.equal(await page.getByRole("option", { name: "営業中" }).count(), 1);
});
