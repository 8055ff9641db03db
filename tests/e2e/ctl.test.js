import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { assertFails, ctl, ctlOutput } from "../support/ctl.js";
import { layerNames, noise, PANEL_PIXELS, startPanel, temporaryFolder } from "../support/index.js";

test("text, show and effect draw on one layer, and clear removes layers", async (t) => {
  const daemon = await startPanel(t);
  const say = (args, input) => ctlOutput(daemon.url, args, { input });
  const file = join(temporaryFolder(t), "a picture.pgm");

  assert.equal(await say(["text", "21°C"]), "");
  assert.equal((await daemon.get("/layers/frame")).text, "21°C");
  assert.ok((await daemon.leds()).includes(255));

  const keys = ["layer=note", "color=#ff8000", "z=3", "--json"];
  const { name, text, color, z } = JSON.parse(await say(["text", "-5 a=b&c", ...keys]));
  assert.deepEqual([name, text, color, z], ["note", "-5 a=b&c", "#ff8000", 3]);
  await say(["text", "-", "layer=note"], "two\nlines");
  assert.equal((await daemon.get("/layers/note")).text, "two\nlines");
  await say(["clear", "note"]);

  writeFileSync(file, Buffer.concat([Buffer.from("P5 16 8 255\n"), noise(PANEL_PIXELS)]));
  await say(["show", file]);
  assert.deepEqual(await daemon.leds("gray"), noise(PANEL_PIXELS));
  await say(["show", "-"], noise(PANEL_PIXELS, 1));
  assert.deepEqual(await daemon.leds("gray"), noise(PANEL_PIXELS, 1));

  assert.match(await say(["effect"]), /^fire +Flames.*\n +speed=1 palette=fire flames=0.8$/m);
  await say(["effect", "fire", "speed=2"]);
  assert.equal((await daemon.get("/layers/frame")).speed, 2);
  assert.equal(await say(["names", "layers"]), "frame\n");

  await say(["clear"]);
  assert.deepEqual(await layerNames(daemon), []);
  assert.deepEqual(await daemon.leds("gray"), Buffer.alloc(PANEL_PIXELS));
});

test("set changes the sign, a chip or a layer; scenes are saved and shown", async (t) => {
  const daemon = await startPanel(t, { layers: { lamp: { fill: 255 } } });
  const say = (...args) => ctlOutput(daemon.url, args);

  assert.equal(
    await say("set", "brightness=40", "on=false"),
    "on=false\nbrightness=40\ngamma=1\npower_limit_ma=null\ntransition_ms=0\nmono=luma\nkeep_lit=false\nexact=false\n",
  );
  assert.deepEqual(await daemon.leds("gray"), Buffer.alloc(PANEL_PIXELS));
  assert.match(await say("set", "chip=panel", "oscillator_mhz=8"), /^oscillator_mhz=8$/m);
  assert.equal((await daemon.get("/chips/panel/settings")).oscillator_mhz, 8);
  assert.match(await say("set", "layer=lamp", "x=4"), /^x=4$/m);

  await say("scene", "save", "evening");
  await daemon.delete("/layers");
  await say("scene", "show", "evening");
  assert.equal((await daemon.get("/layers/lamp")).x, 4);
  assert.equal(await say("scene"), "SCENE    SHOWING  LAYERS\nevening  yes      lamp\n");
  await say("scene", "delete", "evening");
  assert.equal(await say("--json", "scene", "list"), "[]\n");
});

test("test names broken LEDs, and status an offline chip", async (t) => {
  const daemon = await startPanel(t, { name: "Café" });

  assert.equal(await ctlOutput(daemon.url, ["test", "panel"]), "No LED is open or short.\n");
  await daemon.patch("/simulator/chips/panel", { open: [37] });

  const { status, stdout } = await ctl(daemon.url, ["test", "panel"]);
  assert.deepEqual([status, stdout], [1, "LED 37 at x=5 y=2 is open\n"]);
  assert.match(await ctlOutput(daemon.url, ["status"]), /^Café: ledmatrixd.*\nNo problems.\n$/s);

  await daemon.patch("/simulator/chips/panel", { unplugged: true });
  await daemon.put("/frame?wait=true", { fill: 255 });

  const report = await ctlOutput(daemon.url, ["status"]);
  assert.match(report, /^16x8 pixels on 1 simulated chip,/m);
  assert.match(report, /^panel +ET61128 +\/dev\/i2c-1 +0x2A +offline/m);
  assert.match(report, /^\/dev\/i2c-1 +400 kHz +(-|\d+ kHz)( +(-|\d+ us)){2}$/m);
  assert.match(report, /^frame +fill +0 +0 +16 +8/m);
  assert.match(report, /^Problems:\n {2}panel: ./m);
  assert.equal(JSON.parse(await ctlOutput(daemon.url, ["--json", "status"])).name, "Café");
  await assertFails(ctl(daemon.url, ["test", "panel"]), 75, /offline|answer/);
});

test("mistakes are named, and change nothing", async (t) => {
  const daemon = await startPanel(t, { layers: { lamp: { fill: 255 } } });
  const mistakes = [
    [[], 64, /give a command/],
    [["stauts"], 64, /did you mean status/],
    [["--jsno", "status"], 64, /did you mean --json/],
    [["status", "--token"], 64, /--token needs a value/],
    [["text"], 64, /usage: ledmatrixctl text TEXT/],
    [["stream", "--fps=0"], 64, /--fps must be a number/],
    [["stream", "--format", "grey"], 64, /did you mean gray/],
    [["scene", "save"], 64, /scene save NAME/],
    [["text", "a", "colour=f00"], 65, /did you mean "color"/],
    [["text", "-"], 65, /invalid UTF-8 at byte 1/, Buffer.from([0x41, 0xb0])],
    [["set", "brightness=101"], 65, /from 0 to 100/],
    [["clear", ""], 65, /cannot name a layer/],
    [["test", "pannel"], 65, /panel/],
    [["show", "-"], 65, /not supported/, "<svg></svg>"],
    [["show", "/nonexistent/a.png"], 66, /cannot open .*No such file/],
  ];

  for (const [args, status, pattern, input] of mistakes)
    await assertFails(ctl(daemon.url, args, { input }), status, pattern);
  assert.deepEqual(await layerNames(daemon), ["lamp"]);
  assert.match(await ctlOutput(daemon.url, ["text", "--help"]), /^Usage: ledmatrixctl /);
  assert.equal(
    await ctlOutput(daemon.url, ["--version"]),
    `ledmatrixctl ${(await daemon.get("/status")).version}\n`,
  );
});
