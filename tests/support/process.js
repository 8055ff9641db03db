import { spawn } from "node:child_process";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

import { DEADLINE_MS, until } from "./until.js";

export const ROOT = resolve(fileURLToPath(import.meta.url), "../../..");
export const BUILD = resolve(ROOT, process.env.LEDMATRIX_BUILD ?? "build/asan");
export const DAEMON = join(BUILD, "bin/ledmatrixd");

const SANITIZER_REPORT = /(ERROR|WARNING|FATAL|SUMMARY): \w+Sanitizer|: runtime error: /;

// Tests may themselves run in a service, whose variables are not meant for the daemon.
const NOT_INHERITED = {
  JOURNAL_STREAM: undefined,
  NOTIFY_SOCKET: undefined,
  STATE_DIRECTORY: undefined,
};

const running = new Set();
process.on("exit", () => running.forEach((child) => child.kill("SIGKILL")));

/** A running program, and what it has printed so far. */
export class Program {
  #output = [];
  #closed;
  /** Its standard error. */
  log = "";
  /** Once it has ended: { status, signal }. */
  ending = null;

  constructor(command, args, { env, input, cwd = ROOT } = {}) {
    const child = spawn(command, args, { cwd, env: { ...process.env, ...NOT_INHERITED, ...env } });

    this.name = [command, ...args].join(" ");
    this.process = child;
    this.pid = child.pid;
    running.add(child);
    child.stdout.on("data", (chunk) => this.#output.push(chunk));
    child.stderr.setEncoding("utf8").on("data", (text) => (this.log += text));
    child.on("error", (error) => (this.log += `${error.message}\n`));
    // A program need not read all of its input.
    child.stdin.on("error", () => {}).end(input);
    this.#closed = new Promise((done) => {
      child.on("close", (status, signal) => {
        running.delete(child);
        this.ending = { status, signal };
        done();
      });
    });
  }

  /** Its standard output, as bytes. */
  get output() {
    return Buffer.concat(this.#output);
  }

  /** An error that says what happened, and what the program said. */
  failure(what) {
    return new Error(`${this.name} ${what}; its standard error:\n${this.log}`);
  }

  /** Waits for `pattern` on its standard error, and returns the match. */
  async logged(pattern) {
    try {
      await until(() => this.log.match(pattern) ?? this.ending);
    } catch {
      throw this.failure(`did not print ${pattern} in time`);
    }
    const match = this.log.match(pattern);
    if (!match) throw this.failure(`ended (${JSON.stringify(this.ending)}) before ${pattern}`);
    return match;
  }

  /** Waits for its end, and fails on a sanitizer's report. */
  async ended(deadlineMs = DEADLINE_MS) {
    let late = false;
    const timer = setTimeout(() => (late = this.process.kill("SIGKILL")), deadlineMs);

    await this.#closed;
    clearTimeout(timer);
    if (late) throw this.failure(`did not end within ${deadlineMs} ms`);
    if (!this.pid) throw this.failure("could not be started");
    if (SANITIZER_REPORT.test(this.log)) throw this.failure("has a sanitizer report");
    return { ...this.ending, stdout: `${this.output}`, stderr: this.log, bytes: this.output };
  }

  /** Sends `signal`, and waits for its end. */
  kill(signal = "SIGTERM") {
    if (this.pid) this.process.kill(signal);
    return this.ended();
  }
}

/** Starts a program that the caller must kill(). Options: env (added to ours), input, cwd. */
export function start(command, args = [], options = {}) {
  return new Program(command, args, options);
}

/** Runs a program to its end. Gives { status, signal, stdout, stderr, bytes }. */
export function run(command, args = [], options = {}) {
  return start(command, args, options).ended(options.deadlineMs);
}

/** Runs ledmatrixd to its end, as for --check or a configuration that it must refuse. */
export function runDaemon(args, options) {
  return run(DAEMON, args, options);
}

/** Runs curl with `args`. Gives the reply's { status, type, bytes, text, body (if JSON) }. */
export async function curl(args, options) {
  const quiet = ["--disable", "--silent", "--show-error", "--noproxy", "*"];
  const summary = ["--write-out", "%{stderr}%{http_code} %{content_type}"];
  const { status, stdout, stderr, bytes } = await run(
    "curl",
    [...quiet, ...summary, ...args],
    options,
  );

  if (status !== 0) throw new Error(`curl ${args.join(" ")}: ${stderr}`);
  const [, code, type] = stderr.match(/(\d{3}) (.*)$/);
  const body = type.includes("json") && stdout.match(/^[[{]/) ? JSON.parse(stdout) : undefined;
  return { status: Number(code), type, bytes, text: stdout, body };
}
