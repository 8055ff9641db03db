// The page as a phone has it, for the tests of set-up and Settings.
import assert from "node:assert/strict";

import { assertAccessible, openPage } from "./browser.js";

const WIDTH = 360;

/** As openPage(). The phone's clock is the daemon's, unless `timezoneId` says otherwise. */
export const openPhone = (t, url, options) =>
  openPage(t, url, { viewport: { width: WIDTH, height: 740 }, hasTouch: true, ...options });

/** Taps a button in `scope`: by its whole name, or by a pattern. */
export const tap = (scope, name) => scope.getByRole("button", { name, exact: true }).tap();

/** Fails unless the page asks, and says `reason`. Then taps `button`. */
export async function answer(page, reason, button) {
  const dialog = page.getByRole("dialog").filter({ hasText: reason });

  await tap(dialog, button);
  await dialog.waitFor({ state: "detached" });
}

/** Fails if the page is wider than the phone, or not accessible. */
export async function assertFits(page) {
  assert.equal(await page.evaluate("document.documentElement.scrollWidth"), WIDTH);
  await assertAccessible(page);
}

export const cardOf = (page, title) =>
  page.locator("section").filter({ has: page.getByRole("heading", { name: title, exact: true }) });
