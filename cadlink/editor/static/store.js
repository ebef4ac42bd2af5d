// The spec's tables as they are being edited, with their history. They are never changed in place.
/** @import { Manner, Tables, Value, Way } from "./types.d.ts" */

/** @type {Tables} */
export let tables = {};
/** @type {{ past: Tables[], future: Tables[], gesture: unknown }} */
export const history = { past: [], future: [], gesture: null };
/** @type {((manner: Manner) => void)[]} */
const listeners = [];

/** @param {(manner: Manner) => void} listener */
export const onChange = (listener) => listeners.push(listener);

/** @param {Value} value */
export const isTable = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** In whatever order their keys stand. @param {Value} one @param {Value} other @returns {boolean} */
export function areEqual(one, other) {
  if (one === other) return true;
  if (!one || !other || typeof one !== "object" || typeof other !== "object") return false;
  const keys = Object.keys(one);
  return keys.length === Object.keys(other).length && keys.every((key) => areEqual(one[key], other[key]));
}

/** @param {Way} way @param {Value} within @returns {Value} */
export const valueAt = (way, within = tables) =>
  way.reduce(
    (holder, step) => (holder instanceof Object && Object.hasOwn(holder, step) ? holder[step] : undefined),
    within,
  );

/**
 * A copy with one value set. `undefined` removes it, and with it any table that is left empty.
 * @param {Value} holder @param {Way} way @param {Value} value @returns {Value}
 */
export function withValue(holder, [step, ...rest], value) {
  const inner = rest.length ? withValue(valueAt([step], holder), rest, value) : value;
  if (typeof step === "number") {
    const rows = Array.isArray(holder) ? holder : [];
    return inner === undefined ? rows.toSpliced(step, 1) : rows.toSpliced(step, 1, inner);
  }
  const isEmptied = value === undefined && rest.length > 0 && !Object.keys(inner).length;
  const table = { ...(isTable(holder) ? holder : {}), [step]: inner };
  if (inner === undefined || (isEmptied && step !== "poses" && step !== "points")) delete table[step];
  return table;
}

/** As the messages write it: `task.poses[2]`. @param {Way} way */
export const keyOf = (way) =>
  way.map((step) => (typeof step === "number" ? `[${step + 1}]` : `.${step}`)).join("").slice(1);

/** @param {Tables} next @param {Manner} manner */
function become(next, manner) {
  tables = next;
  for (const listener of listeners) listener(manner);
}

/** Without a history. @param {Tables} first */
export const begin = (first) => become(first, {});

/** @param {Tables} next @param {Manner} manner */
export function edit(next, manner = {}) {
  const goesOn = manner.gesture !== undefined && manner.gesture === history.gesture;
  if (areEqual(next, tables)) return goesOn && !manner.isUnfinished ? become(tables, manner) : undefined;
  if (!goesOn && !manner.isQuiet) history.past.push(tables);
  if (!manner.isQuiet) Object.assign(history, { future: [], gesture: manner.gesture });
  become(next, manner);
}

/** @param {Way} way @param {Value} value @param {Manner} manner */
export const set = (way, value, manner = {}) => edit(withValue(tables, way, value), manner);

/** @param {Tables[]} from @param {Tables[]} to */
function travel(from, to) {
  const next = from.pop();
  if (!next) return;
  to.push(tables);
  history.gesture = null;
  become(next, {});
}

export const undo = () => travel(history.past, history.future);
export const redo = () => travel(history.future, history.past);
