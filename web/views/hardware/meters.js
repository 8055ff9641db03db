/** @import { App, Json, Status } from "../../lib/types.js" */
import { div, h, keyedList } from "../../lib/dom.js";
import { plot } from "./plot.js";

const SPAN_S = 60;
/** Over less than this, one transfer would look like a busy bus. */
const SHORTEST_S = 0.5;

/**
 * @typedef {object} Reading
 * @property {string} title
 * @property {number} value
 * @property {string} words
 * @property {number} scale the least that the chart's top stands for
 * @property {string} note
 * @property {number?} [limit]
 * @property {string?} [error]
 */

/** @param {number} ma */
const currentWords = (ma) =>
  ma < 1000 ? `${Number(ma.toPrecision(3))} mA` : `${Number((ma / 1000).toPrecision(3))} A`;

/**
 * @param {Status} status
 * @param {number?} limit
 * @returns {Reading[]}
 */
function signReadings({ frames: { fps }, power_ma, power_share }, limit) {
  const dimming = power_share < 1 ? `Dimming to ${Math.floor(100 * power_share)} %` : "Not dimming";

  return [
    {
      title: "Frame rate",
      value: fps,
      words: `${Math.round(fps)} fps`,
      scale: 30,
      note: fps ? "" : "The picture is still",
    },
    {
      title: "Estimated current",
      value: power_ma,
      words: currentWords(power_ma),
      scale: limit ?? 10,
      limit,
      note: limit ? `Limit ${currentWords(limit)}\n${dimming}` : "",
    },
  ];
}

/**
 * @param {number} hz
 * @param {Json} measured
 */
function rateWords(hz, { hz: real, message_overhead_us: message, transfer_overhead_us: transfer }) {
  return [
    `Bus at ${hz / 1000} kHz`,
    real && `Measured ${Math.round(real / 1000)} kHz`,
    message !== null && `${message} µs a message`,
    transfer !== null && `${transfer} µs a transfer`,
    real &&
      real < 0.9 * hz &&
      "Slower than configured: a Pi slows the bus when its core clock drops.",
  ]
    .filter(Boolean)
    .join("\n");
}

/**
 * @param {Json} bus
 * @param {Status} status
 * @param {Status} [before]
 * @returns {Reading}
 */
function busReading({ device, hz, measured, busy_seconds, put_off, error }, status, before) {
  const old = before?.buses.find((/** @type {Json} */ bus) => bus.device === device);
  const seconds = status.uptime_seconds - before?.uptime_seconds;
  const value = Math.min(100, (100 * (busy_seconds - old?.busy_seconds)) / seconds);
  const load = value >= 0 ? `${Math.round(value)} % busy` : "…";
  const behind = put_off.frames > old?.put_off.frames;

  return {
    title: device,
    value,
    words: error ? "Offline" : load,
    scale: 100,
    note: rateWords(hz, measured) + (behind ? "\nBehind: the most visible changes go first." : ""),
    error,
  };
}

/** @param {() => number} now in seconds */
function meter(now) {
  const [title, words, note] = [h("small"), h("strong"), h("small")];
  const error = h("p", { class: "problem" });
  const chart = plot();
  /** @type {number[][]} */
  let history = [];

  /** @param {Reading} reading */
  function update({ value, limit, scale, ...text }) {
    const start = now() - SPAN_S;

    history = history.filter(([time]) => time >= start && time < now());
    if (value >= 0) history.push([now(), value]);
    chart.draw(
      SPAN_S,
      Math.max(scale, ...history.map(([, y]) => y)),
      history.map(([time, y]) => [time - start, y]),
      limit ? [0, SPAN_S].map((x) => [x, limit]) : [],
    );
    title.textContent = text.title;
    words.textContent = text.words;
    note.textContent = text.note;
    error.textContent = text.error ?? "";
  }

  return { element: div("meter", title, words, chart.element, note, error), update };
}

/**
 * Live charts of the frame rate, the current and each bus's load.
 * @param {App["sign"]} sign
 */
export function meters(sign) {
  const grid = div("fields");
  const simulated = h("small", {}, "These figures are simulated.");
  const show = keyedList(
    grid,
    (/** @type {Reading} */ reading) => reading.title,
    () => meter(() => sign.state.status.uptime_seconds),
  );
  /** @type {Status | undefined} */
  let before;

  sign.on("status", (status) => {
    const seconds = status.uptime_seconds - before?.uptime_seconds;

    if (seconds >= 0 && seconds < SHORTEST_S) return;
    if (seconds < 0 || seconds > SPAN_S) before = undefined;
    simulated.hidden = !status.simulated;
    show([
      ...signReadings(status, sign.state.settings.power_limit_ma),
      ...status.buses.map((/** @type {Json} */ bus) => busReading(bus, status, before)),
    ]);
    before = status;
  });
  return div("stack", simulated, grid);
}
