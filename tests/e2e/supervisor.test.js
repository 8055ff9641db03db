// What the daemon tells systemd.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import {
  atEnd,
  eventually,
  reload,
  run,
  start,
  startDaemon,
  startPanel,
  temporaryFolder,
  until,
} from "../support/index.js";

/** Stands in for systemd's end of sd_notify(). */
async function listenForNotifications(t) {
  const path = join(temporaryFolder(t), "notify");
  const socat = start("socat", ["-u", `UNIX-RECV:${path}`, "STDOUT"]);

  atEnd(t, () => socat.kill());
  await until(() => existsSync(path));
  return {
    env: { NOTIFY_SOCKET: path },
    says: (pattern) => eventually(() => assert.match(`${socat.output}`, pattern)),
    /** All that was sent before this call: datagrams keep their order, so a mark follows it. */
    async received() {
      const mark = `<${performance.now()}>`;
      await run("socat", ["-u", "STDIN", `UNIX-SENDTO:${path}`], { input: mark });
      await until(() => socat.output.includes(mark));
      return `${socat.output}`;
    },
  };
}

test("it is ready once it listens, and says when it stops", async (t) => {
  const { env, received } = await listenForNotifications(t);
  const daemon = await startDaemon(t, { env });

  await daemon.get("/status");
  assert.match(
    await received(),
    new RegExp(`STATUS=Listening on [\\d.]+:${daemon.port};.*READY=1`),
  );
  assert.doesNotMatch(await received(), /STOPPING|WATCHDOG/);
  await daemon.stop();
  assert.match(await received(), /STOPPING=1/);
});

test("it is never ready if it cannot listen", async (t) => {
  const { env, received } = await listenForNotifications(t);
  const listen = `127.0.0.1:${(await startDaemon(t)).port}`;

  await assert.rejects(startDaemon(t, { env, listen }), /in use/i);
  assert.doesNotMatch(await received(), /READY/);
});

test("the status line follows the chips, and an absent one does not stop the watchdog", async (t) => {
  const { env, says, received } = await listenForNotifications(t);
  const daemon = await startPanel(t, {}, { env: { ...env, WATCHDOG_USEC: "60000" } });

  await says(/1 of 1 simulated chips online/);
  await daemon.patch("/simulator/chips/panel", { unplugged: true });
  await daemon.put("/frame", { fill: 9 });
  await says(/1 of 1 .*0 of 1 simulated chips online(WATCHDOG=1){3}/);
  assert.doesNotMatch(await received(), /trigger/);
});

test("with no chips, the log and the status line say what to do", async (t) => {
  const { env, says } = await listenForNotifications(t);
  const daemon = await startDaemon(t, { env, config: { buses: [] } });

  await says(/STATUS=.*no chips yet.*--scan.*READY=1/);
  assert.match(daemon.log, /no chips yet.*--scan.*reload/);
});

test("a refused reload stays in the status line, as one line, until a good one", async (t) => {
  const { env, received } = await listenForNotifications(t);
  const daemon = await startDaemon(t, { env, config: { buses: [] } });
  const status = async () => (await received()).split("STATUS=").at(-1);

  await reload(daemon, { buses: [], "a\nSTOPPING=1": 1 });
  assert.match(await status(), /not reloaded: .*STOPPING/);
  assert.doesNotMatch(await received(), /\n/);
  await reload(daemon, { buses: [] });
  assert.doesNotMatch(await status(), /not reloaded/);
});
