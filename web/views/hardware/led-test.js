/** @import { App, Chip, Json } from "../../lib/types.js" */
import { button, problemLine } from "../../lib/controls.js";
import { div, h } from "../../lib/dom.js";

/** Starts the id of each of its notifications. */
const ID = "led-test-";
/** Seconds for each fill. White comes too, for a wall's mono LEDs. */
const IN_COLOR = { red: 3, lime: 3, blue: 3, white: 3 };
const IN_MONO = { white: 8 };

/** How many LEDs a chip's last test found open or shorted. @param {Chip} chip */
export const brokenCount = ({ test }) => (test ? test.open.length + test.short.length : 0);

/**
 * What the chips that were asked have found.
 * @param {Chip[]} tested
 * @param {number} total
 */
function findings(tested, total) {
  const broken = tested.filter(brokenCount).map((chip) => `${brokenCount(chip)} on ${chip.name}`);
  const verdict = broken.length
    ? `Broken LEDs, marked on the panel: ${broken.join(", ")}.`
    : "No broken LED was found.";

  if (tested.length === 0) return "No chip here could test itself, so go by what you see.";
  if (tested.length === total) return verdict;
  return `${tested.length} of ${total} chips tested themselves. ${verdict} For the rest, go by what you see.`;
}

/**
 * Lights every LED, and has the chips that can do so look for broken ones. The fills are
 * notifications, so the daemon ends them and gives back what was there even if the page has gone.
 * @param {App["sign"]} sign
 */
export function ledTest(sign) {
  const problem = problemLine();
  const result = h("p", { role: "status" });
  const hint = h("small", { class: "grow" });
  const running = () => sign.state.notifications.filter(({ id }) => id.startsWith(ID));
  const action = button("", () => problem.attempt(running().length ? stop : start), "primary");

  function light() {
    const fills = Object.entries(sign.state.status.mono ? IN_MONO : IN_COLOR);
    /** @type {(step: [string, number]) => Json} */
    const keys = ([fill, seconds]) => ({ id: ID + fill, fill, seconds, urgent: true, wake: true });

    // Each urgent one goes ahead of the one before.
    return Promise.all(
      fills.reverse().map((step) => sign.call("POST", "/notifications", keys(step))),
    );
  }

  async function start() {
    const { chips } = sign.state;
    const able = chips.filter((chip) => chip.state === "online" && chip.features.includes("test"));
    const tested = [];

    result.textContent = "";
    await light();
    for (const chip of able) {
      // One that fails has gone offline, which its own line says.
      const test = await sign.call("POST", `/chips/${chip.name}/test`).catch(() => {});
      if (test) tested.push({ ...chip, test });
    }
    result.textContent = findings(tested, chips.length);
  }

  async function stop() {
    // The last goes first, so that no other colour comes up meanwhile.
    const ids = running().map(({ id }) => id);
    await Promise.all(ids.reverse().map((id) => sign.call("DELETE", `/notifications/${id}`)));
  }

  sign.on("notifications", () => {
    action.textContent = running().length ? "Stop the test" : "Test all LEDs";
    hint.textContent = running().length
      ? "Look for any LED that stays dark."
      : "Lights them all for a few seconds.";
  });
  return div("setting led-test", div("row", action, hint), result, problem.element);
}
