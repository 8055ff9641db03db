/** @import { Box, Point } from "../../lib/types.js" */
/** @import { Draft, Tile } from "./draft.js" */
import { div, h, keyedList, newContext, place } from "../../lib/dom.js";
import { anchored, bounds, dropped, moved } from "./draft.js";
import { pattern } from "./pattern.js";

const SNAP_PX = 8;
/** @type {Record<string, number[]>} */
const STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @type {(leds: CanvasRenderingContext2D, tile: Tile, greyAt: (at: Point) => number) => void} */
export function paint(leds, tile, greyAt) {
  const { x, y, width, height } = tile;

  Object.assign(leds.canvas, { width, height });
  leds.canvas.style.maskSize = `${100 / width}% ${100 / height}%`;
  for (const led of tile.leds) {
    leds.fillStyle = `hsl(0 0% ${Math.max(greyAt(led) / 2.55, 9)}%)`;
    leds.fillRect(led.x - x, led.y - y, 1, 1);
  }
}

/** The draft's chips as tiles to drag. @param {Draft} draft */
export function board(draft) {
  const element = div("board");
  /** @type {Box} */
  let view;
  let dragging = false;
  let greyAt = pattern([]);

  /** @type {(button: HTMLElement, down: PointerEvent) => void} */
  function drag(button, down) {
    if (down.button || dragging) return;
    // First, so that a value being typed goes to the chip that it was for.
    button.focus({ preventScroll: true });

    const { tiles, chosen } = draft;
    const pitch = element.clientWidth / view.width;

    dragging = true;
    button.setPointerCapture(down.pointerId);
    button.onpointermove = ({ clientX, clientY }) => {
      const [dx, dy] = [clientX - down.clientX, clientY - down.clientY];
      const tile = tiles[chosen];
      const to = { x: tile.x + dx / pitch, y: tile.y + dy / pitch };

      // A tap is never quite still.
      draft.show(Math.hypot(dx, dy) < 4 ? tiles : dropped(tiles, tile, to, SNAP_PX / pitch));
    };
    button.onlostpointercapture = () => {
      button.onpointermove = null;
      dragging = false;
      draft.show(anchored(draft.tiles));
    };
  }

  /** @param {Tile} tile */
  function newTile({ name }) {
    const leds = newContext(1, 1);
    const index = () => draft.tiles.findIndex((tile) => tile.name === name);
    const button = h("button", { title: name }, leds.canvas, h("span", {}, name));

    button.onclick = button.onfocus = () => draft.show(draft.tiles, index());
    button.onpointerdown = (event) => drag(button, event);
    button.onkeydown = (event) => {
      const step = STEPS[event.key];

      if (!step) return;
      event.preventDefault();
      draft.edit((tile) => moved(tile, { x: tile.x + step[0], y: tile.y + step[1] }));
    };
    /** @param {Tile} tile */
    function update(tile) {
      place(button, { ...tile, x: tile.x - view.x, y: tile.y - view.y }, view);
      button.ariaCurrent = `${index() === draft.chosen}`;
      paint(leds, tile, greyAt);
    }
    return { element: button, update };
  }

  const showTiles = keyedList(element, (tile) => tile.name, newTile);
  function show() {
    const { width, height } = bounds(draft.tiles);
    const rim = Math.max(width, height) / 20;

    // The scale holds still under the pointer.
    if (!dragging) view = { x: -rim, y: -rim, width: width + 2 * rim, height: height + 2 * rim };
    element.style.setProperty("--shape", `${view.width / view.height}`);
    greyAt = pattern(draft.tiles);
    showTiles(draft.tiles);
  }
  return { element: div("bezel workbench", element), show };
}
