import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { test } from "node:test";

import { openFirefox } from "../support/firefox.js";
import { atEnd, startDaemon, until } from "../support/index.js";

/** Views that have no tab. */
const LINKED_VIEWS = ["#setup"];

const tabsOf = () => [...document.querySelectorAll("nav a")].map((tab) => tab.hash);

/** Runs in the page. Goes to a view, and gives the words that it shows once it has been drawn. */
async function wordsOfView(hash) {
  if (location.hash !== hash) {
    location.hash = hash;
    await new Promise((entered) => addEventListener("hashchange", entered, { once: true }));
  }
  // What the view has asked the daemon for is answered meanwhile.
  await fetch("api/v1/status?wait=true");
  await new Promise(requestAnimationFrame);
  return document.querySelector(".view").innerText.trim();
}

/** Visits every view of the page at `url`, and gives what is wrong. */
async function faultsOfViews(firefox, url) {
  const faults = [];

  await firefox.goto(url);
  const tabs = await until(async () => {
    const found = await firefox.evaluate(tabsOf);
    return (found.length > 0 || firefox.errors.length > 0) && found;
  }, "the page's tabs");

  for (const hash of tabs.length ? [...tabs, ...LINKED_VIEWS] : []) {
    if (!(await firefox.evaluate(wordsOfView, hash))) faults.push(`${hash} is empty`);
  }
  return [...faults, ...firefox.errors.splice(0)];
}

const BROKEN_PAGE = `<!doctype html><link rel="icon" href="data:,">
  <nav><a href="#good"></a><a href="#blank"></a><a href="#throws"></a></nav><div class="view"></div>
  <script>
    onhashchange = async () => {
      document.querySelector(".view").textContent = location.hash === "#blank" ? "" : "Words";
      if (location.hash === "#throws") throw new Error("broken");
    };
  </script>`;

test("in Firefox", async (t) => {
  const firefox = await openFirefox(t);

  await t.test("an empty view and a script's error are noticed", async (t) => {
    const server = createServer((_, reply) =>
      reply.setHeader("Content-Type", "text/html").end(BROKEN_PAGE),
    );

    await once(server.listen(0, "127.0.0.1"), "listening");
    atEnd(t, () => server.close().closeAllConnections());
    assert.deepEqual(await faultsOfViews(firefox, `http://127.0.0.1:${server.address().port}/`), [
      "#blank is empty",
      "Error: broken",
    ]);
  });

  for (const [name, config] of [["the demo wall"], ["a sign with no chips", { buses: [] }]]) {
    await t.test(`every view of ${name} loads`, async (t) => {
      const daemon = await startDaemon(t, { config });

      // Left open, the page would go on to look for this daemon.
      atEnd(t, () => firefox.goto("about:blank"));
      await daemon.put("/show?wait=true", { text: "Hi" });
      await daemon.put("/scenes/hello");
      assert.deepEqual(await faultsOfViews(firefox, daemon.url), []);
    });
  }
});
