// Just enough of the plane to draw and to point.
/** @import { Point } from "./types.d.ts" */

/** @param {Point} a @param {Point} b */
export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** @param {Point} a @param {Point} b @returns {Point} */
export const minus = (a, b) => [a[0] - b[0], a[1] - b[1]];

/** @param {Point} a @param {Point} b @returns {Point} */
export const plus = (a, b) => [a[0] + b[0], a[1] + b[1]];

/** @param {Point} a @param {number} factor @returns {Point} */
export const times = (a, factor) => [a[0] * factor, a[1] * factor];

/** @param {Point} a @param {number} degrees @returns {Point} */
export function turned([x, y], degrees) {
  const [c, s] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  return [c * x - s * y, s * x + c * y];
}

/** @param {Point[]} points @param {boolean} isClosed */
export const pathOf = (points, isClosed = false) => (points.length ? `M${points.join(" ")}${isClosed ? "Z" : ""}` : "");

/** The lower left and the upper right corner. @param {Point[]} points @returns {[Point, Point]} */
export function boxOf(points) {
  /** @param {(a: number, b: number) => number} pick @returns {Point} */
  const corner = (pick) => points.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1])]);
  return [corner(Math.min), corner(Math.max)];
}

/** The nearest point of a line of corners, and the corner before it. @param {Point} point @param {Point[]} line */
export function nearestOn(point, line) {
  let best = { at: line[0], index: 0, gap: Infinity };
  for (let index = 0; index + 1 < line.length; index++) {
    const [step, offset] = [minus(line[index + 1], line[index]), minus(point, line[index])];
    const share = (step[0] * offset[0] + step[1] * offset[1]) / (step[0] ** 2 + step[1] ** 2 || 1);
    const at = plus(line[index], times(step, Math.min(Math.max(share, 0), 1)));
    if (distance(at, point) < best.gap) best = { at, index, gap: distance(at, point) };
  }
  return best;
}
