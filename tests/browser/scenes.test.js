import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { assertAccessible, openPage } from "../support/browser.js";
import { eventually, startPanel } from "../support/index.js";

const becomes = (read, value) => eventually(async () => assert.deepEqual(await read(), value));
const lightIs = (daemon, light) => becomes(async () => (await daemon.leds("gray"))[0], light);
const press = (scope, name) => scope.getByRole("button", { name, exact: true }).press("Enter");
const answer = (page, how) => page.once("dialog", (dialog) => dialog[how]());

async function openScenes(t, fills) {
  const daemon = await startPanel(t, { auth: "token" });
  const token = readFileSync(join(daemon.stateDir, "token"), "utf8").trim();

  daemon.headers = { Authorization: `Bearer ${token}` };
  for (const [name, fill] of Object.entries(fills)) {
    await daemon.put(`/scenes/${name}`, { layers: { back: { fill } } });
  }
  const viewport = { width: 360, height: 740 };
  const page = await openPage(t, `${daemon.url}/#token=${token}`, { viewport });
  await page.getByRole("link", { name: "Scenes" }).click();
  return { daemon, page };
}

async function assertPresentable(page) {
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    await assertAccessible(page);
  }
  assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 360);
}

const thumbnailLight = (tile) =>
  tile.locator("img").evaluate((image) => {
    const context = image.ownerDocument.createElement("canvas").getContext("2d");

    context.drawImage(image, 0, 0);
    return context.getImageData(0, 0, 1, 1).data[0];
  });

test("scenes are saved, shown, updated and deleted", async (t) => {
  const { daemon, page } = await openScenes(t, {});
  const input = page.getByLabel("Save what is showing");
  const name = "Cafe-b-susse";
  const tile = page.locator(".gallery").getByRole("listitem", { name });

  await page.getByText("No scenes yet").waitFor();
  await input.fill("…");
  await input.press("Enter");
  await page.getByRole("alert").getByText("Give it a name").waitFor();
  await daemon.put("/layers/back", { fill: 50 });
  await input.fill(" Café <b> süße!");
  await page.getByText(`Will be saved as “${name}”`).waitFor();
  await input.press("Enter");
  await tile.scrollIntoViewIfNeeded();
  await becomes(() => thumbnailLight(tile), 50);

  await daemon.put("/layers/back", { fill: 90 });
  await input.fill(name);
  answer(page, "dismiss");
  await input.press("Enter");
  await press(tile, `Show ${name}`);
  await lightIs(daemon, 50);
  await tile.getByText("Showing").waitFor();

  await daemon.put("/layers/back", { fill: 120 });
  answer(page, "accept");
  await press(tile, `Update ${name}`);
  await becomes(() => thumbnailLight(tile), 120);

  await daemon.put("/playlist", { entries: [{ scene: name, seconds: 5 }] });
  answer(page, "accept");
  await press(tile, `Delete ${name}`);
  await tile.getByRole("alert").getByText("used by the playlist").waitFor();
  await assertPresentable(page);
  await daemon.put("/playlist", { entries: [] });
  answer(page, "accept");
  await press(tile, `Delete ${name}`);
  await page.getByText("No scenes yet").waitFor();
});

test("a playlist is built and played, and thumbnails wait until they are in sight", async (t) => {
  const spare = Object.fromEntries(Array.from({ length: 20 }, (_, i) => [`spare${i}`, 1]));
  const { daemon, page } = await openScenes(t, { dim: 10, lit: 200, ...spare });
  const entry = (scene) => page.locator(".entry", { hasText: scene });
  const stored = async () => (await daemon.get("/playlist")).entries.map(Object.values).join(" ");

  await page.locator(".gallery img[src]").first().waitFor();
  assert.equal(await page.locator(".gallery img").last().getAttribute("src"), null);

  for (const scene of ["dim", "lit"]) {
    await page.getByLabel("Scene to add").selectOption(scene);
    await press(page, "Add");
  }
  await page.getByLabel("Seconds of lit").fill("0");
  await page.keyboard.press("Tab");
  await entry("lit").getByText("from 0.1 to 86400").waitFor();
  await page.getByLabel("Seconds of lit").fill("600");
  await press(entry("lit"), "Earlier");
  await becomes(stored, "lit,600 dim,10");
  assert.equal(await entry("lit").locator(":focus").count(), 1);

  await press(page, "Play");
  await lightIs(daemon, 200);
  await page.getByText("Playing lit, 10 min left").waitFor();
  await assertPresentable(page);
  await press(entry("lit"), "Remove");
  await lightIs(daemon, 10);
  await press(page, "Stop");
  await page.getByText("Stopped").waitFor();
  await press(page, "Play");
  await page.getByText("Playing dim").waitFor();
  await press(entry("dim"), "Remove");
  await becomes(stored, "");
});

test("the schedule is a draft until it is saved", async (t) => {
  const { daemon, page } = await openScenes(t, { lit: 200 });
  const rules = async () => (await daemon.get("/schedule")).rules;
  const rule = page.locator(".rule");

  await press(page, "Add a rule");
  await press(page, "Save schedule");
  await rule.getByText("Choose what should happen").waitFor();
  await rule.getByLabel("Time").fill("07:30");
  await rule.getByLabel("Show").selectOption("lit");
  await rule.getByLabel("Power").selectOption("Turn on");
  await rule.getByLabel("Brightness").fill("100");
  await press(rule, "Sat");
  await press(rule, "Sun");
  assert.deepEqual(await rules(), []);

  await daemon.put("/schedule", { rules: [{ time: "22:00:30", on: false }] });
  await page.getByText("changed elsewhere").waitFor();
  await rule.getByText("07:30 Weekdays").waitFor();
  await assertPresentable(page);
  await press(page, "Save schedule");
  await lightIs(daemon, 200);
  const days = ["mon", "tue", "wed", "thu", "fri"];
  assert.deepEqual(await rules(), [
    { time: "07:30", days, scene: "lit", brightness: 100, on: true },
  ]);
  await page.getByText(/Next, at 07:30 .*: turn on, show lit, brightness 100 %/).waitFor();
  await page.getByText("Not saved").waitFor({ state: "hidden" });

  await rule.locator("summary").click();
  await press(rule, "Remove rule");
  await press(page, "Discard");
  await rule.getByText("07:30 Weekdays").waitFor();
  await daemon.put("/schedule", { rules: [{ time: "09:00", playlist: false }] });
  await rule.getByText("Stop the playlist").waitFor();
});

test("the badge of the scene on show keeps to one line in a narrow tile", async (t) => {
  const daemon = await startPanel(t);

  await daemon.put("/scenes/open");
  await daemon.post("/scenes/open/show");
  const page = await openPage(t, `${daemon.url}/#scenes`, {
    viewport: { width: 1100, height: 600 },
  });
  const lines = await page
    .locator(".gallery")
    .getByText("Showing")
    .evaluate((badge) => {
      const range = badge.ownerDocument.createRange();

      range.selectNodeContents(badge);
      return range.getClientRects().length;
    });

  assert.equal(lines, 1);
});
