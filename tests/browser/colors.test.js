import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { openPage } from "../support/browser.js";
import { ROOT, startPanel } from "../support/index.js";

test("a CSS colour is the same on the sign as in a browser", async (t) => {
  const daemon = await startPanel(t);
  const page = await openPage(t, "about:blank");
  const table = readFileSync(join(ROOT, "daemon/base/color_names.c"), "utf8");
  const names = [...table.matchAll(/\{ "([a-z]+)", 0x/g)].map(([, name]) => name);
  const colors = [...names, "rgb(20% 40% 100%)", "hsl(200, 80%, 40%)", "hsl(-30deg 40% 70%)"];
  const inBrowser = await page.evaluate(`{
    const pen = document.createElement("canvas").getContext("2d");
    ${JSON.stringify(colors)}.map((color) => ((pen.fillStyle = color), pen.fillStyle));
  }`);

  assert.equal(new Set(names).size, 148);
  for (const [i, fill] of colors.entries()) {
    assert.equal((await daemon.put("/frame", { fill })).fill, inBrowser[i], fill);
  }
});
