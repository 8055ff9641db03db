/** @import { Box, Json, Point, Size } from "../../lib/types.js" */
/**
 * @typedef {Box & {rotate: number, flip_x: boolean, flip_y: boolean}} Place
 * @typedef {Place & {name: string, leds: Point[]}} Tile a chip, with its LEDs on the canvas
 * @typedef {{running: Tile[], tiles: Tile[], chosen: number,
 *   edit: (how: (tile: Tile) => Tile) => void,
 *   show: (tiles?: Tile[], chosen?: number) => void}} Draft
 */

const GEOMETRY = /** @type {const} */ (["x", "y", "rotate", "flip_x", "flip_y"]);
const SIDES = /** @type {const} */ (["width", "height"]);
const LONGEST_ROW = 256;

/** @type {(tile: Tile, change: Partial<Place>, move: (x: number, y: number) => number[]) => Tile} */
function transform(tile, change, move) {
  const next = { ...tile, ...change };

  next.leds = tile.leds.map((led) => {
    const [x, y] = move(led.x - tile.x, led.y - tile.y);
    return { x: next.x + x, y: next.y + y };
  });
  return next;
}

/** @type {(tile: Tile, to: Point) => Tile} */
export const moved = (tile, { x, y }) => transform(tile, { x, y }, (...same) => same);

/** A quarter turn clockwise. @param {Tile} tile */
export function turned(tile) {
  const change = { width: tile.height, height: tile.width, rotate: (tile.rotate + 90) % 360 };
  return transform(tile, change, (x, y) => [tile.height - 1 - y, x]);
}

/**
 * Mirrors as seen on screen. The keys apply before `rotate`, so a quarter turn exchanges them.
 * @param {Tile} tile
 * @param {boolean} across
 */
export function flipped(tile, across) {
  const key = across === (tile.rotate % 180 === 0) ? "flip_x" : "flip_y";

  return transform(tile, { [key]: !tile[key] }, (x, y) =>
    across ? [tile.width - 1 - x, y] : [x, tile.height - 1 - y],
  );
}

/** @param {Box[]} boxes */
export const bounds = (boxes) => ({
  left: Math.min(...boxes.map((box) => box.x)),
  top: Math.min(...boxes.map((box) => box.y)),
  width: Math.max(...boxes.map((box) => box.x + box.width)),
  height: Math.max(...boxes.map((box) => box.y + box.height)),
});

/** Keeps the top left between 0 and `most`. @param {Tile[]} tiles */
export function anchored(tiles, most = Infinity) {
  const { left, top } = bounds(tiles);
  const shift = (/** @type {number} */ edge) => Math.max(0, Math.min(edge, most)) - edge;

  return tiles.map((tile) => moved(tile, { x: tile.x + shift(left), y: tile.y + shift(top) }));
}

/** @param {Tile[]} tiles */
export function sideBySide(tiles) {
  let [x, y, bottom] = [0, 0, 0];

  return tiles.map((tile) => {
    if (x + tile.width > LONGEST_ROW) [x, y] = [0, bottom];
    bottom = Math.max(bottom, y + tile.height);
    x += tile.width;
    return moved(tile, { x: x - tile.width, y });
  });
}

/**
 * Puts a tile down near `to`: in exchange for its like, on an edge within `reach`, or on an LED.
 * @type {(tiles: Tile[], tile: Tile, to: Point, reach: number) => Tile[]}
 */
export function dropped(tiles, tile, to, reach) {
  const others = tiles.filter((other) => other !== tile);
  /** @type {(a: Point, b: Point) => boolean} */
  const covers = (a, b) =>
    Math.abs(a.x - b.x) < tile.width / 2 && Math.abs(a.y - b.y) < tile.height / 2;
  const twin = others.find(
    (o) => o.width === tile.width && o.height === tile.height && covers(to, o) && !covers(tile, o),
  );
  /** @type {(axis: "x" | "y", side: "width" | "height") => number} */
  const snap = (axis, side) =>
    others
      .flatMap((other) => [other[axis], other[axis] + other[side]])
      .flatMap((edge) => [edge, edge - tile[side]])
      .filter((at) => Math.abs(at - to[axis]) < reach)
      .sort((a, b) => Math.abs(a - to[axis]) - Math.abs(b - to[axis]))[0] ?? Math.round(to[axis]);
  const target = twin ?? { x: snap("x", "width"), y: snap("y", "height") };

  return tiles.map((t) => (t === tile ? moved(t, target) : t === twin ? moved(t, tile) : t));
}

/** Names the chips that share a pixel. @param {Tile[]} tiles */
export function overlapping(tiles) {
  const owners = new Map();
  const names = new Set();

  for (const { name, leds } of tiles) {
    for (const { x, y } of leds) {
      const owner = owners.get(`${x} ${y}`) ?? name;

      if (owner !== name) names.add(owner).add(name);
      owners.set(`${x} ${y}`, owner);
    }
  }
  return [...names];
}

/** @type {(value: any, key?: string, indent?: string) => string} */
function format(value, key = "buses", indent = "") {
  const list = Array.isArray(value);
  const inner = `${indent}  `;

  if (!(value?.chips || /^(buses|chips|layers)$/.test(key)) || !Object.keys(value ?? {}).length)
    return JSON.stringify(value, null, 1).replace(
      /(\[)\n *|\n *(\])|\n */g,
      (_, a, b) => a ?? b ?? " ",
    );

  const lines = Object.entries(value).map(
    ([name, item]) => inner + (list ? "" : `${JSON.stringify(name)}: `) + format(item, name, inner),
  );
  return `${list ? "[" : "{"}\n${lines.join(",\n")}\n${indent}${list ? "]" : "}"}`;
}

/**
 * The chips' entries, in the order of GET /chips.
 * @type {(config: Json) => Json[]}
 */
export const entriesOf = ({ buses }) => buses.flatMap((/** @type {Json} */ bus) => bus.chips ?? []);

/** Makes a canvas that the configuration gives large enough. @type {(config: Json, size: Size) => void} */
export function growCanvas({ canvas }, size) {
  for (const side of SIDES) if (canvas?.[side]) canvas[side] = Math.max(canvas[side], size[side]);
}

/**
 * The configuration with its chips where the tiles are. Throws if the canvas is too large.
 * @param {Json} running
 * @param {Tile[]} tiles
 */
export function laidOut(running, tiles) {
  const config = structuredClone(running);
  const size = bounds(tiles);

  for (const [i, chip] of entriesOf(config).entries()) {
    for (const key of GEOMETRY) chip[key] = tiles[i][key] || undefined;
  }
  growCanvas(config, size);

  const { width, height } = { ...size, ...config.canvas };
  if (Math.max(width, height) > 1024 || width * height > 65536)
    throw new Error(`${width} × ${height} is over the limit of 1024 a side and 65,536 pixels.`);
  return config;
}

/** The file, a chip a line. @param {Json} config */
export const configText = (config) => `${format(config)}\n`;

/** @type {(a: Tile[], b: Tile[]) => boolean} */
export const sameLayout = (a, b) =>
  a.every((tile, i) => GEOMETRY.every((key) => tile[key] === b[i][key]));

/** @param {Tile} tile */
export function orientation({ rotate, flip_x, flip_y }) {
  // Flipping both ways is half a turn.
  const angle = (rotate + (flip_x && flip_y ? 180 : 0)) % 360;

  return `Turned ${angle}°${flip_x === flip_y ? "" : ", mirrored"}`;
}
