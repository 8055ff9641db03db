// Debian's Firefox, driven over WebDriver BiDi. Playwright only drives a Firefox of its own.
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";

import WebSocket from "ws";

import { atEnd, temporaryFolder } from "./cleanup.js";
import { start } from "./process.js";
import { until } from "./until.js";

/** All but loopback goes to the proxy at `port`, with no way round it and no name looked up. */
const offlinePreferences = (port) => ({
  "network.proxy.type": 1,
  "network.proxy.http": "127.0.0.1",
  "network.proxy.http_port": port,
  "network.proxy.ssl": "127.0.0.1",
  "network.proxy.ssl_port": port,
  "network.proxy.allow_bypass": false,
  "network.proxy.failover_direct": false,
  "network.dns.disabled": true,
  "network.trr.mode": 5,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
});

/** Gives the port of a proxy that hangs up on everyone. */
async function startDeadEnd(t) {
  const server = createServer((socket) => socket.destroy());

  await once(server.listen(0, "127.0.0.1"), "listening");
  atEnd(t, () => server.close());
  return server.address().port;
}

/** Gives the address at which it takes commands. */
async function launch(t) {
  const profile = temporaryFolder(t);
  const lines = Object.entries(offlinePreferences(await startDeadEnd(t))).map(
    ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`,
  );

  writeFileSync(join(profile, "user.js"), lines.join(""));
  const firefox = start(
    "firefox-esr",
    ["--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0"],
    // With the second, Firefox ends itself sooner than connect to another machine.
    { env: { HOME: profile, MOZ_DISABLE_NONLOCAL_CONNECTIONS: "1" } },
  );

  atEnd(t, () => firefox.kill());
  return (await firefox.logged(/WebDriver BiDi listening on (ws:\S+)\n/))[1];
}

/**
 * Runs a headless Firefox with one tab until the test ends. `errors` collects what scripts throw
 * or log as an error, and requests that fail.
 */
export async function openFirefox(t) {
  const socket = new WebSocket(`${await launch(t)}/session`);
  const answers = new Map();
  const errors = [];
  let lastId = 0;

  async function command(method, params) {
    const id = ++lastId;

    socket.send(JSON.stringify({ id, method, params }));
    const answer = await until(() => answers.get(id), `Firefox to answer ${method}`);
    if (answer.type === "error") throw new Error(`${method}: ${answer.message}`);
    return answer.result;
  }

  socket.on("message", (data) => {
    const message = JSON.parse(data);
    const { id, method, params } = message;

    if (id) answers.set(id, message);
    else if (method === "log.entryAdded" && params.level === "error") errors.push(params.text);
    else if (params.response?.status >= 400)
      errors.push(`${params.response.status} for ${params.response.url}`);
  });
  await once(socket, "open");
  atEnd(t, () => socket.terminate());
  await command("session.new", { capabilities: {} });

  const { context } = await command("browsingContext.create", { type: "tab" });
  const events = ["log.entryAdded", "network.responseCompleted"];
  await command("session.subscribe", { events, contexts: [context] });

  return {
    errors,
    goto: (url) => command("browsingContext.navigate", { context, url, wait: "complete" }),
    /** Runs `action` in the page. Its argument and its result travel as JSON. */
    async evaluate(action, argument) {
      const call = `(${action})(${JSON.stringify(argument)})`;
      const { result, exceptionDetails } = await command("script.evaluate", {
        expression: `(async () => JSON.stringify((await ${call}) ?? null))()`,
        target: { context },
        awaitPromise: true,
      });

      if (exceptionDetails) throw new Error(exceptionDetails.text);
      return JSON.parse(result.value);
    },
  };
}
