// What a spec draws: its outlines, faces, places, targets and joints.
/** @import { Item, Point, Value, Way } from "./types.d.ts" */
import { minus, plus, turned } from "./geometry.js";
import { pointOf } from "./lengths.js";
import { isTable, keyOf, tables, valueAt } from "./store.js";

/** The rows of the files that the spec names, by key. @type {Map<string, number[][][]>} */
export const underlays = new Map();

/** @param {Point} point */
const isSound = (point) => point.every(Number.isFinite);

/** @param {Way} way */
const namesIn = (way) => (isTable(valueAt(way)) ? Object.keys(valueAt(way)) : []);

/** @param {Way} way */
const indicesIn = (way) => (Array.isArray(valueAt(way)) ? [...valueAt(way).keys()] : []);

/**
 * None while its values cannot be drawn; several for a file with several areas.
 * @param {Way} way @param {string} id @param {Item["kind"]} kind @param {string} style @param {string} label
 * @returns {Item[]}
 */
function itemsAt(way, id, kind, style, label) {
  const value = valueAt(way);
  const isFixed = typeof value === "string";
  /** @type {Value[][]} */
  const lists = isFixed
    ? underlays.get(keyOf(way)) ?? []
    : Array.isArray(value)
    ? [kind === "point" ? [value] : value]
    : [];
  return lists.flatMap((rows) => {
    const points = rows.map(pointOf);
    const angles = way[1] === "poses" ? rows.map((row) => Number(row?.[2]) || 0) : undefined;
    return points.length && points.every(isSound) ? [{ way, id, kind, style, label, points, angles, isFixed }] : [];
  });
}

/** @param {string} name */
function* ofPlace(name) {
  const label = { frame: "ground pivots", body: "body pivots", all: "all pivots" }[name] ?? name;
  yield* itemsAt(["pivots", name, "within"], `region-${name}`, "area", "region", label);
  yield* itemsAt(["pivots", name, "along"], `region-${name}`, "line", "region", label);
  yield* itemsAt(["pivots", name, "at"], name, "point", "pivot", name);
}

/** @param {string} table */
function* ofStrut(table) {
  yield* itemsAt([table, "within"], `region-${table}`, "area", "region", table);
  yield* itemsAt([table, "face"], `face-${table}`, "line", "face", table);
  yield* itemsAt([table, "fixed_end"], `${table}-fixed-end`, "point", "", `${table}, fixed end`);
  yield* itemsAt([table, "moving_end"], `${table}-moving-end`, "point", "", `${table}, moving end`);
}

/** From the back to the front. */
function* everyItem() {
  for (const k of indicesIn(["obstacles"])) {
    const label = `${valueAt(["obstacles", k, "name"]) ?? `obstacle ${k + 1}`}`;
    yield* itemsAt(["obstacles", k, "outline"], `obstacle-${k + 1}`, "area", "obstacle", label);
  }
  for (const name of namesIn(["pivots"])) yield* ofPlace(name);
  yield* itemsAt(["body", "outline"], "body", "area", "body", `${valueAt(["body", "name"]) ?? "body"}`);
  for (const link of namesIn(["parts", "shapes"])) {
    yield* itemsAt(["parts", "shapes", link], `shape-${link}`, "area", "shape", `shape of ${link}`);
  }
  for (const link of namesIn(["parts", "waypoints"])) {
    yield* itemsAt(["parts", "waypoints", link], `way-${link}`, "line", "shape", `way of ${link}`);
  }
  yield* ofStrut("spring");
  yield* ofStrut("drive");
  for (const name of namesIn(["mounts"])) {
    yield* itemsAt(["mounts", name, "face"], `face-${name}`, "line", "face", `mount of ${name}`);
  }
  yield* itemsAt(["body", "centre_of_mass"], "centre-of-mass", "point", "", "centre of mass");
  yield* itemsAt(["loads", "handle"], "handle", "point", "", "handle");
  yield* itemsAt(["loads", "abuse", "at"], "abuse", "point", "", "abuse");
  for (const k of indicesIn(["loads", "forces"])) {
    yield* itemsAt(["loads", "forces", k, "at"], `force-${k + 1}`, "point", "", `force ${k + 1}`);
  }
  for (const name of namesIn(["task", "joints"])) {
    yield* itemsAt(["task", "joints", name], name, "point", "pivot", name);
  }
  yield* itemsAt(["task", "points"], "point", "targets", "route", "point");
  yield* itemsAt(["task", "poses"], "pose", "targets", "route", "pose");
}

export const items = () => [...everyItem()];

/** @param {string} id */
export const itemNamed = (id) => items().find((item) => item.id === id);

/** @param {Item} item */
export const edgeOf = (item) => (item.kind === "area" ? [...item.points, item.points[0]] : item.points);

/** The body's outline in a pose; none without a body. @param {Item} poses @param {Point} at @param {number} angle */
export function bodyAt(poses, at, angle, body = itemNamed("body")) {
  const turn = angle - (poses.angles?.[0] ?? 0);
  return (body?.points ?? []).map((corner) => plus(at, turned(minus(corner, poses.points[0]), turn)));
}

export const taskKind = () => `${tables.task?.kind}`;
