import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { ctl, ctlEnvironment, ctlOutput } from "../support/ctl.js";
import { noise, PANEL_PIXELS, ROOT, run, startPanel, temporaryFolder } from "../support/index.js";

// It is refused before anything is sent, so help that needed a daemon would fail.
const NO_DAEMON = "ftp://127.0.0.1";

const help = (...args) => ctlOutput(NO_DAEMON, args);
const commands = async () => (await help("--help")).split("\n\n")[1].match(/(?<=^ {2})\w+/gm);
const keysOf = async (name) => (await help("help", name)).match(/(?<=^ {2})\w+(?==)/gm);

function assertFits(text) {
  assert.deepEqual(
    text.split("\n").filter((line) => line.length > 80),
    [],
  );
}

test("each command has a help of its own, which fits 80 columns", async () => {
  const manual = readFileSync(join(ROOT, "docs/reference/ledmatrixctl.md"), "utf8");
  const names = await commands();

  assert.ok(names.length > 20);
  assertFits(await help("help"));
  for (const name of names) {
    const text = await help("help", name);

    assert.match(text, new RegExp(`^Usage: ledmatrixctl ${name}\\b`));
    assert.match(text, new RegExp(`^Examples:\n {2}ledmatrixctl ${name}\\b`, "m"));
    assertFits(text);
    if (name !== "help") assert.equal(await help(name, "--help"), text);
    assert.match(manual, new RegExp(`^\\| (\`\\w+\`, )*\`${name}\\b`, "m"));
  }
  assert.equal(await help("text", "Hello", "-h"), await help("help", "text"));
  assert.equal(await help("playlist", "help"), await help("help", "playlist"));
  assert.equal(await help("image", "-h"), await help("help", "show"));
  assert.equal(await help("nonsense", "--help"), await help("--help"));
});

test("with no command there are examples, and the status is 64", async () => {
  const { status, stdout } = await ctl(NO_DAEMON, []);

  assert.equal(status, 64);
  assert.match(stdout, /^ {2}ledmatrixctl text /m);
});

test("every example in the help works", async (t) => {
  const daemon = await startPanel(t);
  const cwd = temporaryFolder(t);
  const image = Buffer.concat([Buffer.from("P5 16 8 255\n"), noise(PANEL_PIXELS)]);

  writeFileSync(join(cwd, "photo.jpg"), image);
  writeFileSync(join(cwd, "frames.raw"), noise(PANEL_PIXELS));
  await daemon.put("/scenes/news", { layers: {} });
  for (const name of ["", ...(await commands())]) {
    const examples = (await help("help", name)).match(/^ {2}ledmatrixctl .*/gm).join("\n");
    const env = ctlEnvironment(daemon.url);

    await ctlOutput(daemon.url, ["text", "Hi"]);

    const { status, stderr } = await run("sh", ["-exc", examples], { env, cwd });

    assert.equal(status, 0, stderr);
  }
});

// A key that the help lacks could not be given as --KEY.
test("the help has the keys that the daemon has", async (t) => {
  const daemon = await startPanel(t);
  const notOptions = [
    "name",
    "type",
    "sender",
    "put_up",
    "showing",
    "text",
    "clock",
    "stream",
    "frames",
    "fps",
  ];
  const effects = await daemon.get("/effects");
  const known = {
    set: await daemon.get("/settings"),
    text: await daemon.put("/show", { text: "a", icon: "sun" }),
    clock: await daemon.put("/show", { clock: "%H", face: "week", locale: "en" }),
    notify: await daemon.post("/notifications", { text: "a" }),
    effect: Object.assign({}, ...effects.map((effect) => effect.options.properties)),
  };

  for (const [name, object] of Object.entries(known)) {
    const listed = [...(await keysOf(name)), ...notOptions];

    assert.deepEqual(
      Object.keys(object).filter((key) => !listed.includes(key)),
      [],
      name,
    );
  }
});
