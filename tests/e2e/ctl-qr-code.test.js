import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { ctlEnvironment, inTerminal } from "../support/ctl.js";
import { DAEMON, run, startPanel, temporaryFolder } from "../support/index.js";
import { createNetwork } from "../support/namespaces.js";

const [CELL_WIDTH, CELL_HEIGHT] = [8, 18];
const [COLUMNS, ROWS] = [80, 30];
const GREYS = { 16: 0, 231: 255 };
const THEMES = { dark: { ink: 200, paper: 20 }, light: { ink: 20, paper: 250 } };

/** Draws what was printed as a terminal of this theme would, without its letters. Gives a PGM. */
function photograph(printed, theme) {
  const [width, height] = [COLUMNS * CELL_WIDTH, ROWS * CELL_HEIGHT];
  const pixels = Buffer.alloc(width * height, theme.paper);
  let [{ ink, paper }, column, row] = [theme, 1, 1];

  // eslint-disable-next-line no-control-regex
  for (const [piece, plane, color] of printed.matchAll(/\x1b\[(?:0|([34])8;5;(\d+))m|\r\n|./g)) {
    if (plane === "3") ink = GREYS[color];
    else if (plane === "4") paper = GREYS[color];
    else if (piece === "\x1b[0m") ({ ink, paper } = theme);
    else if (piece === "\r\n") [column, row] = [1, row + 1];
    else if (column++ < COLUMNS - 1) {
      for (let y = 0; y < CELL_HEIGHT; y++) {
        const start = (row * CELL_HEIGHT + y) * width + column * CELL_WIDTH;

        pixels.fill(piece === "▄" && y >= CELL_HEIGHT / 2 ? ink : paper, start, start + CELL_WIDTH);
      }
    }
  }
  assert.deepEqual({ ink, paper }, theme, "the colours are given back");
  return Buffer.concat([Buffer.from(`P5 ${width} ${height} 255\n`), pixels]);
}

async function scan(t, picture) {
  const file = join(temporaryFolder(t), "photo.pgm");

  writeFileSync(file, picture);
  const { status, stdout, stderr } = await run("zbarimg", ["--nodbus", "--quiet", "--raw", file]);
  assert.equal(status, 0, stderr);
  return stdout.trim();
}

/** A sign on a network, and a function that gives what a line prints in a terminal there. */
async function startSign(t, listen) {
  const { hub, addMachine } = await createNetwork(t);
  const env = { XDG_STATE_HOME: temporaryFolder(t) };
  const stateDir = join(env.XDG_STATE_HOME, "ledmatrixd");
  const phone = await addMachine();

  await phone.connect();
  const options = { command: hub.command(DAEMON), listen, stateDir };
  const { port } = await startPanel(t, { name: "Hall", auth: "token" }, options);
  const type = async (line) => {
    const [program, ...args] = hub.command(...inTerminal(line));
    const result = await run(program, args, { env: ctlEnvironment(`127.0.0.1:${port}`, env) });

    assert.equal(result.status, 0, result.stdout + result.stderr);
    return result.stdout;
  };
  return { phone, type };
}

test("url's QR code scans in any theme, and signs a phone in", async (t) => {
  const { phone, type } = await startSign(t, "0.0.0.0:0");
  const printed = await type("ledmatrixctl url");
  const piped = await type("ledmatrixctl url | cat");
  const link = piped.trim();

  assert.match(piped, /^http:\/\/192\.0\.2\.1:\d+\/#token=\w+\r\n$/);
  assert.ok(printed.endsWith(`\n${piped}`));
  assert.ok(printed.trim().split("\n").length <= 24, "it fits 24 rows");
  for (const theme of Object.values(THEMES))
    assert.equal(await scan(t, photograph(printed, theme)), link);

  const [page, token] = link.split("#token=");
  const open = (...args) => phone.run(["curl", "-qfsS", "--noproxy", "*", ...args]);
  assert.match(`${await open(page)}`, /<html/);
  assert.equal(
    JSON.parse(await open("--oauth2-bearer", token, `${page}api/v1/status`)).name,
    "Hall",
  );
});

test("there is no QR code where it could not be scanned", async (t) => {
  const { type } = await startSign(t, "0.0.0.0:0");

  assert.match(await type("ledmatrixctl --json url"), /^{"url": ?"http\S+"}\r\n$/);
  assert.match(await type("TERM=dumb ledmatrixctl url"), /^http\S+\r\n$/);

  const inWindow = (columns) => type(`stty cols ${columns} rows 24; ledmatrixctl url`);
  const [, needed] = (await inWindow(20)).match(/^In a window of (\d+) columns.*\r\nhttp\S+\r\n$/);
  assert.ok(!(await inWindow(needed - 1)).includes("▄"));
  assert.ok((await inWindow(needed)).includes("▄"));
});

test("there is no QR code of a link that a phone could not open", async (t) => {
  const { type } = await startSign(t, "127.0.0.1:0");

  assert.match(
    await type("ledmatrixctl url"),
    /^This link is for this machine only.*\r\nhttp:\/\/127\.0\.0\.1\S+\r\n$/,
  );
});
