/** @import { App, Json } from "../../lib/types.js" */
/** @import { Draft } from "./draft.js" */
import { problemLine } from "../../lib/controls.js";
import { pattern } from "./pattern.js";

/**
 * Shows the draft's pattern on the LEDs. It is a stream, so it goes with the page, however that ends.
 * @param {App["sign"]} sign
 * @param {Pick<Draft, "running" | "tiles">} draft
 * @param {() => void} [switched] called when it has started or stopped
 */
export function patternStream(sign, draft, switched) {
  /** @type {WebSocket | undefined} */
  let socket;
  const problem = problemLine().element;

  function stop() {
    const old = socket;

    socket = undefined;
    if (old) old.onclose = old.onmessage = null;
    // A browser reports an error for a socket that is closed before it has opened.
    if (old?.readyState === WebSocket.CONNECTING) old.onopen = () => old.close();
    else old?.close();
    switched?.();
  }

  function start() {
    stop();
    problem.textContent = "";
    socket = sign.openSocket({ format: "gray", z: "1000000" });
    socket.onopen = show;
    socket.onclose = socket.onmessage = (/** @type {Json} */ { data }) => {
      problem.textContent = data ? JSON.parse(data).detail : "The connection was lost.";
      stop();
    };
    switched?.();
  }

  /** Each LED, where the daemon has it, gets its pixel in the draft. */
  function show() {
    if (socket?.readyState !== WebSocket.OPEN) return;

    const { width, height } = sign.state.status.canvas;
    const frame = new Uint8Array(width * height);
    const greyAt = pattern(draft.tiles);

    draft.running.forEach(({ leds }, chip) =>
      leds.forEach(({ x, y }, i) => (frame[y * width + x] = greyAt(draft.tiles[chip].leds[i]))),
    );
    socket.send(frame);
  }

  return { problem, start, stop, show, isOn: () => Boolean(socket) };
}
