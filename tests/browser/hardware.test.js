import assert from "node:assert/strict";
import { test } from "node:test";

import { startStrip } from "../e2e/strip.js";
import { assertAccessible, openPage } from "../support/browser.js";
import { BUS, fakeKernel } from "../support/fake-kernel.js";
import { eventually, startDaemon, startPanel } from "../support/index.js";

const press = (scope, name) => scope.getByRole("button", { name, exact: true }).press("Enter");
const openChip = (page) => page.locator(".chip > summary").first().press("Enter");
const lightIs = (daemon, pixel, light) =>
  eventually(async () => assert.equal((await daemon.leds("gray"))[pixel], light));

async function enter(page, label, text) {
  await page.getByLabel(label).fill(text);
  await page.getByLabel(label).blur();
}

test("the meters follow the sign, and a chip is tuned, broken, tested and mended", async (t) => {
  const daemon = await startPanel(t, { layers: { all: { fill: 255 } } });
  const page = await openPage(t, `${daemon.url}/#hardware`, {
    viewport: { width: 360, height: 740 },
  });
  const see = (text) => page.getByText(text).waitFor();

  await see("These figures are simulated.");
  await enter(page, "Power limit", "50");
  await see(/Limit 50 mA\s+Dimming to \d+ %/);
  assert.ok((await daemon.leds("gray"))[0] < 255);
  await enter(page, "Power limit", "");
  await lightIs(daemon, 0, 255);
  await enter(page, "Gamma", "9");
  await page.getByRole("alert").getByText("from 1 to 3").waitFor();
  await enter(page, "Gamma", "2");
  await daemon.put("/layers/all", { fill: 128 });
  await lightIs(daemon, 0, 64);
  await daemon.put("/layers/all", { effect: "plasma" });
  await see(/^[1-9]\d* % busy/);
  await see(/^[1-9]\d* fps/);
  await daemon.put("/layers/all", { fill: 255 });

  await openChip(page);
  await page.locator(".spotlight").waitFor();
  await enter(page, "LED current", "13");
  await eventually(async () => {
    const { settings, full_current_ma } = await daemon.get("/chips/panel");
    assert.equal(settings.current_ma, 13);
    assert.ok(full_current_ma < 13);
    assert.ok(await page.getByText(`In use: ${full_current_ma} mA`).isVisible());
  });
  assert.equal(await page.locator(".breathing").count(), 0);

  await enter(page, "LED number", "18");
  await press(page, "Break open");
  await see("LED 18 open");
  await press(page, "Test LEDs");
  await see("1 open (no current flows): LED 18 at (2, 1).");
  await press(page, "Short");
  await press(page, "Test LEDs");
  await see("Last test: 1 shorted: LED 18");
  await page.getByText("Registers", { exact: true }).press("Enter");
  await see("Read from the chip");
  await assertAccessible(page);
  assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 360);

  for (const fault of ["Unplug", "Stall the bus"]) {
    await press(page, fault);
    await see("0 of 1 online");
    const { error } = await daemon.get("/chips/panel");
    await page.locator("summary").getByText(error).waitFor();
    await press(page, "Mend all");
    await see("1 of 1 online");
  }
  await press(page, "Test LEDs");
  await see("every LED works");

  const { resets } = await daemon.get("/chips/panel");
  await press(page, "Dip the supply");
  await page.locator("dl div", { hasText: `Resets${resets + 1}` }).waitFor();
  await press(page, "Reset");
  await see("It was reset.");
  await lightIs(daemon, 0, 255);
  await press(page, "Identify");
  await lightIs(daemon, 0, 0);
});

test("one tap lights every LED in each colour, within the limit, and gives the sign back", async (t) => {
  const chips = [
    { name: "color", model: "ET6144", address: "0x32", color: "rgb", color_along: "lines" },
    { name: "mono", model: "ET61128", address: "0x2A", y: 4 },
  ];
  const settings = { power_limit_ma: 60 };
  const daemon = await startPanel(t, { buses: [{ device: "/dev/i2c-1", chips }], settings });
  const page = await openPage(t, `${daemon.url}/#hardware`, {
    viewport: { width: 360, height: 640 },
  });
  const litChannels = (leds, { x, y, width, height }) =>
    Array.from({ length: width * height }, (_, i) => {
      const at = 3 * ((y + Math.floor(i / width)) * 16 + x + (i % width));
      return [...leds.subarray(at, at + 3)].map((level) => Number(level > 0)).join("");
    });
  const allLit = async (name, channels) => {
    const chip = await daemon.get(`/chips/${name}`);
    await eventually(async () =>
      assert.deepEqual([...new Set(litChannels(await daemon.leds(), chip))], [channels]),
    );
  };

  await daemon.put("/show?wait=true", { text: "Hi" });
  const before = await daemon.leds();
  const { y, height } = await page.locator(".chip").first().boundingBox();
  assert.ok(y + height < (await page.locator("nav").boundingBox()).y, "a chip is in sight");

  await press(page, "Test all LEDs");
  for (const channels of ["100", "010", "001", "111"]) {
    await allLit("color", channels);
    assert.ok((await daemon.get("/status")).power_ma <= settings.power_limit_ma);
  }
  await allLit("mono", "111");
  await page.getByText("1 of 2 chips tested themselves. No broken LED").waitFor();
  await page.close();
  await eventually(async () => assert.deepEqual(await daemon.leds(), before));
});

test("the test of all LEDs wakes a dark sign, names what is broken, and can be stopped", async (t) => {
  const daemon = await startStrip(t, { settings: { on: false } });
  const page = await openPage(t, `${daemon.url}/#hardware`);

  await daemon.patch("/simulator/chips/chip2", { open: [3], short: [40] });
  await daemon.post("/notifications", { id: "earlier", fill: 0, seconds: 600 });
  await press(page, "Test all LEDs");
  await lightIs(daemon, 0, 255);
  await page.getByText("Broken LEDs, marked on the panel: 2 on chip2.").waitFor();
  await page.getByRole("img", { name: "LED 3 of chip2: open" }).waitFor();
  await page.locator(".chip", { hasText: "chip2" }).getByText("2 broken").waitFor();
  await assertAccessible(page);

  await press(page, "Stop the test");
  await lightIs(daemon, 0, 0);
  assert.deepEqual(
    (await daemon.get("/notifications")).map(({ id }) => id),
    ["earlier"],
  );
  assert.equal((await daemon.get("/settings")).on, false);
});

test("breathing is edited, started, plotted, followed and stopped", async (t) => {
  const chips = [{ name: "glow", model: "ET6296Y", address: "0x63" }];
  const daemon = await startDaemon(t, { config: { buses: [{ device: "/dev/i2c-1", chips }] } });
  const route = "/chips/glow/breathing";
  const segments = [{ from: 40, to: 40, ms: 512 }];

  await daemon.put(route, { programs: [{ leds: [1, 2, 3, 7], repeat: 2, segments }] });
  const page = await openPage(t, `${daemon.url}/#hardware`, { colorScheme: "dark" });
  const holds = (label, value) =>
    eventually(async () => assert.equal(await page.getByLabel(label).inputValue(), value));

  await openChip(page);
  await holds("Segment 1: From", "40");
  await holds(/^LEDs$/, "1-3, 7");
  await holds(/^Play/, "Twice");
  assert.equal(await page.getByText("Test LEDs").count(), 0);

  await page.getByText("More settings").press("Enter");
  await enter(page, "Wake cycles (0 to 7)", "3");
  await eventually(async () =>
    assert.equal((await daemon.get("/chips/glow/settings")).wake_cycles, 3),
  );

  await press(page, "Blink");
  await press(page, "Remove segment 2");
  await page.getByLabel(/^Play/).selectOption("For ever");
  await enter(page, /^LEDs$/, "<img/src=x>");
  await press(page, "Start");
  await page.getByRole("alert").getByText("“<img/src=x>” is not an LED from 0 to 53").waitFor();
  await enter(page, /^LEDs$/, "0 - 1");
  await press(page, "Start");
  await page.getByText("as asked, 0.5 s. Solid: the chip’s own steps").waitFor();
  await eventually(async () => {
    const lit = [...(await daemon.leds("gray"))].flatMap((light, i) => (light > 200 ? i : []));
    assert.deepEqual(lit, [0, 9]);
  });
  await assertAccessible(page);

  const ramp = { from: 0, to: 124, ms: 1024 };
  const { programs } = await daemon.put(route, { programs: [{ segments: [ramp] }] });
  await holds("Segment 1: From", "0");
  await holds(/^LEDs$/, "");
  const steps = programs[0].segments[0].parts.reduce((n, part) => n + part.ms / part.step_ms, 0);
  const line = await page.locator(".breathing .line").getAttribute("d");
  assert.equal(line.split("L").length, 2 * steps);
  assert.match(line, /^M0 96L.*L100 6$/);

  await press(page, "Add a segment");
  await holds("Segment 2: From", "124");
  await press(page, "Stop");
  await eventually(async () => assert.deepEqual(await daemon.get(route), { programs: [] }));
  await lightIs(daemon, 0, 0);
});

test("with no chips it links to the set-up", async (t) => {
  const empty = await startDaemon(t, { config: { buses: [] } });
  const page = await openPage(t, `${empty.url}/#hardware`);

  await page.getByRole("link", { name: "Set up" }).click();
  await page.getByRole("heading", { name: "Or do it here" }).waitFor();
});

test("with no chips it says what to do, and then shows a missing bus's error", async (t) => {
  const empty = await startDaemon(t, { config: { buses: [] }, simulate: false });
  const page = await openPage(t, empty.url, { mayStop: empty });

  await page.getByText("ledmatrixd --scan /dev/i2c-1").waitFor();
  await assertAccessible(page);
  await empty.stop();

  const device = `${empty.stateDir}/<img src=x>`;
  const chip = { model: "ET61128", address: "0x2A" };
  const { env } = fakeKernel(t, { chips: [chip] });
  const buses = [device, BUS].map((path) => ({ device: path, chips: [chip] }));
  const listen = `127.0.0.1:${empty.port}`;
  const daemon = await startDaemon(t, { config: { buses }, simulate: false, listen, env });

  await page.locator(".meter").getByText("Offline", { exact: true }).waitFor();
  const { error } = (await daemon.get("/status")).buses[0];
  await page.locator(".meter").getByText(error).waitFor();
  await openChip(page);
  await press(page, "Reset");
  await page.locator(".chip").getByRole("alert").waitFor();
  assert.equal(await page.locator("img, .faults").count(), 0);
  assert.ok(await page.getByText("These figures are simulated.").isHidden());
});
