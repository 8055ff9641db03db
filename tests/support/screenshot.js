// Usage: node tests/support/screenshot.js FOLDER
//
// Saves the pictures for scripts/screenshot: page.png, and a setup-N.png for each step of set-up.
import { readFileSync } from "node:fs";
import { join } from "node:path";

import { openPage } from "./browser.js";
import { asScript } from "./cleanup.js";
import { ROOT, startDaemon, until } from "./index.js";
import { openPhone, tap } from "./phone.js";

const DESKTOP = { width: 1400, height: 616 };
const PHONE = { width: 390, height: 700 };

const save = (page, name) => page.screenshot({ path: join(process.argv[2], `${name}.png`) });

const previewIsLit = (page) =>
  until(() =>
    page.locator(".glow").evaluate((canvas) => {
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      return data.some((level, i) => i % 4 < 3 && level > 0);
    }),
  );

async function savePage(owner) {
  const daemon = await startDaemon(owner);
  // The demo's own text scrolls, and would be caught in the middle of a word.
  await daemon.patch("/layers/demo-text?wait=true", { text: "Hello!" });

  const page = await openPage(owner, `${daemon.url}/#show`, {
    viewport: DESKTOP,
    colorScheme: "dark",
  });
  await page.locator('[href="#show"][aria-current]').waitFor();
  await page.waitForLoadState("networkidle");
  await previewIsLit(page);
  await save(page, "page");
}

async function saveSetup(owner) {
  const config = readFileSync(join(ROOT, "config/system/config.json"), "utf8");
  const args = ["--simulate", "pimoroni-scroll-phat-hd"];
  const daemon = await startDaemon(owner, { config, simulate: false, args });
  const page = await openPhone(owner, daemon.url, { viewport: PHONE, colorScheme: "dark" });

  await tap(page, /i2c-1/);
  await page.getByText("At 0x74").waitFor();
  await save(page, "setup-1");
  await tap(page, /Scroll pHAT HD/);
  await tap(page, "Upside down");
  await save(page, "setup-2");
  await tap(page, "Done");
  await page.getByLabel("Your text").fill("Hello");
  await page.getByText("Showing: Hello").waitFor();
  // It fades in.
  await daemon.get("/status?wait=true");
  await previewIsLit(page);
  await save(page, "setup-3");
}

await asScript(savePage);
await asScript(saveSetup);
