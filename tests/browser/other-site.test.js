// Forms and plain POSTs need no preflight, so only the Origin check keeps them out.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { test } from "node:test";

import { openPage } from "../support/browser.js";
import { atEnd } from "../support/cleanup.js";
import { layerNames, startPanel } from "../support/index.js";

const ENCODINGS = ["application/x-www-form-urlencoded", "multipart/form-data", "text/plain"];

/** Serves a blank page, which tells no one where it is if `policy` says so. Gives its origin. */
async function startSite(t, policy) {
  const headers = { "content-type": "text/html", "referrer-policy": policy };
  const server = createServer((_, reply) => reply.writeHead(200, headers).end("<body>"));

  await once(server.listen(0, "127.0.0.1"), "listening");
  atEnd(t, () => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** Has the page POST to `url` in each way that it can, and gives the statuses. */
async function postEveryWay(page, site, url) {
  const statusOf = async (script) => {
    await page.goto(site);
    const [reply] = await Promise.all([page.waitForResponse(url), page.evaluate(script)]);
    await page.waitForLoadState();
    return reply.status();
  };
  const statuses = [];

  for (const encoding of ENCODINGS) {
    const form = `<form method=post action="${url}" enctype="${encoding}"><input name=text value=hi>`;
    statuses.push(
      await statusOf(`document.body.innerHTML = '${form}'; document.forms[0].submit()`),
    );
    await page.waitForURL(url);
  }
  statuses.push(
    await statusOf(`void fetch("${url}", {method: "POST", mode: "no-cors", body: "hi"})`),
  );
  statuses.push(await statusOf(`navigator.sendBeacon("${url}", "hi")`));
  return statuses;
}

test("another site's form or plain POST changes the sign only if it is listed", async (t) => {
  const [listed, ...others] = await Promise.all(
    ["origin", "origin", "no-referrer"].map((policy) => startSite(t, policy)),
  );
  const daemon = await startPanel(t, { origins: [listed] });
  const page = await openPage(t, listed, { expectedErrors: [/403/, /favicon/] });

  await daemon.put("/layers/mine", { fill: 9 });
  for (const site of others) {
    for (const path of ["/frame", "/layers?_method=DELETE"]) {
      assert.deepEqual(await postEveryWay(page, site, daemon.api + path), Array(5).fill(403));
    }
  }
  assert.deepEqual(await layerNames(daemon), ["mine"]);

  assert.deepEqual(await postEveryWay(page, listed, `${daemon.api}/frame`), Array(5).fill(200));
  assert.equal((await daemon.get("/layers/frame")).text, "hi");
});
