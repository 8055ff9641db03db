/** @typedef {Node | string | false | null | undefined} Child */

/**
 * Makes an element. Strings become text, never markup. `class`, `role`, `list`, `for` and names
 * with a hyphen are attributes; the rest, `onclick` too, are properties.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, any>} [properties]
 * @param {Child[]} children
 */
export function h(tag, properties = {}, ...children) {
  const element = document.createElement(tag);

  element.append(.../** @type {(Node | string)[]} */ (children.filter(Boolean)));
  for (const [key, value] of Object.entries(properties)) {
    if (value === undefined) continue;
    if (/^(class|role|list|for)$|-/.test(key)) element.setAttribute(key, value);
    else Object.assign(element, { [key]: value });
  }
  return element;
}

/**
 * @param {string} className
 * @param {Child[]} children
 */
export const div = (className, ...children) => h("div", { class: className }, ...children);

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {Node[]} children
 */
export function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);

  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, `${value}`);
  element.append(...children);
  return element;
}

/** @param {string} path strokes on a square of 24 */
export const icon = (path) =>
  svg(
    "svg",
    { class: "icon", viewBox: "0 0 24 24", "aria-hidden": "true" },
    svg("path", { d: path }),
  );

export const ICONS = {
  up: "M6 15l6-6 6 6",
  down: "M6 9l6 6 6-6",
  remove: "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13",
  add: "M12 5v14M5 12h14",
};

/**
 * Keeps one child of `parent` for each item, in order. Children live on while their key does, so
 * focus and half-typed values survive an update.
 * @template T
 * @param {HTMLElement} parent
 * @param {(item: T) => string} keyOf
 * @param {(item: T) => {element: HTMLElement, update: (item: T) => void}} create
 * @returns {(items: T[]) => void}
 */
export function keyedList(parent, keyOf, create) {
  /** @type {Map<string, ReturnType<typeof create>>} */
  let rows = new Map();

  return (items) => {
    const focused = /** @type {HTMLElement?} */ (document.activeElement);
    const old = rows;

    rows = new Map(items.map((item) => [keyOf(item), old.get(keyOf(item)) ?? create(item)]));
    for (const [key, row] of old) if (!rows.has(key)) row.element.remove();
    [...rows.values()].forEach(({ element, update }, i) => {
      if (parent.children[i] !== element) parent.insertBefore(element, parent.children[i] ?? null);
      update(items[i]);
    });
    if (focused?.isConnected && focused !== document.activeElement) focused.focus();
  };
}

/**
 * Lays `element` over a part of its parent, which stands for `size` LEDs.
 * @param {HTMLElement} element
 * @param {import("./types.js").Box} box
 * @param {import("./types.js").Size} size
 */
export function place(element, box, size) {
  Object.assign(element.style, {
    left: `${(100 * box.x) / size.width}%`,
    top: `${(100 * box.y) / size.height}%`,
    width: `${(100 * box.width) / size.width}%`,
    height: `${(100 * box.height) / size.height}%`,
  });
  return element;
}

/**
 * @param {number} width
 * @param {number} height
 */
export const newContext = (width, height) =>
  /** @type {CanvasRenderingContext2D} */ (h("canvas", { width, height }).getContext("2d"));
