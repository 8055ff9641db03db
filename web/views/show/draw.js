/** @import { Point } from "../../lib/types.js" */
/** @import { Preview } from "../../lib/preview.js" */
import { button, changeSender, toggle } from "../../lib/controls.js";
import { div, h, place } from "../../lib/dom.js";
import { colorRow } from "./colors.js";
import { storedDrawing } from "./drawing.js";

/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const HELP = "Draw right on the panel. With a keyboard, the arrows move and Space paints.";

/**
 * Lies on the preview, and makes strokes of pointers and keys.
 * @param {Preview} preview
 * @param {ReturnType<typeof storedDrawing>} drawing
 * @param {(action: () => Promise<unknown>) => Promise<void>} write
 * @param {() => number} ink
 */
function drawingPad(preview, drawing, write, ink) {
  const cursor = div("cursor");
  const pad = h("div", { class: "pad", role: "application", tabIndex: 0, ariaLabel: HELP }, cursor);
  /** @type {import("./drawing.js").Stroke | undefined} */
  let stroke;
  let pen = { x: 0, y: 0 };
  const live = changeSender(async () => stroke && write(drawing.show.bind(null, stroke)));

  /** @param {Point} to */
  function move(to) {
    const { width, height } = preview.size;
    const steps = Math.max(1, Math.abs(to.x - pen.x), Math.abs(to.y - pen.y));

    for (let i = 1; i <= steps; i++) {
      const x = Math.round(pen.x + ((to.x - pen.x) * i) / steps);
      const y = Math.round(pen.y + ((to.y - pen.y) * i) / steps);
      if (x >= 0 && x < width && y >= 0 && y < height) stroke?.set(y * width + x, ink());
    }
    pen = to;
    place(cursor, { ...pen, width: 1, height: 1 }, preview.size);
    if (stroke) live.send({});
  }

  function begin() {
    if (stroke) return;
    stroke = new Map();
    write(drawing.refresh);
    move(pen);
  }

  function end() {
    if (stroke) write(drawing.paint.bind(null, stroke));
    stroke = undefined;
  }

  pad.onpointerdown = (event) => {
    if (!event.isPrimary || event.button) return;
    pad.setPointerCapture(event.pointerId);
    pen = preview.ledAt(event);
    begin();
  };
  pad.onpointermove = (event) => stroke && event.isPrimary && move(preview.ledAt(event));
  pad.onlostpointercapture = (event) => event.isPrimary && end();
  pad.onfocus = () => move(pen);
  pad.onblur = end;
  pad.onkeyup = ({ key }) => key === " " && end();
  pad.onkeydown = (event) => {
    const step = ARROWS[event.key];

    if (step || event.key === " ") event.preventDefault();
    if (event.key === " ") begin();
    if (!step) return;
    move({
      x: Math.max(0, Math.min(pen.x + step[0], preview.size.width - 1)),
      y: Math.max(0, Math.min(pen.y + step[1], preview.size.height - 1)),
    });
  };
  return pad;
}

/**
 * @param {import("./board.js").Board} board
 * @param {Preview} preview
 */
export function drawForm(board, preview) {
  const { write, element: problem } = board.writer();
  const drawing = storedDrawing(board, () => top.input.checked);
  const top = board.topSwitch("pixels", () =>
    drawing.refresh().then(() => drawing.paint(new Map())),
  );
  const colors = colorRow(() => (eraser.input.checked = false));
  const eraser = toggle("Eraser", () => {});
  const undo = button("Undo", () => write(() => drawing.refresh().then(drawing.undo)));
  const clear = button("Clear", () => write(() => drawing.refresh().then(() => drawing.paint())));
  const ink = () => (eraser.input.checked ? 0 : parseInt(colors.picker.value.slice(1), 16));
  const tools = div("row", div("grow", eraser.element), undo, clear);

  board.watch("pixels", () => (undo.disabled = !drawing.canUndo()));
  return {
    pad: drawingPad(preview, drawing, write, ink),
    element: div("stack", h("small", {}, HELP), colors.element, tools, ...top.elements, problem),
  };
}
