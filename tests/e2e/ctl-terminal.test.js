import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { CTL, ctlEnvironment, ctlOutput } from "../support/ctl.js";
import {
  atEnd,
  eventually,
  ROOT,
  run,
  start,
  startPanel,
  temporaryFolder,
  until,
} from "../support/index.js";

/** An interactive bash with the completion, in a tmux of its own, 70x20. */
async function openTerminal(t, daemon) {
  const folder = temporaryFolder(t);
  const env = ctlEnvironment(daemon.url, { HOME: folder, LC_ALL: "C.UTF-8", TMUX: undefined });
  const tmux = async (...args) => {
    const own = ["-S", join(folder, "tmux"), "-f", "/dev/null"];
    const { status, stdout, stderr } = await run("tmux", [...own, ...args], { env, cwd: folder });

    assert.equal(status, 0, stderr);
    return stdout;
  };
  const terminal = {
    folder,
    tmux,
    type: (...keys) => tmux("send-keys", ...keys),
    shows: (pattern, ...flags) =>
      eventually(async () => assert.match(await tmux("capture-pane", "-pJ", ...flags), pattern)),
  };

  // Bash would write its history as it dies, while the folder is being removed.
  writeFileSync(join(folder, "rc"), `PS1='> '; unset HISTFILE; source '${ROOT}/ctl/completion.sh'`);
  await tmux("new-session", "-d", "-x70", "-y20", "bash", "--rcfile", "rc");
  atEnd(t, () => tmux("kill-server"));
  await terminal.shows(/^> /m);
  return terminal;
}

test("watch follows the panel, and always gives the terminal back", async (t) => {
  const daemon = await startPanel(t, { name: "Hall" });
  const { tmux, type, shows } = await openTerminal(t, daemon);
  const watch = async () => {
    await type("clear; ledmatrixctl watch; echo ended $? $(stty -a | grep -c -- -icanon)", "Enter");
    await shows(/^Hall {2}16x8 LEDs/m);
  };
  const isRestored = async (pattern) => {
    await shows(pattern);
    assert.equal(await tmux("display", "-p", "#{alternate_on}#{cursor_flag}#{wrap_flag}"), "011\n");
  };

  await watch();
  await shows(/^(▀{64}\n){16}Hall/);
  await daemon.put("/frame", { fill: 56 });
  await shows(/\[38;2;128;128;128m/, "-e");
  await tmux("resize-window", "-x12", "-y20");
  await shows(/^(▀{12}\n){3}Hall/);
  await tmux("resize-window", "-x70", "-y20");
  await type("q");
  await isRestored(/^ended 0 0/m);

  await watch();
  await type("C-z");
  await isRestored(/Stopped/);
  await type("fg", "Enter");
  await shows(/^(▀{64}\n){16}Hall/);
  await type("C-c");
  await isRestored(/^> \n*$/m);

  await watch();
  await daemon.stop();
  await isRestored(/^error: .* closed the connection.*\nended 69 0/m);
});

test("into a pipe, watch prints one picture, or with --json the events", async (t) => {
  const daemon = await startPanel(t, { layers: { lamp: { fill: "#102030" } } });
  const row = `\x1b[38;2;16;32;48m\x1b[48;2;16;32;48m${"▀".repeat(16)}\x1b[0m\n`;
  const events = start(CTL, ["--json", "watch"], { env: ctlEnvironment(daemon.url) });
  let brightness = 0;

  atEnd(t, () => events.kill());
  assert.equal(await ctlOutput(daemon.url, ["watch", "canvas"]), row.repeat(4));
  await until(async () => {
    await daemon.patch("/settings", { brightness: (brightness ^= 1) });
    return events.output.includes("\n");
  });
  assert.equal(JSON.parse(`${events.output}`.split("\n")[0]).event, "settings");
});

test("bash completes commands, options, files, and the daemon's own names", async (t) => {
  const daemon = await startPanel(t, { layers: { lamp: { fill: 255 } } });
  const { folder, type, shows } = await openTerminal(t, daemon);
  const lines = [
    ["sta", "status "],
    ["--js", "--json "],
    ["stream --format g", "stream --format gray "],
    ["effect pla", "effect plasma "],
    [`--url ${daemon.url} test p`, `--url ${daemon.url} test panel `],
    ["scene show e", "scene show evening "],
    ["set br", "set brightness="],
    ["set chip=p", "set chip=panel "],
    ["set chip=panel osc", "set chip=panel oscillator_mhz="],
    ["text 'a b' layer=", "text 'a b' layer=lamp "],
    ["bri", "brightness "],
    ["help sch", "help schedule "],
    ["get gam", "get gamma "],
    ["text Hi there back", "text Hi there background="],
    ["text Hi --no-p", "text Hi --no-persist "],
    ["off --tr", "off --transition-ms "],
    ["notify --wake Hi --align r", "notify --wake Hi --align right "],
    ["clock --face=w", "clock --face=week "],
    ["set --chip panel osc", "set --chip panel oscillator_mhz="],
    ["scene e", "scene evening "],
    ["playlist add e", "playlist add evening "],
    ["schedule add 7:00 weekd", "schedule add 7:00 weekdays "],
    ["schedule add 7:00 scene e", "schedule add 7:00 scene evening "],
    ["restore a", "restore a\\\\ picture.png "],
    ["restore file config=f", "restore file config=false "],
    ["show a", "show a\\\\ picture.png "],
  ];

  await daemon.put("/scenes/evening");
  writeFileSync(join(folder, "a picture.png"), "");
  for (const [typed, completed] of lines) {
    await type("C-u", `ledmatrixctl ${typed}`, "Tab", "%");
    await shows(new RegExp(`^> ledmatrixctl ${completed}%`, "m"));
  }
});
