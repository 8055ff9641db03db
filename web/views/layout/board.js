/** @import { Point } from "../../lib/types.js" */
/** @import { Tile } from "./draft.js" */
import { div, h, keyedList, newContext, place } from "../../lib/dom.js";
import { anchored, bounds, dropped, moved } from "./draft.js";

const SNAP_PX = 8;
/** @type {Record<string, number[]>} */
const STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/**
 * The draft's chips as tiles to drag.
 * @param {{tiles: Tile[], chosen: number, edit: (how: (tile: Tile) => Tile) => void}} draft
 * @param {(tiles: Tile[]) => void} change
 */
export function board(draft, change) {
  const element = div("board");
  let view = { x: 0, y: 0, width: 1, height: 1 };
  let dragging = false;
  /** @type {(pixel: Point) => number} */
  let greyAt;

  /** @type {(button: HTMLElement, down: PointerEvent) => void} */
  function drag(button, down) {
    const { tiles, chosen } = draft;
    const pitch = element.clientWidth / view.width;

    if (down.button || dragging) return;
    dragging = true;
    button.setPointerCapture(down.pointerId);
    button.onpointermove = ({ clientX, clientY }) => {
      const [dx, dy] = [clientX - down.clientX, clientY - down.clientY];
      const tile = tiles[chosen];
      const to = { x: tile.x + dx / pitch, y: tile.y + dy / pitch };

      // A tap is never quite still.
      change(Math.hypot(dx, dy) < 4 ? tiles : dropped(tiles, tile, to, SNAP_PX / pitch));
    };
    button.onlostpointercapture = () => {
      button.onpointermove = null;
      dragging = false;
      change(anchored(draft.tiles));
    };
  }

  /** @param {Tile} tile */
  function newTile({ name }) {
    const leds = newContext(1, 1);
    const index = () => draft.tiles.findIndex((tile) => tile.name === name);
    const button = h("button", { title: name }, leds.canvas, h("span", {}, name));
    const choose = () => {
      draft.chosen = index();
      change(draft.tiles);
    };

    button.onclick = button.onfocus = choose;
    button.onpointerdown = (event) => {
      choose();
      drag(button, event);
    };
    button.onkeydown = (event) => {
      const step = STEPS[event.key];

      if (!step) return;
      event.preventDefault();
      choose();
      draft.edit((tile) => moved(tile, { x: tile.x + step[0], y: tile.y + step[1] }));
    };

    /** @param {Tile} tile */
    function update(tile) {
      const { x, y, width, height } = tile;

      place(button, { ...tile, x: x - view.x, y: y - view.y }, view);
      button.ariaCurrent = `${index() === draft.chosen}`;
      Object.assign(leds.canvas, { width, height });
      leds.canvas.style.maskSize = `${100 / width}% ${100 / height}%`;
      for (const led of tile.leds) {
        leds.fillStyle = `hsl(0 0% ${Math.max(greyAt(led) / 2.55, 9)}%)`;
        leds.fillRect(led.x - x, led.y - y, 1, 1);
      }
    }
    return { element: button, update };
  }

  const showTiles = keyedList(element, (tile) => tile.name, newTile);
  return {
    element,
    /** @param {typeof greyAt} pattern */
    show(pattern) {
      const { width, height } = bounds(draft.tiles);
      const rim = Math.max(width, height) / 16;

      // The scale holds still under the pointer.
      if (!dragging) view = { x: -rim, y: -rim, width: width + 2 * rim, height: height + 2 * rim };
      element.style.setProperty("--shape", `${view.width / view.height}`);
      greyAt = pattern;
      showTiles(draft.tiles);
    },
  };
}
