import assert from "node:assert/strict";
import { test } from "node:test";

import { assertAccessible, openPage } from "../support/browser.js";
import { eventually, layerNames, PANEL_PIXELS, startPanel } from "../support/index.js";

const lightIs = (daemon, pixel, light) =>
  eventually(async () => assert.equal((await daemon.leds("gray"))[pixel], light));

test("layers are reordered, faded, hidden, moved and deleted, on two pages", async (t) => {
  const layers = { low: { fill: 10 }, mid: { fill: 100 }, top: { fill: 200 } };
  const daemon = await startPanel(t, { layers });
  const page = await openPage(t, `${daemon.url}/#layers`);
  const other = await openPage(t, `${daemon.url}/#layers`);
  const press = (name) => page.getByRole("button", { name }).press("Enter");
  const listed = (names) =>
    eventually(async () =>
      assert.deepEqual(await other.locator(".layer h3").allTextContents(), names),
    );

  await press("Raise low");
  await listed(["top", "low", "mid"]);
  await press("Lower top");
  await listed(["low", "top", "mid"]);
  await lightIs(daemon, 0, 10);
  await press("Show low");
  await lightIs(daemon, 0, 200);
  await page.getByRole("slider", { name: "Opacity of top" }).fill("0.5");
  await lightIs(daemon, 0, 150);

  const row = page.getByRole("listitem", { name: "top" });
  await row.getByText("Move and blend").click();
  await page.locator(".handle").waitFor();
  const { x, y, width } = await page.locator(".handle").boundingBox();
  await page.mouse.move(x + 5, y + 5);
  await page.mouse.down();
  await page.mouse.move(x + 5 + width / 8, y + 5);
  await page.mouse.up();
  await lightIs(daemon, 1, 100);
  await lightIs(daemon, 2, 150);

  await press("Fill the panel");
  await lightIs(daemon, 1, 150);

  await row.getByLabel("Width").fill("0");
  await row.getByLabel("Width").blur();
  await row.getByRole("alert").getByText("from 1 to 1024").waitFor();
  await assertAccessible(page);

  await press("Delete mid");
  await listed(["low", "top"]);
  page.once("dialog", (dialog) => dialog.accept());
  await press("Delete all");
  await other.getByText("Nothing is showing").waitFor();
  assert.deepEqual(await layerNames(daemon), []);
});

test("a stream shows its sender and rate, and markup in a text stays text", async (t) => {
  const text = '<img src="x" onerror="alert(1)">';
  const daemon = await startPanel(t, { layers: { words: { text } } });
  const page = await openPage(t, `${daemon.url}/#layers`);
  const stream = await daemon.websocket("layer=live");

  await page.getByText(text).waitFor();
  assert.equal(await page.locator("img").count(), 0);
  await eventually(async () => {
    stream.send(Buffer.alloc(PANEL_PIXELS));
    assert.ok(await page.getByText(/[1-9]\d* fps from 127\.0\.0\.1/).isVisible());
  });
});
