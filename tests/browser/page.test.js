import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { test } from "node:test";

import { assertAccessible, openPage } from "../support/browser.js";
import { atEnd, eventually, reload, ROOT, run, startDaemon, until } from "../support/index.js";
import { videoFrames } from "../support/video.js";

const SIZE = { width: 12, height: 4 };
const UNLIT = [0x16, 0x18, 0x1d];
const PANEL = { model: "ET6144", address: "0x32", color: "rgb", color_along: "lines" };

function wall(chip, more) {
  return { settings: { gamma: 1 }, buses: [{ device: "/dev/i2c-1", chips: [chip] }], ...more };
}

const connectionIs = (page, text) => page.getByRole("status").getByText(text).waitFor();

/** The preview's RGB at one spot of each LED's square: 0.5 is its centre, 0 its corner. */
function sample(page, size, spot) {
  return page.locator("#preview").evaluate(
    (canvas, { width, height, offset }) => {
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      const along = (led) => Math.floor(((led + offset) * canvas.width) / width);

      return Array.from({ length: width * height }, (_, i) => {
        const at = (along(Math.floor(i / width)) * canvas.width + along(i % width)) * 4;
        return [...data.subarray(at, at + 3)];
      }).flat();
    },
    { ...size, offset: spot },
  );
}

function previewShows(page, size, light) {
  const onScreen = (level, i) =>
    Math.max(UNLIT[i % 3], Math.round(255 * (level / 255) ** (1 / 2.2)));

  return eventually(async () => {
    assert.deepEqual(await sample(page, size, 0.5), [...light].map(onScreen));
  });
}

test("a video plays in the preview, on round LEDs", async (t) => {
  const frames = await videoFrames(t, SIZE);
  const daemon = await startDaemon(t, { config: wall(PANEL) });
  const page = await openPage(t, daemon.url);
  const stream = await daemon.websocket("ack=true");

  for (const frame of frames) {
    stream.send(frame);
    await stream.event("shown");
    await previewShows(page, SIZE, frame);
  }
  assert.deepEqual(new Set(await sample(page, SIZE, 0.1)), new Set([0]));
});

test("at night the preview is dimmer, and still has its shades", async (t) => {
  const daemon = await startDaemon(t, { config: wall({ model: "ET61128", address: "0x2A" }) });
  const page = await openPage(t, daemon.url);

  await daemon.put(
    "/frame",
    Buffer.alloc(16 * 8)
      .fill(255, 0, 1)
      .fill(100, 1, 2),
  );
  await daemon.patch("/settings?wait=true", { brightness: 0.4 });
  await eventually(async () => {
    const [white, , , grey, , , black] = await sample(page, { width: 16, height: 8 }, 0.5);

    assert.ok(white > 140 && white < 200, `white is ${white}`);
    assert.ok(grey > 70 && grey < white - 30, `grey is ${grey}`);
    assert.equal(black, UNLIT[0]);
  });
});

test("the controls set the daemon, and follow it", async (t) => {
  const name = "<b>Café</b> & bar";
  const daemon = await startDaemon(t, { config: wall(PANEL, { name }) });
  const page = await openPage(t, daemon.url, { viewport: { width: 320, height: 640 } });
  const slider = page.getByRole("slider", { name: "Brightness" });
  const power = page.getByRole("switch", { name: "Power" });

  await connectionIs(page, "Live");
  assert.equal(await page.getByRole("heading", { level: 1 }).textContent(), name);
  assert.ok(await page.getByText("Simulated").isVisible());
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
  await assertAccessible(page);

  // Half way along looks half as bright, which is 18 % of the light.
  await slider.fill("55");
  for (let i = 0; i < 5; i++) await slider.press("ArrowLeft");
  await until(async () => (await daemon.get("/settings")).brightness === 18.42);
  await power.click();
  await until(async () => (await daemon.get("/settings")).on === false);

  await daemon.patch("/settings", { on: true, brightness: 70 });
  await page.getByText("70 %").waitFor();
  assert.equal(await slider.inputValue(), "87");
  assert.ok(await power.isChecked());
});

test("the page finds the daemon again after a restart with another wall", async (t) => {
  const first = await startDaemon(t, { config: wall(PANEL) });
  const page = await openPage(t, first.url, { mayStop: first });

  await connectionIs(page, "Live");
  await first.stop();
  await connectionIs(page, "Reconnecting");
  assert.ok(await page.getByRole("slider", { name: "Brightness" }).isDisabled());

  const config = wall({ model: "ET61128", address: "0x2A" });
  const second = await startDaemon(t, { config, listen: `127.0.0.1:${first.port}` });
  await second.put("/frame", { fill: 200 });
  await connectionIs(page, "Live");
  await previewShows(page, { width: 16, height: 8 }, Buffer.alloc(16 * 8 * 3, 200));
});

test("the page follows a reload to another wall", async (t) => {
  const daemon = await startDaemon(t, { config: wall(PANEL) });
  const page = await openPage(t, daemon.url);

  await connectionIs(page, "Live");
  await daemon.put("/frame", { fill: 200 });
  await reload(daemon, wall({ model: "ET61128", address: "0x2A" }, { name: "Grown" }));
  await page.getByRole("heading", { name: "Grown" }).waitFor();
  await previewShows(page, { width: 16, height: 8 }, Buffer.alloc(16 * 8 * 3, 200));
});

test("the page asks for a token, and shows a refusal", async (t) => {
  const daemon = await startDaemon(t, { config: wall(PANEL, { auth: "token" }) });
  const page = await openPage(t, daemon.url, { expectedErrors: [/status of 401/] });
  const enter = async (token) => {
    await page.getByLabel("Token", { exact: true }).fill(token);
    await page.getByRole("button", { name: "Connect" }).click();
  };

  await enter("a guess €");
  await page.getByRole("alert").getByText("wrong").waitFor();
  await assertAccessible(page);
  await enter(readFileSync(join(daemon.stateDir, "token-view"), "utf8").trim());
  await connectionIs(page, "Live");

  await page.getByRole("slider", { name: "Brightness" }).fill("10");
  await page.getByRole("alert").getByText("read").waitFor();
  await page.getByText("100 %").waitFor();
});

test("a sign-in link needs no typing, and leaves no token in the address", async (t) => {
  const daemon = await startDaemon(t, { config: wall(PANEL, { auth: "token" }) });
  const token = readFileSync(join(daemon.stateDir, "token"), "utf8").trim();
  const page = await openPage(t, `${daemon.url}/#token=${token}`);

  await connectionIs(page, "Live");
  assert.equal(page.url(), `${daemon.url}/`);
  await page.reload();
  await connectionIs(page, "Live");
});

test("offline chips and dead LEDs are marked, and outlines come on request", async (t) => {
  const daemon = await startDaemon(t, { config: wall({ model: "ET61128", address: "0x2A" }) });
  const page = await openPage(t, daemon.url);
  const label = page.locator(".panel").getByText("chip1");

  await page.getByRole("switch", { name: "Chips" }).check();
  await label.waitFor();
  await page.getByRole("switch", { name: "Chips" }).uncheck();
  await label.waitFor({ state: "hidden" });

  await daemon.patch("/simulator/chips/chip1", { open: [37] });
  await daemon.post("/chips/chip1/test");
  await page.getByRole("img", { name: "LED 37 of chip1: open" }).waitFor();
  await daemon.patch("/simulator/chips/chip1", { unplugged: true });
  await label.getByText("offline").waitFor();
});

test("the page works below a proxy's path, asks for nothing else, and opens in under 150 kB", async (t) => {
  const daemon = await startDaemon(t, { config: wall(PANEL) });
  const page = await openPage(t, `${await startProxy(t, daemon.port, "/signs/hall")}/`);
  const web = join(ROOT, "web");
  const { stdout } = await run("find", [web, "-type", "f", "-printf", "%s\\n"]);

  await connectionIs(page, "Live");
  await daemon.put("/frame", { fill: 200 });
  await previewShows(page, SIZE, Buffer.alloc(12 * 4 * 3, 200));
  const sum = (sizes) => sizes.reduce((total, size) => total + Number(size), 0);
  const fetched = sum(
    await page.evaluate(() => performance.getEntries().map((entry) => entry.encodedBodySize ?? 0)),
  );
  const whole = sum(stdout.split("\n"));

  assert.ok(fetched > 0 && fetched < 150_000, `${fetched} bytes`);
  assert.ok(whole > fetched && whole < 250_000, `${whole} bytes with every view`);
  await page.getByRole("link", { name: "Settings" }).click();
  await page.getByRole("heading", { name: "Backup" }).waitFor();
});

test("a view that cannot be fetched says so, and can be tried again", async (t) => {
  const daemon = await startDaemon(t, { config: wall(PANEL) });
  const page = await openPage(t, daemon.url, { expectedErrors: [/ERR_FAILED/] });

  await page.route("**/views/settings.js", (route) => route.abort(), { times: 1 });
  await page.getByRole("link", { name: "Settings" }).click();
  await page.getByRole("button", { name: "Try again" }).click();
  await page.getByRole("heading", { name: "Backup" }).waitFor();
});

/** Passes on what is below `prefix`, and refuses the rest, which the browser reports. */
async function startProxy(t, port, prefix) {
  const sockets = new Set();
  const proxy = createServer((client) => {
    const upstream = connect(port, "127.0.0.1");

    for (const socket of [client, upstream]) sockets.add(socket.on("error", () => {}));
    upstream.pipe(client);
    client.on("data", (bytes) => {
      const path = bytes.toString("latin1").match(/^GET (\S+) HTTP/)?.[1];

      if (path && !path.startsWith(prefix)) client.end("HTTP/1.1 404 Not Found\r\n\r\n");
      else upstream.write(path ? `${bytes}`.replace(prefix, "") : bytes);
    });
  });

  await once(proxy.listen(0, "127.0.0.1"), "listening");
  atEnd(t, () => {
    proxy.close();
    sockets.forEach((socket) => socket.destroy());
  });
  return `http://127.0.0.1:${proxy.address().port}${prefix}`;
}
