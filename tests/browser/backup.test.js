import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { BUS, fakeKernel } from "../support/fake-kernel.js";
import { startDaemon, startPanel } from "../support/index.js";
import { answer, cardOf, openPhone, tap } from "../support/phone.js";

const REMOTE = { remote_setup: true };
const MARKUP = '<img src="x"> & co';

async function restore(page, buffer, name = "sign.tar.gz") {
  const chooser = page.waitForEvent("filechooser");

  await tap(page, "Restore…");
  await (await chooser).setFiles({ name, mimeType: "application/gzip", buffer });
}

test("a backup is downloaded behind a token, and restored after a question", async (t) => {
  const daemon = await startPanel(t, { ...REMOTE, auth: "token" });
  const token = readFileSync(join(daemon.stateDir, "token"), "utf8").trim();
  const page = await openPhone(t, `${daemon.url}/#token=${token}`, {
    expectedErrors: [/status of 400/],
  });
  const card = cardOf(page, "Backup");
  const scenes = async () => (await daemon.get("/scenes")).map(({ name }) => name);

  daemon.headers = { Authorization: `Bearer ${token}` };
  await daemon.put("/scenes/open", { layers: { all: { fill: 255 } } });
  await page.getByRole("link", { name: "Settings" }).tap();
  const downloading = page.waitForEvent("download");
  await tap(card, "Download");
  const download = await downloading;
  const backup = readFileSync(await download.path());
  assert.match(download.suggestedFilename(), /^ledmatrixd-[\d-]+\.tar\.gz$/);

  await daemon.delete("/scenes/open");
  await restore(page, backup, MARKUP);
  await page.getByRole("heading", { name: MARKUP }).waitFor();
  await answer(page, "It replaces", "Cancel");
  // The second is refused while the browser is still sending it.
  for (const bad of [backup.subarray(0, backup.length / 2), Buffer.alloc(8_000_000, "photo")]) {
    const { body } = await daemon.request("PUT", "/backup", bad.subarray(0, backup.length));

    await restore(page, bad);
    await answer(page, "It replaces", "Restore");
    await card.getByRole("alert").getByText(body.detail).waitFor();
  }
  assert.deepEqual(await scenes(), []);

  await restore(page, backup);
  await answer(page, "It replaces", "Restore");
  await card.getByText("Restored: 1 scene, 0 icons").waitFor();
  assert.deepEqual(await scenes(), ["open"]);
});

test("a backup whose chips are not on this machine is restored without them", async (t) => {
  const chips = [{ model: "ET61128", address: "0x2A" }];
  const source = await startPanel(t, { buses: [{ device: BUS, chips }] });
  await source.put("/scenes/open", { layers: { all: { fill: 255 } } });
  const { env } = fakeKernel(t, { buses: [] });
  const daemon = await startDaemon(t, { config: { ...REMOTE, buses: [] }, simulate: false, env });
  const page = await openPhone(t, daemon.url, { expectedErrors: [/status of (400|503)/] });

  await page.getByRole("link", { name: "Restore a backup" }).tap();
  await restore(page, await source.get("/backup"));
  await answer(page, "It replaces", "Restore");
  await answer(page, BUS, "Restore the rest");
  await page.getByText("Restored: 1 scene").waitFor();
  assert.equal(await page.locator(".saved p").count(), 2, "the daemon's warning follows");
  assert.deepEqual(await daemon.get("/chips"), []);
});
