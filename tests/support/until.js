import { setTimeout as sleep } from "node:timers/promises";

/** How long anything may take. It only ends a failing test, so it suits the slowest machine. */
export const DEADLINE_MS = 30_000;

const POLL_MS = 10;

/**
 * Calls `condition` until it gives something truthy, and returns that. A failed assertion in it
 * means "not yet"; any other error ends the wait at once.
 */
export async function until(condition, what = `${condition}`, deadlineMs = DEADLINE_MS) {
  const end = performance.now() + deadlineMs;

  for (;;) {
    let last;
    try {
      const value = await condition();
      if (value) return value;
      last = `it gave ${value}`;
    } catch (error) {
      if (error.code !== "ERR_ASSERTION") throw error;
      last = error.message;
    }
    if (performance.now() > end) throw new Error(`waited ${deadlineMs} ms for ${what}\n${last}`);
    await sleep(POLL_MS);
  }
}

/** Calls `assertions` until they pass. At the deadline, their last failure is the one reported. */
export async function eventually(assertions, deadlineMs = DEADLINE_MS) {
  const pass = async () => {
    await assertions();
    return true;
  };
  await until(pass, "assertions to pass", deadlineMs);
}
