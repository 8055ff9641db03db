import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { pattern } from "../../web/views/layout/pattern.js";
import { BUS, fakeKernel } from "../support/fake-kernel.js";
import { eventually, layerNames, reloads, ROOT, startDaemon } from "../support/index.js";
import { answer, assertFits, openPhone, tap } from "../support/phone.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const EMPTY = { remote_setup: true, buses: [] };
const PHAT = JSON.parse(read("tests/fixtures/boards/boards.json")).boards.find(
  ({ id }) => id === "pimoroni-scroll-phat-hd",
);
const PHAT_CHIP = { name: "phat", model: "IS31FL3731", address: 0x74, rext: 20000 };

const see = (page, text) => page.getByText(text).waitFor();
const entriesOf = async (daemon) => (await daemon.get("/config")).buses.flatMap((bus) => bus.chips);
const entriesAre = (daemon, entries) =>
  eventually(async () => assert.deepEqual(await entriesOf(daemon), entries));
const layersAre = (daemon, count) =>
  eventually(async () => assert.equal((await layerNames(daemon)).length, count));

function startOn(t, kernel, config = EMPTY, more = {}) {
  return startDaemon(t, { config, simulate: false, env: kernel.env, ...more });
}

/** Which LEDs a person sees lit, row by row, on a Scroll pHAT HD that is mounted upside down. */
function seenUpsideDown(kernel) {
  const lit = kernel.light("phat");
  const seen = Array(17 * 7);

  for (const [led, x, y] of PHAT.leds)
    seen[(6 - y) * 17 + (16 - x)] = `${led % 16},${Math.floor(led / 16)}` in lit;
  return seen;
}

test("six taps lead from the sign-in link to Hello on an upside-down Scroll pHAT HD", async (t) => {
  const kernel = fakeKernel(t, { chips: [PHAT_CHIP] });
  // The package listens on every address, which implies the token. A test must stay on loopback.
  const config = read("config/system/config.json").replace('"listen"', '"auth": "token", "listen"');
  const daemon = await startOn(t, kernel, config);
  const token = readFileSync(join(daemon.stateDir, "token"), "utf8").trim();
  const page = await openPhone(t, `${daemon.url}/#token=${token}`, { whole: true });
  const greyAt = pattern([{ x: 0, y: 0, width: 17, height: 7 }]);
  const upright = Array.from(
    { length: 17 * 7 },
    (_, i) => greyAt({ x: i % 17, y: Math.floor(i / 17) }) > 0,
  );
  const shows = (picture) => eventually(() => assert.deepEqual(seenUpsideDown(kernel), picture));

  await page.evaluate(() => {
    window.taps = 0;
    addEventListener("pointerdown", () => window.taps++, true);
  });
  await see(page, BUS);
  assert.deepEqual(kernel.trace({ event: "transfer" }), [], "no bus is scanned until it is picked");
  await tap(page, new RegExp(BUS));
  await tap(page, /Scroll pHAT HD/);
  await shows(upright.toReversed());
  await tap(page, "Upside down");
  await shows(upright);
  await tap(page, "Done");
  // A phone may need this to bring up its keyboard.
  await page.getByLabel("Your text").tap();
  await page.keyboard.type("Hello");

  daemon.headers = { Authorization: `Bearer ${token}` };
  await eventually(async () => assert.equal((await daemon.get("/show")).text, "Hello"));
  const tapsWithTheLink = 1 + (await page.evaluate("taps"));
  assert.equal(tapsWithTheLink, 6);

  await layersAre(daemon, 1);
  await daemon.get("/show?wait=true");
  const hello = [...(await daemon.canvas("gray"))].map(Boolean);
  assert.notDeepEqual(hello, hello.toReversed());
  await shows(hello);

  await page.close();
  await daemon.stop();
  await shows(hello.map(() => false));
  await startOn(t, kernel, config, { stateDir: daemon.stateDir });
  await shows(hello);
});

test("each step fits a phone, a wrong board is undone, and the pattern goes with the page", async (t) => {
  const daemon = await startOn(t, fakeKernel(t, { chips: [PHAT_CHIP] }), EMPTY);
  const page = await openPhone(t, daemon.url, { timezoneId: "Pacific/Chatham" });
  const turn = page.getByRole("button", { name: "Turn", exact: true });

  await see(page, BUS);
  await assertFits(page);
  await tap(page, new RegExp(BUS));
  await see(page, "At 0x74");
  await assertFits(page);
  await tap(page, /CharliePlex Bonnet/);
  await layersAre(daemon, 1);
  await tap(page, "It is another board");
  await tap(page, /Scroll pHAT HD/);
  await see(page, "Turned 0°");
  await assertFits(page);

  const before = await turn.boundingBox();
  await turn.tap();
  await tap(page, "Mirror");
  await see(page, "Turned 90°, mirrored");
  assert.deepEqual(await turn.boundingBox(), before);

  const entry = { name: "chip1", board: PHAT.id, address: "0x74" };
  await layersAre(daemon, 1);
  await page.getByRole("link", { name: "Layers" }).tap();
  await layersAre(daemon, 0);
  await entriesAre(daemon, [entry]);
  assert.equal((await daemon.get("/config")).timezone, undefined);

  await page.goBack();
  await turn.tap();
  await layersAre(daemon, 1);
  for (const hidden of [true, false]) {
    // A headless page is never out of sight by itself.
    await page.evaluate((value) => {
      Object.defineProperty(document, "hidden", { value, configurable: true });
      document.dispatchEvent(new Event("visibilitychange"));
    }, hidden);
    await layersAre(daemon, hidden ? 0 : 1);
  }
  await page.close();
  await layersAre(daemon, 0);
});

test("the phone's time zone is offered, and a board that does not answer says so", async (t) => {
  const daemon = await startOn(t, fakeKernel(t));
  const page = await openPhone(t, daemon.url, { timezoneId: "Pacific/Chatham" });

  await tap(page, new RegExp(BUS));
  await see(page, "Nothing new answered");
  await tap(page, "Choose by hand");
  await page.getByLabel("Board or chip").selectOption("pimoroni-matrix-11x7");
  await page.getByLabel("Address").selectOption("0x77");
  await assertFits(page);
  await tap(page, "Next");
  await see(page, /It is offline: .*0x77/);
  await page.getByRole("switch", { name: "clock to Pacific/Chatham" }).check();
  await tap(page, "Done");
  await page.locator("textarea:focus").waitFor();
  assert.equal((await daemon.get("/config")).timezone, "Pacific/Chatham");
});

test("with no I2C device it gives the line that enables one, and finds the bus later", async (t) => {
  const kernel = fakeKernel(t, { buses: [] });
  const page = await openPhone(t, (await startOn(t, kernel)).url);
  const line = await page.locator("code").textContent();

  assert.ok(read("docs/guide/install.md").includes(line.replace(" && sudo reboot", "\n")), line);
  await assertFits(page);

  kernel.write(BUS);
  const allow = kernel.deny(BUS);
  await tap(page, "Look again");
  await tap(page, new RegExp(BUS));
  await page.getByRole("alert").getByText(BUS).waitFor();
  allow();
  await tap(page, "Scan again");
  await see(page, "Nothing new answered");
});

test("a probe, a higher current, a warning and a heavy load each ask first", async (t) => {
  const chips = [
    { model: "ET6038", address: 0x3a },
    { model: "IS31FL3741", address: 0x30 },
  ];
  const daemon = await startOn(t, fakeKernel(t, { chips }));
  const page = await openPhone(t, daemon.url);
  const current = page.getByLabel("An LED takes");

  await tap(page, new RegExp(BUS));
  await tap(page, /13x9/);
  await page.getByRole("dialog").waitFor();
  await assertFits(page);
  await answer(page, "draws 1.3 A", "Cancel");
  await tap(page, "Read the ID at 0x3A");
  await answer(page, "port expander", "Read it");
  await page.getByRole("button", { name: "Read the ID" }).waitFor({ state: "detached" });

  await tap(page, /^ET6038/);
  await page.getByLabel("Channels fitted").fill("99");
  await tap(page, "Light it");
  await page.getByRole("alert").getByText("channels").waitFor();
  await assertFits(page);
  await page.getByLabel("Channels fitted").fill("6");
  await page.getByLabel("Scan lines fitted").fill("2");
  await current.fill("1");
  await tap(page, "Light it");
  await answer(page, "gives no less than", "Cancel");
  await current.fill("25");
  await tap(page, "Light it");
  await answer(page, "may get 25 mA, up from 20", "Cancel");
  assert.deepEqual((await daemon.get("/status")).setup.stored, []);

  await tap(page, "Light it");
  await answer(page, "may get 25 mA", "Go ahead");
  await tap(page, "Done");
  await page.getByLabel("Your text").waitFor();

  // Lowering it again needs no question.
  await page.goto(`${daemon.url}/#setup`);
  await tap(page, "Wiring");
  assert.equal(await current.inputValue(), "25");
  await current.fill("22");
  await tap(page, "Light it");
  await entriesAre(daemon, [
    { name: "chip1", model: "ET6038", address: "0x3A", channels: 6, lines: 2, max_current_ma: 22 },
  ]);
});

test("a chip is added beside another, which is then removed", async (t) => {
  const first = { model: "ET61128", address: "0x2A" };
  const second = { name: "chip2", model: "ET61629", address: "0x3D" };
  const buses = [{ device: "/dev/i2c-1", hz: 400000, chips: [first] }];
  const daemon = await startDaemon(t, { config: { ...EMPTY, buses } });
  const page = await openPhone(t, `${daemon.url}/#settings`);

  await page.getByRole("link", { name: "Add or remove" }).tap();
  await tap(page, "Add a board or chip");
  await tap(page, /i2c-1/);
  await see(page, "0x2A is in use as “chip1”");
  await tap(page, "Choose by hand");
  await page.getByLabel("Board or chip").selectOption(second.model);
  await page.getByLabel("Address").selectOption(second.address);
  await tap(page, "Next");
  await tap(page, "Light it");
  await tap(page, "Turn");
  await tap(page, "Done");
  await see(page, "Arrange them");
  await entriesAre(daemon, [
    { ...first, name: "chip1" },
    { ...second, x: 16, rotate: 90 },
  ]);
  await assertFits(page);

  await tap(page, "Remove chip1");
  await answer(page, "The ET61128 goes dark", "Remove");
  await entriesAre(daemon, [{ ...second, rotate: 90 }]);
  assert.equal((await daemon.get("/config")).buses[0].hz, 400000);
});

test("without remote_setup it gives the way by hand, and the line that allows the flow", async (t) => {
  const config = { canvas: { width: 8, height: 8 }, buses: [] };
  const daemon = await startDaemon(t, { config, simulate: false, args: ["--simulate", PHAT.id] });
  const page = await openPhone(t, daemon.url);

  await see(page, "sudo ledmatrixd --scan /dev/i2c-1");
  await see(page, '"remote_setup": true');
  await assertFits(page);

  await reloads(daemon, { ...config, remote_setup: true });
  await tap(page, /i2c-1/);
  await tap(page, /Scroll pHAT HD/);
  await see(page, "Turned 0°");
  assert.deepEqual((await daemon.get("/config")).canvas, { width: 17, height: 8 });
});
