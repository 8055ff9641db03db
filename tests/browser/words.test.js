import assert from "node:assert/strict";
import { test } from "node:test";

import { chipsShow, startReference, startStrip } from "../e2e/strip.js";
import { assertAccessible, clickButton, openPage } from "../support/browser.js";
import { eventually, startDaemon } from "../support/index.js";

const visible = (page, name) => page.getByRole("combobox", { name, exact: true });

const iconButton = (page, name) => page.getByRole("button", { name: `Icon: ${name}` });

async function fontsOffered(page) {
  await page.getByText("Font and movement").first().click();
  return visible(page, "Font").getByRole("option").allTextContents();
}

test("a mono sign is offered no colours and no font that is too tall", async (t) => {
  const page = await openPage(t, (await startStrip(t)).url);

  assert.deepEqual(await fontsOffered(page), ["auto", "4x6", "5x7", "5x8", "led5", "led7", "led8"]);
  for (const mode of ["Text", "Clock", "Draw"]) {
    await clickButton(page, mode);
    assert.equal(await page.getByRole("button", { name: "Red" }).count(), 0, mode);
  }
  await clickButton(page, "Effect");
  await clickButton(page, "Plasma");
  await page.getByRole("slider", { name: "Speed" }).waitFor();
  assert.equal(await visible(page, "Palette").count(), 0);

  const colorful = await openPage(t, (await startDaemon(t)).url);
  assert.ok((await fontsOffered(colorful)).includes("10x20"));
  await colorful.getByRole("button", { name: "Red" }).waitFor();
  await clickButton(colorful, "Effect");
  await clickButton(colorful, "Plasma");
  await visible(colorful, "Palette").waitFor();
});

test("a text gets an icon, and what the sign cannot show is said", async (t) => {
  const [daemon, shows] = [await startStrip(t), await startReference(t)];
  const page = await openPage(t, daemon.url);

  await iconButton(page, "none").click();
  await clickButton(page, "bell");
  await shows(daemon, { icon: "bell" });
  await page.getByText("Showing: bell").waitFor();
  await page.getByRole("textbox", { name: "Your text" }).fill("Hi");
  await shows(daemon, { icon: "bell", text: "Hi" });
  await assertAccessible(page);

  await page.reload();
  await iconButton(page, "bell").click();
  await clickButton(page, "No icon");
  await shows(daemon, { text: "Hi" });
  await page.getByRole("textbox", { name: "Your text" }).fill("\u0378");
  await page.getByText("The sign cannot show \u0378").waitFor();
});

test("a clock beside an icon takes three taps, and the icon may be one's own", async (t) => {
  const daemon = await startStrip(t);
  const page = await openPage(t, daemon.url, { viewport: { width: 360, height: 740 } });
  const clockHas = (keys) =>
    eventually(async () => {
      const { clock, icon } = await daemon.get("/show");
      assert.deepEqual({ clock, icon }, keys);
    });

  await clickButton(page, "Clock");
  await iconButton(page, "none").click();
  await clickButton(page, "sun");
  await clockHas({ clock: "%H:%M", icon: "sun" });
  await page.getByRole("button", { name: "sun", pressed: true }).locator("img[src]").waitFor();

  const chooser = page.waitForEvent("filechooser");
  const buffer = Buffer.from("P2 1 1 255 77\n");
  await clickButton(page, "Add your own");
  await (await chooser).setFiles({ name: "sun.pgm", mimeType: "text/plain", buffer });
  await clockHas({ clock: "%H:%M", icon: "sun-2" });
  await clickButton(page, "2:05");
  await clockHas({ clock: "%-I:%M", icon: "sun-2" });
  await eventually(async () => assert.equal((await daemon.leds("gray"))[0], 77));
  await assertAccessible(page);

  await daemon.patch("/show", { width: 16 });
  await page.getByText("no room for it in 16 × 8").waitFor();
  page.once("dialog", (dialog) => dialog.accept());
  await clickButton(page, "Delete it");
  await clockHas({ clock: "%-I:%M", icon: undefined });
  assert.ok((await daemon.get("/icons")).every((icon) => icon.built_in));
});

test("a clock has a face, and the browser's language until another is given", async (t) => {
  const daemon = await startStrip(t);
  const page = await openPage(t, daemon.url, { locale: "de-AT" });
  const clockHas = (keys) =>
    eventually(async () => {
      const { face, locale } = await daemon.get("/show");
      assert.deepEqual({ face, locale }, keys);
    });

  await clickButton(page, "Clock");
  await clickButton(page, "14:05");
  await visible(page, "Beside the time").selectOption("Date");
  await clockHas({ face: "date", locale: "de-AT" });
  await page.getByText("Your own format and language").click();
  await page.getByRole("textbox", { name: "Language" }).fill("fr");
  await page.keyboard.press("Enter");
  await clockHas({ face: "date", locale: "fr" });
});

test("the hardware view sets how colours and dim pixels are lit", async (t) => {
  const daemon = await startStrip(t, { layers: { red: { fill: "#ff0000" } } });
  const page = await openPage(t, `${daemon.url}/#hardware`);

  await visible(page, "Colours on mono LEDs").selectOption("All at full light");
  await chipsShow(daemon, Buffer.alloc(32 * 8, 255));
  await page.getByRole("switch", { name: "Keep dim pixels lit" }).check();
  await eventually(async () => assert.equal((await daemon.get("/settings")).keep_lit, true));
});
