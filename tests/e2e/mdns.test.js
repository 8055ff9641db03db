// Each "machine" is a set of user, network and mount namespaces with a /run of its own, so nothing
// here reaches a real interface, D-Bus or Avahi.
import assert from "node:assert/strict";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";

import {
  atEnd,
  DAEMON,
  eventually,
  run,
  runDaemon,
  start,
  startPanel,
  temporaryFolder,
  unpacked,
  writeConfig,
} from "../support/index.js";
import { entering, holdNamespaces } from "../support/namespaces.js";

const SOCKET = "unix:path=/run/system_bus_socket";
const env = { DBUS_SYSTEM_BUS_ADDRESS: SOCKET, LC_ALL: "C.UTF-8" };

const files = (host) => ({
  // Avahi wants a user of its name, and the namespace has only one id.
  passwd: "root:x:0:0::/:/bin/sh\navahi:x:0:0::/:/bin/sh\n",
  group: "root:x:0:\navahi:x:0:\n",
  "avahi.conf": `[server]\nhost-name=${host}\nuse-ipv6=no\ndeny-interfaces=lo\n`,
  "dbus.conf": `<busconfig><listen>${SOCKET}</listen><policy context="default">
    <allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy></busconfig>`,
});

class Machine {
  /** With `neighbour`, it shares that one's user namespace, so that a cable can join them. */
  static async boot(t, host = "first", neighbour = undefined) {
    const folder = temporaryFolder(t);
    const setup = `mount -t tmpfs none /run; mount --bind passwd /etc/passwd
      mount --bind group /etc/group; ip link set lo up; exec "$@"`;
    const unshare = neighbour ? [...neighbour.enter, "unshare"] : ["unshare", "--map-root-user"];
    const script = ["sh", "-ec", `cd "$0"; PATH=$PATH:/usr/sbin; ${setup}`, folder];

    for (const [name, text] of Object.entries(files(host))) writeFileSync(join(folder, name), text);

    const pid = await holdNamespaces(t, [...unshare, "--net", "--mount", ...script]);
    const enter = [...entering(pid), "--mount"];
    return Object.assign(new Machine(), { t, folder, pid, enter });
  }

  async run(...command) {
    const { status, stdout, stderr } = await run("nsenter", [...this.enter.slice(1), ...command], {
      env,
    });

    assert.equal(status, 0, stderr);
    return stdout;
  }

  async serve(ready, ...command) {
    const server = start("nsenter", [...this.enter.slice(1), ...command], { env });

    atEnd(this.t, () => server.kill("SIGKILL"));
    await server.logged(ready);
    return server;
  }

  /** A cable from this machine's `name`, at NET.1, to the other's `name`p, at NET.2. */
  async connect(other = this, name = "lan", net = "192.0.2") {
    const peer = ["peer", "name", `${name}p`, "netns", `${other.pid}`];

    await this.run("ip", "link", "add", name, "up", "type", "veth", ...peer);
    await this.run("ip", "address", "add", `${net}.1/24`, "dev", name);
    await other.run("ip", "link", "set", `${name}p`, "up");
    if (other !== this) await other.run("ip", "address", "add", `${net}.2/24`, "dev", `${name}p`);
  }

  startBus() {
    const config = `--config-file=${this.folder}/dbus.conf`;
    return this.serve(/unix:path/, "dbus-daemon", config, "--nofork", "--print-address=2");
  }

  startAvahi() {
    const flags = ["--no-drop-root", "--no-chroot", "--no-rlimits"];
    const config = `--file=${this.folder}/avahi.conf`;
    return this.serve(/startup complete/, unpacked("avahi-daemon"), ...flags, config);
  }

  startSign(config, listen = "0.0.0.0:0") {
    return startPanel(this.t, config, { listen, env, command: [...this.enter, DAEMON] });
  }

  /** What avahi-browse finds, ordered by name. */
  async browse(type = "_ledmatrixd._tcp") {
    const flags = ["--resolve", "--terminate", "--parsable", "--no-db-lookup"];
    const text = await this.run(unpacked("avahi-browse"), ...flags, type);
    const rows = text.split("\n").filter((line) => line.startsWith("="));

    return rows
      .map((row) => row.split(";"))
      .map(([, link, , name, , , , , port, txt]) => ({
        link,
        name: unescapeLabel(name),
        port: Number(port),
        txt: txt.replaceAll('"', "").split(" ").sort(),
      }))
      .sort((a, b) => a.name.localeCompare(b.name));
  }

  /** Waits until exactly these signs, as { name: daemon }, are found. */
  finds(signs) {
    const expected = Object.entries(signs).map(([name, { port }]) => [name, port]);

    return eventually(async () => {
      const found = (await this.browse()).map(({ name, port }) => [name, port]);
      assert.deepEqual(found, expected);
    });
  }
}

function unescapeLabel(label) {
  const bytes = label.replace(/\\(\d{3})/g, (_, code) => String.fromCharCode(Number(code)));
  return Buffer.from(bytes, "latin1").toString();
}

async function bootWithAvahi(t) {
  const machine = await Machine.boot(t);

  await machine.connect();
  await machine.startBus();
  return Object.assign(machine, { avahi: await machine.startAvahi() });
}

const threadCount = (daemon) => readdirSync(`/proc/${daemon.pid}/task`).length;

describe("with Avahi", { concurrency: true }, () => {
  test("both services are announced with their TXT, and withdrawn at the end", async (t) => {
    const machine = await bootWithAvahi(t);
    await machine.startSign({ name: "Off", mdns: false });
    await machine.startSign({ name: "Loopback" }, "127.0.0.1:0");
    const sign = await machine.startSign({ name: "Café sign" });
    const [, version] = sign.log.match(/ledmatrixd (\S+):/);
    const txt = ["auth=token", "path=/", "size=16x8", `version=${version}`];
    const expected = [{ link: "lan", name: "Café sign", port: sign.port, txt }];

    await eventually(async () => assert.deepEqual(await machine.browse(), expected));
    assert.deepEqual(await machine.browse("_http._tcp"), expected);
    await sign.stop();
    await machine.finds({});
  });

  test("a sign on one address is announced on that link alone", async (t) => {
    const machine = await bootWithAvahi(t);

    await machine.connect(machine, "other", "198.51.100");
    await machine.startSign({ name: "All" });
    await machine.startSign({ name: "One", auth: "none" }, "198.51.100.1:0");
    await eventually(async () => {
      const found = (await machine.browse()).map((s) => `${s.name} ${s.link} ${s.txt[0]}`);
      const expected = ["All lan auth=token", "All other auth=token", "One other auth=none"];

      assert.deepEqual(found.sort(), expected);
    });
  });

  test("a long name is cut between characters, also to make room for a number", async (t) => {
    const machine = await bootWithAvahi(t);
    const config = { name: "é".repeat(40) };
    const first = await machine.startSign(config);

    await machine.finds({ ["é".repeat(31)]: first });
    const second = await machine.startSign(config);
    await machine.finds({ [`${"é".repeat(30)} #2`]: second, ["é".repeat(31)]: first });
  });

  test("a name that another machine has gets a number", async (t) => {
    const one = await Machine.boot(t);
    const other = await Machine.boot(t, "second", one);

    await one.connect(other);
    await Promise.all([one, other].map((m) => m.startBus().then(() => m.startAvahi())));
    const first = await one.startSign({ name: "Sign" });
    await other.finds({ Sign: first });
    const second = await other.startSign({ name: "Sign" });
    await one.finds({ Sign: first, "Sign #2": second });
  });
});

describe("with Avahi late, hung or absent", { concurrency: true }, () => {
  test("Avahi may start later, and start again", async (t) => {
    const machine = await Machine.boot(t);

    await machine.connect();
    await machine.startBus();
    const sign = await machine.startSign({ name: "Sign" });
    for (const signal of ["SIGTERM", "SIGKILL"]) {
      const avahi = await machine.startAvahi();

      await machine.finds({ Sign: sign });
      await avahi.kill(signal);
    }
    await sign.stop();
    assert.doesNotMatch(sign.log, /mdns|avahi|d-?bus/i);
  });

  test("an Avahi that hangs holds up neither the start, nor requests, nor the end", async (t) => {
    const machine = await bootWithAvahi(t);

    machine.avahi.process.kill("SIGSTOP");
    const sign = await machine.startSign({});
    const url = `http://127.0.0.1:${sign.port}/healthz`;

    // Both limits are well below the 25 s for which D-Bus waits.
    assert.equal(await machine.run("curl", "-qs", "--noproxy", "*", "-m", "15", url), "ok\n");
    sign.process.kill("SIGTERM");
    assert.equal((await sign.ended(15_000)).status, 0);
  });

  test("without D-Bus, nothing is said and nothing keeps running", async (t) => {
    const machine = await Machine.boot(t);
    const plain = await machine.startSign({ mdns: false });
    const sign = await machine.startSign({});

    await eventually(() => assert.equal(threadCount(sign), threadCount(plain)));
    await sign.stop();
    assert.doesNotMatch(sign.log, /mdns|avahi|d-?bus/i);
  });

  test("the key takes true or false", async (t) => {
    const config = writeConfig(t, { buses: [], mdns: "maybe" });
    const { status, stderr } = await runDaemon(["--check", "--config", config]);

    assert.equal(status, 78);
    assert.match(stderr, /mdns: must be true or false/);
  });
});
