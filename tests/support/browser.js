import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

import axe from "axe-core";
import { chromium } from "playwright-core";

import { atEnd } from "./cleanup.js";
import { DEADLINE_MS } from "./until.js";

const OFFLINE_FLAGS = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-gpu",
  "--disable-quic",
  "--disable-sync",
  "--no-proxy-server",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
];

// How a connection fails when its daemon has gone, by how far it had come.
const NET_ERROR =
  "net::ERR_(CONNECTION_(REFUSED|RESET|CLOSED)|EMPTY_RESPONSE|SOCKET_NOT_CONNECTED)";
const DAEMON_AWAY = new RegExp(
  `^(Failed to load resource: ${NET_ERROR}|WebSocket connection to '[^']*' failed: ` +
    `((Error in connection establishment|Error during WebSocket handshake): ${NET_ERROR}|` +
    "Connection closed before receiving a handshake response))$",
);

/** Whether the console's `message` only says that `daemon`, which the test has stopped, is gone. */
function saysDaemonIsAway(message, daemon) {
  const address = message.text().match(/'(ws:[^']*)'/)?.[1] ?? message.location().url;

  return (
    daemon?.signalled &&
    DAEMON_AWAY.test(message.text()) &&
    new URL(address).host === new URL(daemon.url).host
  );
}

/** The headless shell has the same engine, and spares each test the start of the browser's own pages. */
function findChromium(whole) {
  const folders = process.env.PATH.split(delimiter);
  const names = whole ? ["chromium"] : ["chromium-headless-shell", "chromium"];
  const path = names.flatMap((name) => folders.map((at) => join(at, name))).find(existsSync);

  assert.ok(path, "there is no chromium on PATH; scripts/test installs it");
  return path;
}

/**
 * Opens `url` in a headless browser until the test ends, and gives Playwright's page. The test
 * fails on any error in the console that does not match one of `expectedErrors`. Once the test
 * has stopped the daemon `mayStop`, connections to that may fail too. `whole` asks for the
 * browser that people have. Other options are those of Playwright's newPage(), such as `viewport`.
 */
export async function openPage(t, url, settings = {}) {
  const { expectedErrors = [], mayStop, whole, ...options } = settings;
  const browser = await chromium.launch({
    executablePath: findChromium(whole),
    args: OFFLINE_FLAGS,
  });
  const errors = [];

  atEnd(t, async () => {
    await browser.close();
    const unexpected = errors.filter((text) => !expectedErrors.some((known) => known.test(text)));
    assert.deepEqual(unexpected, [], `errors in the browser's console:\n${unexpected.join("\n")}`);
  });

  const page = await browser.newPage(options);
  page.setDefaultTimeout(DEADLINE_MS);
  page.on("pageerror", (error) => errors.push(error.stack ?? error.message));
  page.on("console", (message) => {
    if (message.type() === "error" && !saysDaemonIsAway(message, mayStop))
      errors.push(`${message.text()} (${message.location().url})`);
  });
  await page.goto(url);
  return page;
}

/** Fails on anything that axe-core finds wrong with the page as it is now. */
export async function assertAccessible(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate("axe.run()");

  assert.deepEqual(
    violations.flatMap(({ help, nodes }) => nodes.map(({ html }) => `${help}: ${html}`)),
    [],
  );
}

export const clickButton = (page, name) => page.getByRole("button", { name, exact: true }).click();
