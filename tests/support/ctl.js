import assert from "node:assert/strict";
import { join } from "node:path";

import { BUILD, run } from "./process.js";

export const CTL = join(BUILD, "bin/ledmatrixctl");

/** Variables that aim ledmatrixctl at `url`, and keep the tester's own token from it. */
export function ctlEnvironment(url, env = {}) {
  return {
    PATH: `${join(BUILD, "bin")}:${process.env.PATH}`,
    LEDMATRIX_URL: url,
    LEDMATRIX_TOKEN: undefined,
    XDG_STATE_HOME: "/nonexistent",
    ...env,
  };
}

/** Runs ledmatrixctl to its end. Options: env, input. */
export function ctl(url, args, options = {}) {
  return run(CTL, args, { ...options, env: ctlEnvironment(url, options.env) });
}

/** The same, but it must succeed. Gives its standard output. */
export async function ctlOutput(url, args, options) {
  const { status, stdout, stderr } = await ctl(url, args, options);

  assert.equal(status, 0, stderr);
  return stdout;
}

/** The command line that runs a shell's `line` in a terminal, and prints all that it shows. */
export function inTerminal(line) {
  return ["env", "SHELL=/bin/sh", "TERM=xterm", "script", "-qec", line, "/dev/null"];
}

/** Fails unless the run ends with `status`, and one line of error that matches. */
export async function assertFails(running, status, pattern) {
  const result = await running;

  assert.match(result.stderr, /^error: .*\n$/);
  assert.match(result.stderr, pattern);
  assert.equal(result.status, status, result.stderr);
}
