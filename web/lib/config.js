/** @import { Sign } from "./sign.js" */
/** @import { Json } from "./types.js" */
import { ask } from "./ask.js";
import { div, h } from "./dom.js";

/** What a bare chip's LEDs get unless the configuration says more. */
export const USUAL_LED_MA = 20;
/** More than this should not come from a Pi's header. */
const HEADER_MA = 1000;

/** @type {(chips: Json[]) => number} */
const mostMa = (chips) => chips.reduce((sum, chip) => sum + chip.most_ma, 0);

/**
 * What a change would make worse, in sentences. Both are answers of PATCH /config.
 * @param {Json} before
 * @param {Json} after
 * @param {number?} limitMa
 */
function concerns(before, after, limitMa) {
  /** @type {string[]} */
  const found = after.warnings.filter((/** @type {string} */ w) => !before.warnings.includes(w));
  const [oldMa, newMa] = [mostMa(before.chips), mostMa(after.chips)];

  for (const { name, board, max_current_ma: ma } of after.chips) {
    const old = before.chips.find((/** @type {Json} */ chip) => chip.name === name);
    // A board's maker has chosen its LEDs to suit its current.
    const trusted = old?.max_current_ma ?? (board ? ma : USUAL_LED_MA);

    if (ma > trusted)
      found.push(
        `Each LED of “${name}” may get ${ma} mA, up from ${trusted}. Too much burns LEDs out.`,
      );
  }
  if (newMa > oldMa && Math.min(newMa, limitMa ?? Infinity) > HEADER_MA)
    found.push(
      `With every LED lit, the sign draws ${(newMa / 1000).toFixed(1)} A, which is too much for a ` +
        "Pi’s header. Give it a supply of its own, or set a power limit under Hardware.",
    );
  return found;
}

/**
 * Gives what the daemon would make of a change, and changes nothing.
 * @param {Sign} sign
 * @param {Json} change
 */
export const tryConfig = (sign, change) => sign.call("PATCH", "/config?dry_run=true", change);

/**
 * Replaces keys of the configuration, asking first if that raises a current or a warning.
 * Gives whether it did.
 * @param {Sign} sign
 * @param {Json} change
 */
export async function changeConfig(sign, change) {
  const [before, after] = await Promise.all([tryConfig(sign, {}), tryConfig(sign, change)]);
  const reasons = concerns(before, after, sign.state.settings.power_limit_ma);

  if (reasons.length && !(await ask("Go ahead?", reasons, "Go ahead"))) return false;
  await sign.call("PATCH", "/config?wait=true", change);
  // The event may come after the answer, and callers go on from the new chips.
  await sign.refresh("status");
  return true;
}

/** Says how to allow changes to the configuration, for as long as they are not. @param {Sign} sign */
export function remoteSetupNotice(sign) {
  const element = div(
    "stack",
    h("p", {}, "To set the sign up from this page, add this line to its configuration file:"),
    commandLine('"remote_setup": true,'),
    h("small", {}, "Then run “sudo systemctl reload ledmatrixd”."),
  );

  sign.on("status", ({ setup }) => (element.hidden = setup.remote));
  return element;
}

/** Text to copy, which one tap selects. @param {string} text */
export const commandLine = (text) => h("code", { class: "command" }, text);
