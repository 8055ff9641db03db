// Adds, replaces and removes chips' entries in the configuration.
/** @import { App, Json } from "../../lib/types.js" */
import { changeConfig, tryConfig } from "../../lib/config.js";
import { bounds, entriesOf, growCanvas } from "../layout/draft.js";

/**
 * The configuration, with each chip's name written out: a default name goes by the chip's place in
 * the list, and would pass to another chip with its stored settings.
 * @param {App["sign"]} sign
 */
export async function namedConfig(sign) {
  const [config, chips] = await Promise.all([
    sign.call("GET", "/config"),
    sign.call("GET", "/chips"),
  ]);

  entriesOf(config).forEach((entry, i) => (entry.name = chips[i].name));
  return config;
}

/** @type {(entries: Json[]) => string} */
function freeName(entries) {
  let number = 1;

  while (entries.some(({ name }) => name === `chip${number}`)) number++;
  return `chip${number}`;
}

/**
 * Adds a chip to the right of the others, or changes the one that `keys` names.
 * Gives its name, unless the user has declined.
 * @param {App["sign"]} sign
 * @param {string} device
 * @param {Json} keys
 */
export async function putChip(sign, device, keys) {
  const config = await namedConfig(sign);
  const { buses, canvas } = config;
  const entries = entriesOf(config);
  const name = keys.name ?? freeName(entries);
  const old = entries.find((entry) => entry.name === name);

  if (old) Object.assign(old, keys);
  else {
    const x = entries.length ? bounds(sign.state.chips).width : undefined;
    const bus = buses.find((/** @type {Json} */ other) => other.device === device) ?? { device };

    if (!buses.includes(bus)) buses.push(bus);
    (bus.chips ??= []).push({ name, ...keys, x });
  }
  if (canvas) growCanvas(config, (await tryConfig(sign, { buses, canvas: null })).canvas);
  return (await changeConfig(sign, { buses, canvas })) ? name : undefined;
}

/**
 * @param {App["sign"]} sign
 * @param {string} name
 */
export async function removeChip(sign, name) {
  const config = await namedConfig(sign);
  const { left, top } = bounds(sign.state.chips.filter((chip) => chip.name !== name));

  config.buses = config.buses.filter((/** @type {Json} */ bus) => {
    const index = bus.chips?.findIndex((/** @type {Json} */ entry) => entry.name === name) ?? -1;

    if (index >= 0) bus.chips.splice(index, 1);
    // A bus goes with its last chip, unless it has keys that would be lost.
    return index < 0 || bus.chips.length > 0 || Object.keys(bus).length > 2;
  });
  // A canvas that follows the chips starts at 0, 0, and would keep the gap.
  for (const entry of config.canvas ? [] : entriesOf(config)) {
    entry.x = entry.x - left || undefined;
    entry.y = entry.y - top || undefined;
  }
  return changeConfig(sign, { buses: config.buses });
}
