// Looks into a built package, which may be for another release, or for LEDMATRIX_ARCH.
// tests/kernel installs and runs it.
//
//   LEDMATRIX_DEB=$(scripts/package) node --test tests/package/*.check.js
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { test } from "node:test";

import { run, temporaryFolder } from "../support/index.js";

assert.ok(process.env.LEDMATRIX_DEB, "set LEDMATRIX_DEB to the path that scripts/package prints");
const DEB = resolve(process.env.LEDMATRIX_DEB);
const CONFIG = "etc/ledmatrixd/config.json";

async function output(command, ...args) {
  const { status, stdout, stderr } = await run(command, args, { deadlineMs: 300_000 });

  assert.equal(status, 0, stdout + stderr);
  return stdout.trim();
}

const field = (name) => output("dpkg-deb", "--field", DEB, name);
const controlFile = (name) => output("dpkg-deb", "--info", DEB, name);
const packagesIn = async (name) => (await field(name)).split(", ").map((p) => p.split(" ")[0]);

async function unpack(t) {
  const root = temporaryFolder(t);

  await output("dpkg-deb", "--extract", DEB, root);
  return root;
}

test("lintian has no error, no warning and no override that is not needed", async () => {
  const failOn = ["--fail-on", "error,warning", "--display-info"];

  assert.doesNotMatch(await output("lintian", "--no-cfg", ...failOn, DEB), /unused-override/);
});

test("it is for the architecture that was asked for", async () => {
  const asked = process.env.LEDMATRIX_ARCH ?? (await output("dpkg", "--print-architecture"));

  assert.equal(await field("Architecture"), asked);
});

test("it has what the service needs, all of it root's", async () => {
  const entries = (await output("dpkg-deb", "--contents", DEB)).split("\n");
  // Debian 12 has some in /lib.
  const paths = entries.map((entry) => entry.replace(/.* \.\/(usr\/)?/, ""));
  const missing = [
    CONFIG,
    "bin/ledmatrixctl",
    "bin/ledmatrixd",
    "lib/modules-load.d/ledmatrixd.conf",
    "lib/systemd/system/ledmatrixd.service",
    "lib/sysusers.d/ledmatrixd.conf",
    "lib/tmpfiles.d/ledmatrixd.conf",
    "lib/udev/rules.d/60-ledmatrixd.rules",
    "share/bash-completion/completions/ledmatrixctl",
    "share/doc/ledmatrixd/docs/guide/install.md",
    "share/ledmatrixd/config.schema.json",
    "share/man/man1/ledmatrixctl.1.gz",
    "share/man/man8/ledmatrixd.8.gz",
  ].filter((path) => !paths.includes(path));

  assert.deepEqual(missing, []);
  for (const entry of entries) assert.match(entry, / root\/root +\d.* \.\/(?!var|usr\/local)/);
  assert.equal(await controlFile("conffiles"), `/${CONFIG}`);
});

test("the unit and tmpfiles.d name only paths of the package", async (t) => {
  const root = await unpack(t);
  const files = ["lib/systemd/system", "usr/lib/systemd/system", "usr/lib/tmpfiles.d"]
    .flatMap((folder) => ["service", "conf"].map((end) => join(root, folder, `ledmatrixd.${end}`)))
    .filter(existsSync);

  assert.equal(files.length, 2);
  for (const file of files) {
    for (const path of readFileSync(file, "utf8").match(/\/usr\/\S+/g))
      assert.ok(existsSync(join(root, path)), `${file} names ${path}`);
  }
});

test("it depends on its libraries, and on what no linker sees", async () => {
  const depends = await packagesIn("Depends");

  for (const name of ["libwebsockets-evlib-uv", "systemd", "udev", "xfonts-base"])
    assert.ok(depends.includes(name), name);
  for (const library of [/ libgpiod\d/, / libmicrohttpd\d/, / libcurl\d/, / libqrencode\d/])
    assert.match(depends.join(" "), library);
  assert.doesNotMatch(depends.join(" "), /-dev\b|-cross\b|:|avahi-daemon/);
  assert.ok((await packagesIn("Recommends")).includes("avahi-daemon"));
});

test("the user, the devices and the configuration are ready before the service starts", async () => {
  assert.match(
    await controlFile("postinst"),
    /systemd-sysusers .*udevadm trigger .*systemd-tmpfiles .* enable .*deb-systemd-invoke /s,
  );
});
