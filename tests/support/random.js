/** Gives a function that picks from a list, the same way for the same `seed`. */
export function picker(seed) {
  return (list) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return list[(seed >>> 16) % list.length];
  };
}
