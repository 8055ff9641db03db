// How backup and restore move their bytes, against a server that is slow, large or faulty at will.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { lstatSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { assertFails, CTL, ctl, ctlEnvironment, ctlOutput } from "../support/ctl.js";
import { atEnd, run, start, temporaryFolder, until } from "../support/index.js";

const ARCHIVE = gzipSync(randomBytes(100_000));
const HALF = ARCHIVE.subarray(0, 50_000);

/** Gives the URL of a sign whose /backup is `handle`. */
async function serve(t, handle) {
  const server = createServer((request, reply) => {
    if (request.url.includes("/backup")) handle(request, reply);
    else reply.end(JSON.stringify({ canvas: { width: 1, height: 1 } }));
  });

  await once(server.listen(0, "127.0.0.1"), "listening");
  atEnd(t, () => server.close().closeAllConnections());
  return `127.0.0.1:${server.address().port}`;
}

/** An earlier backup, and a check that its folder is still as it was. */
function earlierBackup(t) {
  const folder = temporaryFolder(t);
  const file = join(folder, "sign.tar.gz");
  const assertUnharmed = () => {
    assert.deepEqual(readdirSync(folder), ["sign.tar.gz"]);
    assert.equal(readFileSync(file, "utf8"), "earlier");
  };

  writeFileSync(file, "earlier");
  return { folder, file, assertUnharmed };
}

test("neither the limit of other bodies nor --timeout applies", async (t) => {
  const large = gzipSync(randomBytes(20 << 20), { level: 0 });
  const { file } = earlierBackup(t);
  const uploads = [];
  const url = await serve(t, async (request, reply) => {
    const due = Date.now() + 1200;

    if (request.method === "PUT")
      uploads.push([request.headers["content-length"], large.equals(await buffer(request))]);
    await until(() => Date.now() > due);
    reply.end(request.method === "PUT" ? "{}" : large);
  });

  await ctlOutput(url, ["--timeout=1", "backup", file]);
  assert.ok(readFileSync(file).equals(large));
  await ctlOutput(url, ["--timeout=1", "restore", file]);
  await ctlOutput(url, ["--timeout=1", "restore"], { input: large });
  assert.deepEqual(uploads, [
    [`${large.length}`, true],
    [undefined, true],
  ]);
});

test("a download that fails leaves the earlier file, and no other", async (t) => {
  const { file, assertUnharmed } = earlierBackup(t);
  const damaged = Buffer.from(ARCHIVE).fill(0, 500, 600);
  const faults = [
    [(reply) => reply.write(HALF, () => reply.destroy()), 69, /cut off/],
    // As a proxy may pass on a reply that was cut off.
    [(reply) => reply.end(HALF), 69, /cut off/],
    [(reply) => reply.end(), 69, /cut off/],
    [(reply) => reply.end(damaged), 76, /no backup, or is damaged/],
    [(reply) => reply.end("<html>"), 76, /no backup, or is damaged/],
    [(reply) => reply.writeHead(503).end('{"detail": "it is busy"}'), 75, /it is busy/],
  ];

  for (const [fault, status, message] of faults) {
    const url = await serve(t, (_, reply) => fault(reply));

    await assertFails(ctl(url, ["backup", file]), status, message);
    assertUnharmed();
  }
});

test("so does a signal, even while nothing arrives", async (t) => {
  const { folder, file, assertUnharmed } = earlierBackup(t);
  const url = await serve(t, (_, reply) => reply.write(HALF));

  for (const signal of ["SIGINT", "SIGTERM"]) {
    const backup = start(CTL, ["backup", file], { env: ctlEnvironment(url) });

    await until(() => readdirSync(folder).some((name) => lstatSync(join(folder, name)).size > 999));
    assert.equal((await backup.kill(signal)).signal, signal);
    assertUnharmed();
  }
});

test("so does a file that cannot be written", async (t) => {
  const { folder, file, assertUnharmed } = earlierBackup(t);
  const url = await serve(t, (_, reply) => reply.end(ARCHIVE));
  const limited = ["--fsize=1000", CTL, "backup", file];

  await assertFails(run("prlimit", limited, { env: ctlEnvironment(url) }), 74, /File too large/);
  await assertFails(ctl(url, ["backup", join(folder, "no/file")]), 74, /no\/file: No such file/);
  await assertFails(ctl(url, ["backup", "/dev/full"]), 74, /No space left/);
  assertUnharmed();
});

test("a link stays, and the file behind it is replaced", async (t) => {
  const { folder, file } = earlierBackup(t);
  const link = join(folder, "latest");

  symlinkSync("sign.tar.gz", link);
  await ctlOutput(await serve(t, (_, reply) => reply.end(ARCHIVE)), ["backup", link]);
  assert.ok(lstatSync(link).isSymbolicLink());
  assert.ok(readFileSync(file).equals(ARCHIVE));
});
