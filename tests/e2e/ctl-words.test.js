// How ledmatrixctl reads its line: words, keys, options and commands.
import assert from "node:assert/strict";
import { test } from "node:test";

import { assertFails, ctl, ctlEnvironment, ctlOutput } from "../support/ctl.js";
import { layerNames, noise, run, startDaemon } from "../support/index.js";
import { chipsShow, command, startReference, startStrip, STRIP_PIXELS } from "./strip.js";

const say = (daemon, line) => command(daemon, ...line.split(" "));
const attempt = (daemon, line, input) => ctl(daemon.url, line.split(" "), { input });

function assertHas(actual, expected, message) {
  const picked = Object.fromEntries(Object.keys(expected).map((key) => [key, actual[key]]));

  assert.deepEqual(picked, expected, message);
}

test("several words are one text, and --KEY VALUE is KEY=VALUE", async (t) => {
  const [daemon, shows] = await Promise.all([startStrip(t), startReference(t)]);

  await say(daemon, "text Hi yo");
  await shows(daemon, { text: "Hi yo" });
  await say(daemon, "text a b --color gray --align=left");
  await shows(daemon, { text: "a b", color: "#808080", align: "left" });

  const red = { text: "Hello world", color: "#ff0000" };
  const lines = [
    ["text Hello world color=red", red],
    ["--color red text Hello world", red],
    ["color=red text Hello world", red],
    ["TEXT Hello --Color red world", red],
    ["text Hello world Color=red", red],
    ["text --no-persist Hello world", { text: "Hello world", persist: false }],
    ["text --persist false Hello", { text: "Hello", persist: false }],
    ["text Hello --persist no", { text: "Hello", persist: false }],
    ["text --persist no entry", { text: "no entry", persist: true }],
    ["text Hi --x -2 --transition-ms 0.01s", { text: "Hi", x: -2 }],
    ["text 2+2=4", { text: "2+2=4" }],
    ["text E=mc2", { text: "E=mc2" }],
    ["text color=red", { text: "color=red", color: "#ffffff" }],
    ["text So 2+2=4 and E=mc2 X=1", { text: "So 2+2=4 and E=mc2", x: 1 }],
    ["text See a.b/?c=d - -5", { text: "See a.b/?c=d - -5" }],
    ["text --> Exit ---", { text: "--> Exit ---" }],
    ["text -- --json -c color=red", { text: "--json -c", color: "#ff0000" }],
    ["text -v", { text: "-v" }],
    ["text help", { text: "help" }],
    ["template It is {t} now", { template: "It is {t} now" }],
    ["clock %a %H:%M --face week", { clock: "%a %H:%M", face: "week" }],
    ["time --format %M", { clock: "%M" }],
    ["clock color=red", { clock: "%H:%M", color: "#ff0000" }],
    ["effect fire --speed 2", { effect: "fire", speed: 2 }],
    ["icon heart", { text: "", icon: "heart" }],
  ];

  for (const [line, expected] of lines) {
    await say(daemon, line);
    assertHas(await daemon.get("/show"), expected, line);
  }
});

test("notifications and values take several words, and a switch takes none", async (t) => {
  const daemon = await startStrip(t);

  await say(daemon, "notify --wake Door is open --seconds 10m --urgent");
  assertHas((await daemon.get("/notifications"))[0], {
    text: "Door is open",
    wake: true,
    urgent: true,
    seconds: 600,
  });

  await say(daemon, "value status Back soon ttl=1h");
  await say(daemon, "value sum a=b");
  await say(daemon, "value inside=21");
  await ctlOutput(daemon.url, ["value", "piped", "-"], { input: "4 2\n" });
  assert.equal(
    await say(daemon, "values"),
    "status  Back soon\nsum     a=b\ninside  21\npiped   4 2\n",
  );
  assert.equal((await daemon.get("/values/status")).ttl, 3600);
});

test("with no text or file, a pipe is read", async (t) => {
  const [daemon, shows] = await Promise.all([startStrip(t), startReference(t)]);
  const shell = (line) => run("sh", ["-c", line], { env: ctlEnvironment(daemon.url) });

  assert.equal((await shell("echo hi | ledmatrixctl text --align left")).status, 0);
  await shows(daemon, { text: "hi", align: "left" });
  await ctlOutput(daemon.url, ["image", "--format", "gray"], { input: noise(STRIP_PIXELS) });
  await chipsShow(daemon, noise(STRIP_PIXELS));

  await assertFails(shell("ledmatrixctl text </dev/null"), 64, /usage: ledmatrixctl text TEXT/);
  await assertFails(shell("true | ledmatrixctl notify"), 64, /usage: ledmatrixctl notify TEXT/);
  await chipsShow(daemon, noise(STRIP_PIXELS));
});

test("what may be an option is never shown as text", async (t) => {
  const daemon = await startStrip(t, { layers: { lamp: { fill: 255 } } });
  const mistakes = [
    ["text Hello colr=red", 65, /did you mean "color".*quotes round the whole text/],
    ["text -- Hello colr=red", 65, /did you mean "color"/],
    ["text Hello Bold=true", 65, /bold: unknown key/],
    ["text Hello --colr red", 64, /did you mean --color\?/],
    ["text --bold Hello", 64, /unknown option "--bold"/],
    ["text color=red Hello", 64, /"color=red" may be an option or text/],
    ["text Set x=5 now", 64, /"x=5" may be an option or text/],
    ["text Hello colr=red world", 64, /"colr=red" may be an option or text/],
    ["text -c red Hello", 64, /"-c" may be an option or text/],
    ["text Hi --ttl 5 minutes", 64, /--ttl '5 minutes' or --ttl=5/],
    ["text Hi --color", 64, /--color needs a value/],
    ["text Hi --color --json", 64, /--color needs a value/],
    ["text Hi --no-scroll", 64, /auto, always or never/],
    ["--wake text Hi", 64, /--wake is not for text/],
    ["text Hi --tiemout 5", 64, /did you mean --timeout\?/],
    ["set --jsno", 64, /did you mean --json\?/],
    ["text Hi --timeout 1:30", 64, /two meanings: "1m30s" or "1h30m"/],
    ["-v text Hi", 64, /unknown command "-v"/],
    ["clock 12h", 64, /%I:%M/],
    ["show Hello", 66, /text for words/],
    ["clear lyer=lamp", 65, /cannot name a layer/],
    ["clear --lyer lamp", 64, /did you mean --layer\?/],
    ["clear lamp --layer other", 64, /not both/],
  ];

  for (const [line, status, pattern] of mistakes)
    await assertFails(attempt(daemon, line), status, pattern);
  await assertFails(attempt(daemon, "text Hi --a\x1b[2J"), 64, /"--a\?\[2J"/);
  assert.deepEqual(await layerNames(daemon), ["lamp"]);
});

test("a mistyped command is not run, and nothing destructive is suggested", async (t) => {
  const daemon = await startStrip(t, { layers: { lamp: { fill: 255 } } });
  const lines = ["claer", "clea", "cls", "clean", "color red", "cler lamp", "takedwn", "reset"];

  await say(daemon, "scene save a");
  await say(daemon, "playlist set a --no-running");
  lines.push("scene delet a", "playlist cler", "playlist delte", "schedule remov 1");
  for (const line of lines) {
    const { status, stdout, stderr } = await attempt(daemon, line);

    assert.equal(status, 64, line);
    assert.doesNotMatch(stdout + stderr, /clear|takedown|delete|remove/, line);
  }
  await assertFails(attempt(daemon, "brigthness 5"), 64, /did you mean brightness\?/);
  await assertFails(attempt(daemon, "playlist stpo"), 64, /did you mean stop\?/);
  await assertFails(attempt(daemon, "say Hello"), 64, /text shows .* notify shows/);
  assert.deepEqual(await layerNames(daemon), ["lamp"]);
  assert.equal((await daemon.get("/playlist")).entries.length, 1);
});

test("aliases do what their commands do", async (t) => {
  const [daemon, shows] = await Promise.all([startStrip(t), startReference(t)]);

  await daemon.put("/scenes/open", { layers: { word: { text: "OPEN" }, dot: { text: "" } } });
  await say(daemon, "Scene open");
  await shows(daemon, { text: "OPEN" });
  await say(daemon, "clear --layer dot");
  assert.equal(await say(daemon, "layers"), "word\n");

  const same = [
    ["scenes", "scene list"],
    ["effects", "effect list"],
    ["icons", "icon list"],
    ["fonts", "names FONTS"],
    ["settings", "get"],
    ["-V", "--version"],
    ["-v", "version"],
  ];
  for (const [alias, line] of same) {
    const output = await say(daemon, line);

    assert.notEqual(output, "");
    assert.equal(await say(daemon, alias), output);
  }
});

test("each setting of each chip can be given as an option", async (t) => {
  const daemon = await startDaemon(t);
  const chips = await daemon.get("/chips");

  assert.ok(chips.length > 1);
  for (const { name, settings } of chips) {
    const options = Object.entries(settings).flatMap(([key, value]) => [
      `--${key.replaceAll("_", "-")}`,
      typeof value === "string" ? value : JSON.stringify(value),
    ]);
    const answer = await command(daemon, "set", "--chip", name, ...options, "--json");

    assert.deepEqual(JSON.parse(answer), settings);
  }
});
