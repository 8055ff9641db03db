// A QEMU guest, made by scripts/test-kernel. Its network leads nowhere, and one loopback port leads
// to its port 8420. What it writes to its disk is thrown away when it is stopped.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import { freePorts } from "../support/ports.js";
import { ROOT } from "../support/process.js";
import { eventually, until } from "../support/until.js";

export const RELEASE = process.env.LEDMATRIX_RELEASE;

/** The guest's processor is emulated, and shares the machine with builds. */
const GUEST_DEADLINE_MS = 180_000;
const POLL_MS = 300;

const KERNEL_ARGUMENTS = [
  "console=ttyS0 quiet net.ifnames=0 systemd.wants=agent.service",
  "systemd.journald.forward_to_console=1 systemd.journald.max_level_console=notice",
  // With random addresses, QEMU would translate each program anew every time that it runs.
  "norandmaps",
  // These save time, or guard against a host too busy to keep the guest's.
  "mitigations=off init_on_alloc=0 cryptomgr.notests no_timer_check systemd.default_timeout_start_sec=180",
  "systemd.default_device_timeout_sec=180",
  "systemd.mask=getty.target systemd.mask=timers.target systemd.mask=ldconfig.service",
];

function qemuArguments(consoleFile, port) {
  const forward = `hostfwd=tcp:127.0.0.1:${port}-:8420`;

  return [
    ["-nodefaults", "-display", "none", "-accel", "tcg", "-m", "512"],
    ["-kernel", "linux/vmlinux", "-initrd", "linux/initramfs.cpio"],
    ["-append", KERNEL_ARGUMENTS.join(" ")],
    ["-drive", `file=${RELEASE}/disk.img,format=raw,if=virtio,snapshot=on`],
    ["-netdev", `user,id=net,restrict=on,${forward}`],
    ["-device", "virtio-net,netdev=net,romfile="],
    ["-device", "virtio-rng"],
    ["-serial", `file:${consoleFile}`],
    ["-chardev", "stdio,id=agent,signal=off", "-device", "virtio-serial"],
    ["-device", "virtserialport,chardev=agent,name=agent"],
  ].flat();
}

export const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** Like eventually(), with a pause after each failure, since asking a guest is costly. */
export function soon(assertions) {
  const attempt = () =>
    assertions().catch(async (error) => {
      await sleep(POLL_MS);
      throw error;
    });
  return eventually(attempt, GUEST_DEADLINE_MS / 2);
}

class Guest {
  #qemu;
  #received = "";
  #failure = null;

  constructor(name, port) {
    const cwd = join(ROOT, "build/kernel");
    const stdio = ["pipe", "pipe", "inherit"];

    this.port = port;
    this.console = join(cwd, RELEASE, `${name}-console.log`);
    this.#qemu = spawn("qemu-system-x86_64", qemuArguments(this.console, port), { cwd, stdio });
    this.#qemu.stdout.setEncoding("utf8").on("data", (text) => (this.#received += text));
    this.#qemu.stdin.on("error", () => {});
    this.#qemu.on("error", (error) => (this.#failure ??= error.message));
    this.#qemu.on("close", () => (this.#failure ??= "QEMU has ended"));
    process.on("exit", () => this.stop());
  }

  async #answer(command) {
    const answered = () => this.#failure ?? this.#received.endsWith("\0");

    // After a time-out, answers would be taken for those of later commands.
    await until(answered, command, GUEST_DEADLINE_MS).catch(({ message }) => {
      this.#failure = message;
    });
    if (this.#failure) throw new Error(`${this.#failure}; see ${this.console}`);
    const [, status, output] = this.#received.match(/^(\d+) (.*)\0$/s);
    this.#received = "";
    return { status: Number(status), output };
  }

  /** Waits until it has booted. */
  async ready() {
    await this.#answer("the guest to boot");
  }

  /** Runs Bash commands as root, one call at a time. Gives { status, output }. */
  attempt(command) {
    this.#qemu.stdin.write(`${command}\0`);
    return this.#answer(command);
  }

  /** Fails unless they succeed, and gives their output. */
  async run(command) {
    const { status, output } = await this.attempt(command);

    assert.equal(status, 0, `${command}: status ${status}\n${output}`);
    return output;
  }

  /** Shuts down cleanly, and waits until it has booted again. */
  async reboot() {
    const bootId = () => this.run("cat /proc/sys/kernel/random/boot_id");
    const earlier = await bootId();

    // The command never ends, so the next answer is the greeting of the next boot.
    await this.run("systemctl reboot; sleep infinity");
    assert.notEqual(await bootId(), earlier);
  }

  stop() {
    this.#qemu.kill("SIGKILL");
  }
}

/** `name` is for its console's log. The caller must wait for it to be ready(), and stop() it. */
export async function startGuest(name) {
  assert.ok(RELEASE, "run this with scripts/test-kernel");
  return new Guest(name, (await freePorts(1))[0]);
}
