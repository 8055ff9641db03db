/** The nearest that the API takes as a name, which may be empty. @param {string} typed */
export const allowedName = (typed) =>
  typed
    .normalize("NFKD")
    .replace(/[\p{M}'’]/gu, "")
    .replace(/[ßæœøłđı]/gi, (c) => PLAIN[c.toLowerCase()])
    .replace(/^[^\w-]+|[^\w.-]+$/g, "")
    .replace(/[^\w.-]+/g, "-")
    .slice(0, 64);
/** @type {Record<string, string>} */
const PLAIN = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ı: "i" };

/**
 * `stem`, with a number added if one of `others` has that name.
 * @param {string} stem
 * @param {{name: string}[]} others
 */
export function unusedName(stem, others) {
  let name = stem;

  for (let n = 2; others.some((other) => other.name === name); n++)
    name = `${stem.slice(0, 60)}-${n}`;
  return name;
}
