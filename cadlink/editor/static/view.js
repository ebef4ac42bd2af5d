// Pan, zoom, the grid and snapping. The world is in the spec's unit, with y up.
/** @import { Point } from "./types.d.ts" */
import { byId, fill, svg } from "./dom.js";
import { boxOf } from "./geometry.js";
import { millimetresPerUnit, tidy, unit } from "./lengths.js";

const SNAP_PIXELS = 2.5;
const GRID_PIXELS = 55;
/** Pixels for a unit, and where the origin is on the screen. */
export const view = { scale: 1, x: 0, y: 0 };
/** @type {(() => void)[]} */
const listeners = [];

/** @param {() => void} listener */
export const onView = (listener) => listeners.push(listener);

/** @param {Point} point @returns {Point} */
export const onScreen = ([x, y]) => [view.x + x * view.scale, view.y - y * view.scale];

/** @param {MouseEvent} event @returns {Point} */
export function underPointer(event) {
  const box = byId("canvas").getBoundingClientRect();
  return [(event.clientX - box.left - view.x) / view.scale, (view.y - event.clientY + box.top) / view.scale];
}

/** The least round length that takes so many pixels. @param {number} pixels */
function roundLength(pixels) {
  const decade = 10 ** Math.floor(Math.log10(pixels / view.scale));
  return tidy(decade * ([1, 2, 5].find((factor) => decade * factor * view.scale >= pixels) ?? 10));
}

export const snapStep = () => roundLength(SNAP_PIXELS);

/** @param {MouseEvent} event */
export const snaps = (event) => byId("snap").checked !== event.altKey;

/** Unsnapped, a length still gets no more digits than the pointer can give. @param {MouseEvent} event */
export const stepFor = (event) => (snaps(event) ? snapStep() : 10 ** Math.floor(Math.log10(1 / view.scale)));

/** @param {number} value @param {number} step */
export const rounded = (value, step) => tidy(Math.round(value / step) * step);

function drawGrid() {
  const { width, height } = byId("canvas").getBoundingClientRect();
  const step = roundLength(GRID_PIXELS);
  const [lines, labels] = /** @type {[string[], Element[]]} */ ([[], []]);
  for (let k = Math.ceil(-view.x / view.scale / step), x; (x = onScreen([k * step, 0])[0]) < width; k++) {
    lines.push(`M${x},0V${height}`);
    labels.push(svg("text", { x: x + 2, y: height - 3 }, `${tidy(k * step)}`));
  }
  for (let k = Math.floor(view.y / view.scale / step), y; (y = onScreen([0, k * step])[1]) < height; k--) {
    lines.push(`M0,${y}H${width}`);
    if (y < height - 14) labels.push(svg("text", { x: 2, y: y - 2 }, `${tidy(k * step)}`));
  }
  const axes = svg("path", { class: "axes", d: `M${view.x},0V${height}M0,${view.y}H${width}` });
  fill(byId("grid"), svg("path", { d: lines.join("") }), axes, ...labels);
}

export function redraw() {
  byId("world").setAttribute("transform", `matrix(${view.scale},0,0,${-view.scale},${view.x},${view.y})`);
  byId("step").textContent = `${snapStep()} ${unit()}`;
  drawGrid();
  for (const listener of listeners) listener();
}

/** @param {number} x @param {number} y pixels */
export function pan(x, y) {
  view.x += x;
  view.y += y;
  redraw();
}

/** @param {number} scale */
const usable = (scale) => Math.min(Math.max(scale / millimetresPerUnit(), 0.005), 500) * millimetresPerUnit();

/** @param {Point} about @param {number} factor */
export function zoom(about, factor) {
  const [x, y] = onScreen(about);
  view.scale = usable(view.scale * factor);
  Object.assign(view, { x: x - about[0] * view.scale, y: y + about[1] * view.scale });
  redraw();
}

/** With nothing to show, most of a metre. @param {Point[]} points */
export function fitTo(points) {
  const { width, height } = byId("canvas").getBoundingClientRect();
  const half = 400 / millimetresPerUnit();
  const [low, high] = boxOf(points.length > 1 ? points : [[-half, -half], [half, half]]);
  view.scale = usable(
    Math.min(Math.max(width - 150, 50) / (high[0] - low[0]), Math.max(height - 130, 50) / (high[1] - low[1])),
  );
  view.x = width / 2 - ((low[0] + high[0]) / 2) * view.scale;
  view.y = height / 2 + 10 + ((low[1] + high[1]) / 2) * view.scale;
  redraw();
}
