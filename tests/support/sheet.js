// Usage: node tests/support/sheet.js FOLDER
//
// Draws the manual's sheets of glyphs, icons and messages, for scripts/sheet.
import { readFileSync } from "node:fs";
import { join } from "node:path";

import { startCanvas } from "../e2e/ink.js";
import { STRIP } from "../e2e/strip.js";
import { asScript } from "./cleanup.js";
import { ROOT, startDaemon } from "./index.js";
import { LedBoard } from "./led-board.js";

const LINE_WIDTH = 280;
const LINE_CHARACTERS = 44;
// The letters that are put together from their parts.
const ACCENTED = [0xc0, 0x17f, 0x386, 0x3ce, 0x400, 0x45f, 0x1ea0, 0x1ef9];
const MESSAGES = [
  { text: "21.5" },
  { text: "Tommy" },
  { text: "Welcome" },
  { text: "OPEN", color: "#00ff40" },
  { text: "4,99 €" },
  { text: "I ❤️ U" },
  { text: "☀ 21°" },
  { text: "Pizza 🍕" },
  { text: "Grüße" },
  { text: "Việt" },
  { text: "Привет" },
  { text: "Γειά" },
  { text: "שלום 21" },
  { text: "مرحبا" },
  { text: "日本語" },
  { text: "한국" },
  { text: "Back at\n14:00" },
  { text: "Door", icon: "bell" },
  { text: "18°", icon: "rain" },
  { icon: "check" },
  { clock: "%H:%M" },
  { clock: "%H:%M", face: "week" },
  { clock: "%H:%M", face: "date", locale: "de" },
  { clock: "%H:%M", face: "date_and_week" },
];

const startMono = (owner) =>
  startDaemon(owner, { config: { ...STRIP, settings: { gamma: 1, mono: "brightest" } } });

/** The sign's LEDs, or its canvas if it has none, for a layer at its top left. */
async function photograph(daemon, keys, width, height) {
  const { canvas, chips } = await daemon.get("/status");

  await daemon.delete("/layers");
  await daemon.put("/frame?wait=true", { ...keys, width, height });

  const rgb = await (chips.length ? daemon.leds() : daemon.canvas());
  return { rgb, width, height, stride: canvas.width };
}

function charactersOf(font) {
  const source = readFileSync(join(ROOT, `daemon/content/drawn/${font}.txt`), "utf8");
  const spelt = source.replace(/^\/\/.*/gm, "").replace(/U\+(\w+)/g, (_, hex) => {
    return String.fromCodePoint(Number.parseInt(hex, 16));
  });
  const codes = new Set([...spelt].map((character) => character.codePointAt(0)));

  for (let i = 0; i < ACCENTED.length; i += 2)
    for (let code = ACCENTED[i]; code <= ACCENTED[i + 1]; code++) codes.add(code);
  return [...codes]
    .sort((a, b) => a - b)
    .map((code) => String.fromCodePoint(code))
    .filter((character) => /[\p{L}\p{N}\p{P}\p{S}]/u.test(character));
}

async function drawGlyphs(owner, board) {
  const daemon = await startCanvas(owner, LINE_WIDTH, 8);
  let top = 2;

  for (const rows of [8, 7, 5]) {
    const style = { font: `led${rows}`, color: "#ffb040", align: "left", scroll: "never" };
    const all = charactersOf(style.font);
    const { missing = [] } = await daemon.put("/frame", { ...style, text: all.join("") });
    const shown = all.filter((character) => !missing.includes(character));

    while (shown.length > 0) {
      const text = shown.splice(0, shown[0] < "\u2190" ? LINE_CHARACTERS : 30).join("");

      // The first character keeps the Hebrew letters in the order of the rest.
      const keys = { ...style, text: `\u202d${text}` };
      board.place(2, top, await photograph(daemon, keys, LINE_WIDTH, rows));
      top += rows + 2;
    }
    top += 4;
  }
}

async function drawIcons(owner, board) {
  const signs = [await startCanvas(owner, 8, 8), await startMono(owner)];

  for (const [i, { name }] of (await signs[0].get("/icons")).entries()) {
    for (const [side, sign] of signs.entries()) {
      const picture = await photograph(sign, { icon: name }, 8, 8);
      board.place(2 + 20 * (i % 8) + 9 * side, 2 + 11 * Math.floor(i / 8), picture);
    }
  }
}

async function drawMessages(owner, board) {
  const [mono, color] = [await startMono(owner), await startCanvas(owner, 32, 16)];
  const perColumn = MESSAGES.length / 3;

  for (const [i, message] of MESSAGES.entries()) {
    const [left, top] = [2 + 92 * Math.floor(i / perColumn), 2 + 19 * (i % perColumn)];
    // A text that scrolls is caught at its start.
    const keys = { ...message, pause: 60 };

    board.place(left, top + 4, await photograph(mono, keys, 17, 7));
    board.place(left + 19, top + 4, await photograph(mono, keys, 32, 8));
    board.place(left + 53, top, await photograph(color, keys, 32, 16));
  }
}

await asScript(async (owner) => {
  for (const [name, draw, pitch] of [
    ["glyphs", drawGlyphs, 5],
    ["icons", drawIcons, 7],
    ["messages", drawMessages, 6],
  ]) {
    const board = new LedBoard();

    await draw(owner, board);
    board.save(join(process.argv[2], `${name}.png`), pitch);
  }
});
