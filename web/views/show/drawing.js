/** @import { Layer } from "../../lib/types.js" */
/** @import { Board } from "./board.js" */
import { STROKE } from "./board.js";

/** It lies where streams do. Its ttl clears up after a page that has gone. */
const LIVE = `/layers/${STROKE}?format=rgba&ttl=20&z=100`;
const UNDO_STEPS = 50;

/** @typedef {Map<number, number>} Stroke colours as 0xRRGGBB by LED; black is no paint */

/**
 * @param {Board} board
 * @param {Layer} layer
 */
async function read({ sign }, { name }) {
  const response = await sign.request("GET", `/frame?format=rgb&layer=${name}`);
  const rgb = new Uint8Array(await response.arrayBuffer());

  return Array.from(
    { length: rgb.length / 3 },
    (_, i) => (rgb[3 * i] << 16) | (rgb[3 * i + 1] << 8) | rgb[3 * i + 2],
  );
}

/**
 * The stored drawing. Its functions are for the board's queue.
 * @param {Board} board
 * @param {() => boolean} onTop
 */
export function storedDrawing(board, onTop) {
  const { sign } = board;
  /** The present picture is the last. @type {number[][]} */
  let history = [];
  let frames = -1;

  /** @param {Stroke} stroke */
  const painted = (stroke) => history[history.length - 1].map((c, led) => stroke.get(led) ?? c);

  /**
   * @param {number[]} colors
   * @param {Stroke} [stroke] hides what it erases
   */
  const toRgba = (colors, stroke) =>
    Uint8Array.from(
      colors.flatMap((c, i) => [c >> 16, c >> 8, c, c || stroke?.has(i) || !onTop() ? 255 : 0]),
    );

  /** @param {number[]} colors */
  async function store(colors) {
    ({ frames } = await board.put({ format: "rgba", transition_ms: 0 }, onTop(), toRgba(colors)));
  }

  sign.on("link", () => (frames = -1));
  board.watch("pixels", (layer) => layer || (frames = -1));
  return {
    /** Catches up with other pages, whose new pixels raise no event. */
    async refresh() {
      board.layers = await sign.call("GET", "/layers");
      const layer = board.showing("pixels");
      const { width, height } = sign.state.status.canvas;

      if (!layer) history = [Array(width * height).fill(0)];
      else if (layer.frames !== frames || history[0].length !== width * height)
        history = [await read(board, layer)];
    },
    /** @param {Stroke} stroke */
    show: (stroke) => sign.request("PUT", LIVE, toRgba(painted(stroke), stroke)),
    /** @param {Stroke} [stroke] none clears it */
    async paint(stroke) {
      const colors = stroke ? painted(stroke) : history[0].map(() => 0);

      await store(colors).finally(() => board.remove(STROKE));
      history = [...history.slice(-UNDO_STEPS), colors];
    },
    canUndo: () => history.length > 1 && frames >= 0,
    async undo() {
      if (history.length < 2) return;
      await store(history[history.length - 2]);
      history.pop();
    },
  };
}
