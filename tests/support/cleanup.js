import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const stacks = new WeakMap();

async function unwind(t, stack) {
  const errors = [];
  while (stack.length > 0) {
    try {
      await stack.pop()();
    } catch (error) {
      errors.push(error);
      // A test reports only its first failure, and this one may be its cause.
      t.diagnostic(error.message);
    }
  }
  if (errors.length > 0) throw errors[0];
}

/** Like t.after(), but the last added runs first, and one that fails does not stop the others. */
export function atEnd(t, action) {
  if (!stacks.has(t)) {
    stacks.set(t, []);
    t.after(() => unwind(t, stacks.get(t)));
  }
  stacks.get(t).push(action);
}

/** A new folder, removed when the test ends. */
export function temporaryFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), "ledmatrixd-test-"));
  atEnd(t, () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs `action` outside a test. It gets as much of one as the harness needs to tie things to. */
export async function asScript(action) {
  const endings = [];

  try {
    await action({ after: (ending) => endings.push(ending), diagnostic: console.error });
  } finally {
    for (const ending of endings) await ending();
  }
}
