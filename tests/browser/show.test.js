import assert from "node:assert/strict";
import { test } from "node:test";

import { animatedWebp } from "../e2e/samples.js";
import { assertAccessible, clickButton, openPage } from "../support/browser.js";
import { eventually, layerNames, PANEL_PIXELS, startPanel } from "../support/index.js";

const WIDTH = 16;
const GREY = 40;
const CONFIG = { layers: { wallpaper: { fill: GREY, z: 50 } } };

const onTop = (page) => page.getByRole("switch", { name: "On top of what is there" });
const textBox = (page) => page.getByRole("textbox", { name: "Your text" });
const pickImage = (page, name, buffer) =>
  page.locator("[type=file]").setInputFiles({ name, mimeType: "text/plain", buffer });
const chips = async (daemon) => [...(await daemon.get("/frame?format=gray&source=leds&wait=true"))];
const picture = (light) =>
  Array.from({ length: PANEL_PIXELS }, (_, i) => light(i % WIDTH, Math.floor(i / WIDTH)));
const shows = (daemon, light) =>
  eventually(async () => assert.deepEqual(await chips(daemon), picture(light)));
const hasLevels = (daemon, levels) =>
  eventually(async () => assert.deepEqual(new Set(await chips(daemon)), new Set(levels)));
const hasLayers = (daemon, names) =>
  eventually(async () => assert.deepEqual(await layerNames(daemon), ["wallpaper", ...names]));
const layerHas = (daemon, name, key, value) =>
  eventually(async () =>
    assert.equal((await daemon.request("GET", `/layers/${name}`)).body[key], value),
  );

/** Cuts the power, and fails unless the chips come back as they were. */
async function reboot(t, daemon) {
  const before = await chips(daemon);

  await daemon.kill("SIGKILL");
  const again = await startPanel(t, CONFIG, { stateDir: daemon.stateDir });
  assert.deepEqual(await chips(again), before);
  return again;
}

/** Just over the daemon's 16 megapixels. */
async function hugePng(page) {
  const url = await page.evaluate(`{
    const canvas = Object.assign(document.createElement("canvas"), { width: 4100, height: 4100 });
    Object.assign(canvas.getContext("2d"), { fillStyle: "#606060" }).fillRect(0, 0, 4100, 4100);
    canvas.toDataURL();
  }`);
  return Buffer.from(url.split(",")[1], "base64");
}

async function assertAccessibleInBothSchemes(page) {
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    await assertAccessible(page);
  }
}

test("text, a clock and an effect go up, stay in step and survive a reboot", async (t) => {
  const daemon = await startPanel(t, CONFIG);
  await daemon.put("/scenes/idle", {});
  await daemon.put("/playlist", { entries: [{ scene: "idle", seconds: 60 }] });
  await daemon.patch("/settings", { on: false });
  const page = await openPage(t, daemon.url);

  await clickButton(page, "Turn on");
  await textBox(page).pressSequentially("Hi");
  await layerHas(daemon, "page", "text", "Hi");
  await hasLevels(daemon, [0, 255]);
  assert.equal((await daemon.get("/playlist")).running, true);
  await page.locator("summary:visible").click();
  await page.getByRole("combobox", { name: "Alignment" }).selectOption("left");
  await layerHas(daemon, "page", "align", "left");
  await assertAccessibleInBothSchemes(page);

  const markup = '<img src="x" onerror="alert(1)">';
  await daemon.patch("/layers/page", { text: markup });
  await page.getByText(`Showing: ${markup}`).waitFor();
  await eventually(async () => assert.equal(await textBox(page).inputValue(), markup));
  assert.equal(await page.locator("img").count(), 0);

  await clickButton(page, "Clock");
  await clickButton(page, "2:05");
  await layerHas(daemon, "page", "clock", "%-I:%M");
  await hasLevels(daemon, [0, 255]);
  await page.getByRole("button", { name: "2:05", pressed: true }).waitFor();

  await clickButton(page, "Effect");
  await clickButton(page, "Plasma");
  await page.getByRole("slider", { name: "Speed" }).fill("0");
  await layerHas(daemon, "page", "speed", 0);
  await assertAccessibleInBothSchemes(page);

  await clickButton(page, "Text");
  await textBox(page).fill("A");
  await textBox(page).press("Enter");
  await layerHas(daemon, "page", "text", "A");
  await onTop(page).check();
  await layerHas(daemon, "page", "effect", "plasma");
  await layerHas(daemon, "page-top", "text", "A");
  await clickButton(page, "Take down");
  await hasLevels(daemon, [GREY, 255]);

  const stream = await daemon.websocket("layer=live");
  stream.send(Buffer.alloc(PANEL_PIXELS));
  await page.getByText("A stream covers").waitFor();
  stream.close();
  await onTop(page).uncheck();
  await hasLayers(daemon, ["page"]);
  await hasLevels(daemon, [0, 255]);
  await page.close();
  await reboot(t, daemon);
});

test("a notification shows over what the page put up on an empty sign", async (t) => {
  const daemon = await startPanel(t);
  const page = await openPage(t, daemon.url);

  await textBox(page).fill("A");
  await hasLevels(daemon, [0, 255]);
  await daemon.put("/layers/note", { fill: GREY, ttl: 600 });
  await hasLevels(daemon, [GREY]);
  await page.getByText("“note” covers").waitFor();
});

test("an image is picked, fitted, dropped, pasted and converted", async (t) => {
  const daemon = await startPanel(t, CONFIG);
  const page = await openPage(t, daemon.url, { expectedErrors: [/status of 413/] });
  const pick = (name, buffer) => pickImage(page, name, buffer);
  const give = (how, width, fill) =>
    page.evaluate(`{
      const data = new DataTransfer();
      const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="8">' +
        '<rect width="100%" height="8" fill="${fill}"/></svg>';
      data.items.add(new File([svg], "a.svg", { type: "image/svg+xml" }));
      dispatchEvent(new ${how}Event("${how === "Drag" ? "drop" : "paste"}", { dataTransfer: data, clipboardData: data }));
    }`);

  await textBox(page).waitFor();
  await give("Drag", 16, "#505050");
  await shows(daemon, () => 0x50);
  await pick("dot.pbm", Buffer.from("P1 2 1 10\n"));
  await shows(daemon, (x) => (x < 8 ? 0 : 255));
  await pick("dot.webp", animatedWebp(1, 1, [{}, { color: [70, 70, 70, 255] }], 1));
  await shows(daemon, (x) => (x >= 4 && x < 12 ? 70 : 0));
  await pick("dot.pgm", Buffer.from("P2 1 1 255 200\n"));
  await shows(daemon, (x) => (x >= 4 && x < 12 ? 200 : 0));
  await page.getByLabel("Fit").selectOption("cover");
  await shows(daemon, () => 200);

  for (const bytes of [Buffer.alloc(PANEL_PIXELS, "a"), Buffer.from('{"fill": 9}')]) {
    await pick("notes.txt", bytes);
    await page.getByRole("alert").getByText(/PNG/).waitFor();
    await shows(daemon, () => 200);
  }
  await assertAccessibleInBothSchemes(page);

  await pick("huge.png", await hugePng(page));
  await shows(daemon, () => 0x60);
  await page.getByLabel("Fit").selectOption("none");
  await give("Clipboard", 4, "#fff");
  await shows(daemon, (x) => (x < 4 ? 255 : 0));
  await page.close();

  const again = await reboot(t, daemon);
  await clickButton(await openPage(t, again.url), "Take down");
  await shows(again, () => GREY);
});

test("a message that was moved keeps its place until another kind replaces it", async (t) => {
  const daemon = await startPanel(t, CONFIG);
  const page = await openPage(t, daemon.url);
  const right = { x: 5, y: 1, width: 11, height: 7, opacity: 0.5, blend: "add" };
  const has = (name, keys) =>
    Promise.all(Object.entries(keys).map(([key, value]) => layerHas(daemon, name, key, value)));
  const move = async (name, keys) => {
    await daemon.patch(`/layers/${name}`, keys);
    // The page has heard of the move once it has heard of what came after it.
    const { brightness } = await daemon.patch("/settings", { brightness: 99 });
    await page.getByText(`${brightness} %`).waitFor();
    await daemon.patch("/settings", { brightness: 100 });
    await page.getByText("100 %").waitFor();
  };

  await clickButton(page, "Image");
  await pickImage(page, "a.pgm", Buffer.from("P2 1 1 255 200\n"));
  await shows(daemon, (x) => (x >= 4 && x < 12 ? 200 : 0));
  await move("page", { width: 4 });
  await page.getByLabel("Fit").selectOption("cover");
  await shows(daemon, (x) => (x < 4 ? 200 : 0));
  await pickImage(page, "b.pgm", Buffer.from("P2 1 1 255 90\n"));
  await shows(daemon, (x) => (x < 4 ? 90 : 0));

  await clickButton(page, "Clock");
  await onTop(page).check();
  await clickButton(page, "14:05");
  await has("page-top", { clock: "%H:%M" });
  await move("page-top", right);
  await clickButton(page, "2:05");
  await has("page-top", { clock: "%-I:%M", ...right });

  await clickButton(page, "Effect");
  await clickButton(page, "Fire");
  await has("page", { effect: "fire", width: WIDTH });
  await move("page", { y: 3 });
  await clickButton(page, "Rain");
  await has("page", { effect: "rain", y: 3 });
  await has("page-top", right);
});

test("each effect has a thumbnail of its own", async (t) => {
  const daemon = await startPanel(t);
  const page = await openPage(t, daemon.url);
  const { length } = await daemon.get("/effects");

  await clickButton(page, "Effect");
  await clickButton(page, "Fire");
  const thumbnails = await page
    .locator(".effects button")
    .evaluateAll((tiles) =>
      tiles.map((tile) => getComputedStyle(tile, "::before").backgroundImage),
    );
  assert.equal(new Set(thumbnails).add("none").size, length + 1);
});

test("a drawing is made by pointer and by keys, and goes on after a reload", async (t) => {
  const daemon = await startPanel(t, CONFIG);
  const page = await openPage(t, daemon.url, { viewport: { width: 360, height: 740 } });
  const pad = page.getByRole("application");
  const point = async (x, y) => {
    const box = await pad.boundingBox();
    const pitch = box.width / WIDTH;
    await page.mouse.move(box.x + (x + 0.5) * pitch, box.y + (y + 0.5) * pitch);
  };
  const dot = async (x, y) => {
    await point(x, y);
    await page.mouse.down();
    await page.mouse.up();
  };
  const line = (x, y) => (x === y ? 255 : 0);

  await clickButton(page, "Draw");
  await point(0, 0);
  await page.mouse.down();
  await point(7, 7);
  await shows(daemon, line);
  await hasLayers(daemon, ["page-stroke"]);
  await page.mouse.up();
  await hasLayers(daemon, ["page"]);

  await page.getByRole("switch", { name: "Eraser" }).check();
  await dot(3, 3);
  await shows(daemon, (x, y) => (x === 3 ? 0 : line(x, y)));
  await clickButton(page, "Clear");
  await shows(daemon, () => 0);
  await clickButton(page, "Undo");
  await clickButton(page, "Undo");
  await shows(daemon, line);
  await assertAccessibleInBothSchemes(page);

  await page.reload();
  await pad.press("ArrowRight");
  await pad.press("Space");
  const more = (x, y) => (x === 1 && y === 0 ? 255 : line(x, y));
  await shows(daemon, more);
  await onTop(page).check();
  await shows(daemon, (x, y) => more(x, y) || GREY);

  await page.reload();
  await dot(15, 0);
  await shows(daemon, (x, y) => (x === 15 && y === 0 ? 255 : more(x, y) || GREY));
  await hasLayers(daemon, ["page-top"]);
  await daemon.patch("/layers/wallpaper", { visible: false });
  await hasLevels(daemon, [0, 255]);
  await daemon.patch("/layers/wallpaper", { visible: true });
  await page.close();
  await reboot(t, daemon);
});
