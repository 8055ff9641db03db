import { svg } from "../../lib/dom.js";

/** A small chart: a shaded line, and a dashed one to compare it with. */
export function plot() {
  const [area, line, dashed] = ["area", "line", "dashed"].map((c) => svg("path", { class: c }));
  const element = svg(
    "svg",
    { class: "plot", viewBox: "0 0 100 100", preserveAspectRatio: "none", "aria-hidden": "true" },
    area,
    line,
    dashed,
  );

  return {
    element,
    /**
     * @param {number} right the highest x
     * @param {number} top the highest y
     * @param {number[][]} points each x and y
     * @param {number[][]} guide
     */
    draw(right, top, points, guide) {
      const path = (/** @type {number[][]} */ list) =>
        list.map(([x, y], i) => `${i ? "L" : "M"}${(100 * x) / right} ${96 - (90 * y) / top}`);
      const floor = [points.at(-1), points[0]].flatMap((end) => (end ? [[end[0], -top]] : []));

      area.setAttribute("d", path([...points, ...floor]).join(""));
      line.setAttribute("d", path(points).join(""));
      dashed.setAttribute("d", path(guide).join(""));
    },
  };
}
