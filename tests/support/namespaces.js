// A private network for one test: machines, each a network namespace, on a bridge in one more.
//
// All belong to one user namespace, which needs no privilege and has none over the real
// interfaces. A namespace has no name or file, so it goes with the last process in it.
import assert from "node:assert/strict";

import { atEnd } from "./cleanup.js";
import { run, start } from "./process.js";

const BRIDGE = "br0";
const ENDS_WITH_US = ["setpriv", "--pdeathsig", "KILL"];

// ip is not on an ordinary user's PATH.
export const WITH_SBIN = { PATH: `${process.env.PATH}:/usr/sbin:/sbin` };

/**
 * Keeps namespaces until the test ends, and gives the id of a process in them. `unshare` is a
 * command that runs its further arguments in new ones.
 */
export async function holdNamespaces(t, unshare) {
  const hold = ["sh", "-c", "echo ready >&2; exec sleep infinity"];
  const [program, ...args] = [...unshare, ...ENDS_WITH_US, ...hold];
  const holder = start(program, args);

  atEnd(t, () => holder.kill("SIGKILL"));
  // Until then, the process may still be in the real network.
  await holder.logged(/^ready$/m);
  return holder.pid;
}

/** A command that runs its further arguments in the user and network namespaces of `pid`. */
export function entering(pid) {
  return ["nsenter", `--target=${pid}`, "--user", "--net", "--preserve-credentials"];
}

class Machine {
  static async create(t, unshare) {
    const machine = new Machine(await holdNamespaces(t, unshare));

    await machine.ip("link set dev lo up");
    return machine;
  }

  constructor(pid) {
    this.pid = pid;
  }

  /** The command line that runs `words` on this machine, as for startDaemon()'s `command`. */
  command(...words) {
    return [...entering(this.pid), ...ENDS_WITH_US, ...words];
  }

  /** As command(), for a program that refuses to be root. To files it is still the same user. */
  userCommand(...words) {
    return this.command(
      "unshare",
      "--map-user=1000",
      "--map-group=1000",
      ...ENDS_WITH_US,
      ...words,
    );
  }

  /** Runs a program here, fails unless it exits 0, and gives its output as bytes. */
  async run(words, input) {
    const [program, ...args] = this.command(...words);
    const { status, stderr, bytes } = await run(program, args, { input, env: WITH_SBIN });

    assert.equal(status, 0, `${words.join(" ")}: ${stderr}`);
    return bytes;
  }

  /** Runs lines of ip(8). */
  ip(...lines) {
    return this.run(["ip", "-batch", "-"], `${lines.join("\n")}\n`);
  }
}

/**
 * Makes 192.0.2.0/24, with no way out, until the test ends.
 *
 * hub           the machine with the bridge; its multicast goes to all the others
 * addMachine()  gives a machine whose eth0 is down and has no address until its connect()
 */
export async function createNetwork(t) {
  const hub = await Machine.create(t, ["unshare", "--map-root-user", "--net"]);
  let hosts = 1;

  await hub.ip(
    `link add name ${BRIDGE} type bridge`,
    `address add 192.0.2.1/24 dev ${BRIDGE}`,
    `link set dev ${BRIDGE} up`,
    `route add 224.0.0.0/4 dev ${BRIDGE}`,
  );

  async function addMachine() {
    const host = ++hosts;
    const machine = await Machine.create(t, hub.command("unshare", "--net"));
    const connect = () =>
      machine.ip(
        `address add 192.0.2.${host}/24 broadcast + dev eth0`,
        "link set dev eth0 up",
        "route add default via 192.0.2.1",
      );

    await hub.ip(
      `link add name port${host} type veth peer name eth0 netns ${machine.pid}`,
      `link set dev port${host} master ${BRIDGE} up`,
    );
    return Object.assign(machine, { connect });
  }
  return { hub, addMachine };
}
