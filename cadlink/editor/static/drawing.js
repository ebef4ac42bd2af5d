// Draw what the spec says: its items, and the handles by which they are dragged.
/** @import { Grip, Item, Point } from "./types.d.ts" */
import { byId, fill, svg } from "./dom.js";
import { boxOf, pathOf, plus, times, turned } from "./geometry.js";
import { bodyAt } from "./items.js";
import { itemsAndJoints, selected } from "./selection.js";
import { onScreen, view } from "./view.js";

const TURN_ARM = 44; // pixels
const MOST_HANDLES = 200; // of one item; more appear as you zoom in
const MOST_GHOSTS = 12;
const FEW_CORNERS = 24; // more are shown only on the item that is selected
/** @type {WeakMap<EventTarget, Grip>} */
const grips = new WeakMap();

/** @param {Event} event */
export const gripOf = (event) => (event.target && grips.get(event.target)) ?? null;

/** @param {Element} element @param {Grip} grip */
function gripped(element, grip) {
  if (grip.item.isFixed) element.classList.add("fixed");
  grips.set(element, grip);
  return element;
}

/** So many of them, evenly spread. @template T @param {T[]} all @param {number} most */
const thinned = (all, most) => all.filter((_, k) => k % Math.ceil(all.length / most) === 0 || k === all.length - 1);

/** @param {Item} item @param {Item | undefined} body @param {Grip | null} chosen */
function* shapesOf(item, body, chosen) {
  const style = `${item.style} ${item.kind}${chosen?.item === item && chosen.index === null ? " selected" : ""}`;
  if (item.kind === "point") return;
  const shape = svg("path", { class: style, d: pathOf(item.points, item.kind === "area") });
  if (item.kind !== "targets" && !item.isFixed) shape.setAttribute("data-handle-of", item.id);
  yield item.kind === "targets" ? shape : gripped(shape, { item, index: null });
  for (const index of item.angles && body ? thinned([...item.points.keys()], MOST_GHOSTS).slice(1) : []) {
    const outline = bodyAt(item, item.points[index], item.angles?.[index] ?? 0, body);
    yield gripped(svg("path", { class: "ghost", d: pathOf(outline, true) }), { item, index });
  }
}

/** @param {string} text @param {Point} at on the screen */
const label = (text, [x, y]) => svg("text", { x, y }, text);

/** @param {Grip} grip @param {string} id @param {Point} at @param {string} style @param {number} r */
function handle(grip, id, [cx, cy], style, r) {
  const circle = svg("circle", { cx, cy, r, class: style, "data-handle": grip.item.isFixed ? undefined : id });
  return gripped(circle, grip);
}

/** @param {Item} item @param {number} index @param {string} marked */
function* ofTarget(item, index, marked) {
  const [at, id, isDense] = [onScreen(item.points[index]), `${item.id}-${index + 1}`, item.points.length > 40];
  if (item.angles && !item.isFixed && (!isDense || marked)) {
    const end = plus(at, turned([TURN_ARM, 0], -item.angles[index]));
    yield svg("path", { class: "arm", d: pathOf([at, end]) });
    yield handle({ item, index, turns: true }, `${id}-turn`, end, "turn", 5);
  }
  yield handle({ item, index }, id, at, `target${marked}`, isDense || item.isFixed ? 4 : 7.5);
  if (!isDense) yield label(`${index + 1}`, plus(at, [-16, -9]));
}

/** @param {Item} item @param {Grip | null} chosen @param {Item[]} all single points */
function* handlesOf(item, chosen, all) {
  const { width, height } = byId("canvas").getBoundingClientRect();
  const isChosen = chosen?.item === item;
  const inView = [...item.points.keys()].filter((k) => {
    const [x, y] = onScreen(item.points[k]);
    return item.points.length <= FEW_CORNERS || (x > 0 && y > 0 && x < width && y < height);
  });
  if (item.kind === "area" || item.kind === "line") {
    const [low, high] = boxOf(item.points);
    const isTall = high[1] - low[1] > 3 * (high[0] - low[0]);
    const place = item.kind === "line" || isTall ? onScreen(times(plus(low, high), 0.5)) : onScreen([low[0], high[1]]);
    const isSmall = Math.max(high[0] - low[0], high[1] - low[1]) * view.scale < 25;
    if (isChosen || (item.kind === "area" && !isSmall)) yield label(item.label, plus(place, [8, 15]));
    if (item.isFixed || (item.points.length > FEW_CORNERS && !isChosen)) return;
  }
  for (const index of thinned(inView, MOST_HANDLES)) {
    const at = onScreen(item.points[index]);
    const marked = isChosen && chosen.index === index ? " selected" : "";
    if (item.kind === "targets") yield* ofTarget(item, index, marked);
    else if (item.kind === "point") {
      yield handle({ item, index }, item.id, at, item.style + marked, item.style === "pivot" ? 7 : 5.5);
      const under = all.slice(0, all.indexOf(item)).filter((other) => `${other.points}` === `${item.points}`);
      yield label(item.label, plus(at, [9, 15 + 13 * under.length]));
    } else {
      const id = `${item.id}-${item.style === "face" ? "end" : "corner"}-${index + 1}`;
      yield handle({ item, index }, id, at, marked, isChosen ? 5 : 3.5);
    }
  }
}

export function drawHandles(all = itemsAndJoints()) {
  const chosen = selected(all);
  // Where corners coincide, those of the selected item are the ones to be caught.
  const isRaised = (/** @type {Item} */ item) =>
    item === chosen?.item || item.kind === "point" || item.kind === "targets";
  const inOrder = [...all.filter((item) => !isRaised(item)), ...all.filter(isRaised)];
  const points = all.filter((item) => item.kind === "point");
  fill(byId("handles"), ...inOrder.flatMap((item) => [...handlesOf(item, chosen, points)]));
}

export function drawSpec() {
  const all = itemsAndJoints();
  const [body, chosen] = [all.find((item) => item.id === "body"), selected(all)];
  const shapes = all.flatMap((item) => [...shapesOf(item, body, chosen)]);
  const isFace = (/** @type {Element} */ shape) => shape.classList.contains("face");
  fill(byId("site"), ...shapes.filter((shape) => !isFace(shape)), ...shapes.filter(isFace));
  drawHandles(all);
}
