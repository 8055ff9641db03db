/** @type {(first: number, count: number) => string[]} */
const from = (first, count) =>
  Array.from({ length: count }, (_, i) => `0x${(first + i).toString(16).toUpperCase()}`);

/**
 * The bare chips and their addresses, which the API does not list. A test compares them with the daemon's.
 * @type {Record<string, string[]>}
 */
export const MODELS = {
  ET61128: from(0x28, 4),
  ET61629: from(0x3c, 4),
  ET6144: from(0x32, 2),
  ET6296Y: ["0x63", "0x67"],
  ET6038: from(0x38, 4),
  IS31FL3731: from(0x74, 4),
  IS31FL3741: from(0x30, 4),
  HT16K33: from(0x70, 8),
};
