/** @typedef {{from: number, to: number, ms: number}} Segment */
/** @typedef {Segment & {jump: number, step_ms: number}} Steps */

/** Each ramp's from, to and ms. */
export const PRESETS = {
  Breathe: "0 124 1500, 124 0 1500",
  Heartbeat: "0 124 100, 124 24 150, 24 96 100, 96 0 300, 0 0 500",
  Blink: "124 124 500, 0 0 500",
  Beacon: "124 0 500, 0 0 2000",
};

/** @param {string} preset */
export const presetSegments = (preset) =>
  preset.split(", ").map((ramp) => {
    const [from, to, ms] = ramp.split(" ").map(Number);
    return { from, to, ms };
  });

/**
 * The corners of a curve, each as time and level.
 * @param {Segment[]} segments
 */
export function curve(segments) {
  let time = 0;

  return segments.flatMap(({ from, to, ms }) => [
    [time, from],
    [(time += ms), to],
  ]);
}

/**
 * The levels that the chip holds on its way through one part of a segment.
 * @param {Steps} part
 */
export const stairs = ({ from, to, ms, jump, step_ms }) =>
  Array.from({ length: ms / step_ms }, (_, i) => {
    const level = from + Math.sign(to - from) * Math.min(i * jump, Math.abs(to - from));
    return { from: level, to: level, ms: step_ms };
  });

/**
 * Reads "0-5, 9". Empty is undefined, which the API takes for all.
 * @param {string} text
 * @param {number} last the highest LED number
 */
export const parseLeds = (text, last) =>
  text
    .replace(/\s*-\s*/g, "-")
    .match(/[^\s,]+/g)
    ?.flatMap((word) => {
      const [, from, to = from] = word.match(/^(\d+)(?:-(\d+))?$/) ?? [];

      if (+from <= +to && +to <= last)
        return Array.from({ length: +to - +from + 1 }, (_, i) => +from + i);
      throw new Error(`“${word}” is not an LED from 0 to ${last}, or a range such as 0-5.`);
    });

/** @param {number[]} leds rising */
export const ledsText = (leds) =>
  leds
    .map((led, i) => {
      if (leds[i - 1] !== led - 1) return `${i ? ", " : ""}${led}`;
      return leds[i + 1] === led + 1 ? "" : `-${led}`;
    })
    .join("");
