// Usage: node tests/support/screenshot.js FILE
//
// Saves a picture of the demo wall's page, for scripts/screenshot.
import { openPage } from "./browser.js";
import { asScript } from "./cleanup.js";
import { startDaemon, until } from "./index.js";

const VIEWPORT = { width: 1400, height: 616 };

await asScript(async (owner) => {
  const daemon = await startDaemon(owner);
  // The demo's own text scrolls, and would be caught in the middle of a word.
  await daemon.patch("/layers/demo-text?wait=true", { text: "Hello!" });

  const page = await openPage(owner, `${daemon.url}/#show`, {
    viewport: VIEWPORT,
    colorScheme: "dark",
  });
  await page.locator('[href="#show"][aria-current]').waitFor();
  await page.waitForLoadState("networkidle");
  await until(() =>
    page.locator(".glow").evaluate((canvas) => {
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      return data.some((level, i) => i % 4 < 3 && level > 0);
    }),
  );
  await page.screenshot({ path: process.argv[2] });
});
