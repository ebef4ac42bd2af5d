// A form's field for any value of the spec, made from its JSON Schema.
/** @import { Value, Way } from "./types.d.ts" */
import { html } from "./dom.js";
import { changeKind } from "./edits.js";
import { unit } from "./lengths.js";
import { start } from "./server.js";
import { isTable, keyOf, set, tables, valueAt } from "./store.js";

const MOST_ROWS = 40; // a longer list is edited as text
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** What a value may be, without null. @param {Value} schema @returns {Value[]} */
function optionsOf(schema) {
  if (schema.$ref) return optionsOf(start.schema.$defs[schema.$ref.split("/").pop()]);
  const options = schema.anyOf ?? schema.oneOf;
  return options ? options.flatMap(optionsOf) : schema.type === "null" ? [] : [schema];
}

/** The one that suits the value. @param {Value} schema @param {Value} value */
function optionFor(schema, value) {
  const options = optionsOf(schema);
  if (schema.discriminator) return options.find((each) => each.properties.kind.const === value?.kind) ?? options[0];
  const type = Array.isArray(value) ? "array" : typeof value;
  return options.find((each) => each.type === type) ?? options[0];
}

/** @param {Way} way @returns {Value} */
function schemaAt(way) {
  return way.reduce((schema, step, k) => {
    const own = optionFor(schema, valueAt(way.slice(0, k)));
    return typeof step === "number"
      ? own.prefixItems?.[step] ?? own.items
      : own.properties?.[step] ?? own.additionalProperties;
  }, start.schema);
}

/** @param {Way} way */
const hintOf = (way) => start.hints[`${way[0]}.${way.at(-1)}`] ?? start.hints[`${way.at(-1)}`] ?? ["", ""];

/** @param {Value} schema */
const isLength = (schema) => Array.isArray(schema.type) || Array.isArray(schema.prefixItems?.[0].type);

/** What is no number goes to the server as text, which says what is wrong with it. @param {string} text @param {Value} schema */
const parsed = (text, schema) =>
  schema.type !== "string" && NUMBER.test(text.trim()) && Number.isFinite(Number(text)) ? Number(text) : text.trim();

/** @param {Way} way @param {Value} shown @param {(text: string) => void} take @param {Value} usual */
function textInput(way, shown, take, usual = "") {
  const [value, placeholder] = [shown, usual].map((each) => (isTable(each) ? JSON.stringify(each) : `${each ?? ""}`));
  const input = html("input", { value, placeholder, name: keyOf(way), "aria-label": keyOf(way), autocomplete: "off" });
  input.addEventListener("change", () => take(input.value));
  return input;
}

/** @param {Way} way @param {Value[]} choices @param {Value} usual @param {(value: Value) => void} take */
export function choice(way, choices, usual, take = (value) => set(way, value), value = valueAt(way)) {
  const all = [undefined, ...choices];
  if (!all.includes(value)) all.push(value);
  const words = (/** @type {Value} */ each) => (each === undefined ? (usual == null ? "" : `(${usual})`) : `${each}`);
  const list = html(
    "select",
    { name: keyOf(way), "aria-label": keyOf(way) },
    ...all.map((each) => html("option", { selected: each === value }, words(each))),
  );
  list.addEventListener("change", () => take(all[list.selectedIndex]));
  return list;
}

/** @param {string} text @param {string} title @param {() => void} click */
const smallButton = (text, title, click) => html("button", { class: "small", title, "aria-label": title, click }, text);

/** A point, a pose or a range. With all its numbers gone, so is it. @param {Way} way @param {Value} schema */
export function tuple(
  way,
  schema,
  current = valueAt(way),
  put = (/** @type {Value} */ row) => set(way, row, { isMove: true }),
) {
  /** @type {Value[]} */
  const parts = schema.prefixItems;
  const inputs = parts.map((part, k) =>
    textInput([...way, k], current?.[k], (text) => {
      const row = parts.map((_, j) => (j === k ? parsed(text, part) : current?.[j] ?? (text ? 0 : "")));
      put(row.every((each) => each === "") ? undefined : row);
    }, schema.default?.[k])
  );
  return html("div", { class: "row", "data-key": keyOf(way) }, ...inputs);
}

/** @param {Way} way @param {Value} schema */
function longList(way, schema) {
  const text = valueAt(way).map((/** @type {Value} */ row) => `${row}`.replaceAll(",", ", ")).join("\n");
  const area = html("textarea", { rows: 8, name: keyOf(way), "aria-label": keyOf(way) }, text);
  area.addEventListener("change", () => {
    const lines = area.value.split("\n").filter((line) => line.trim());
    set(way, lines.map((line) => line.split(/[,\t]/).map((cell) => parsed(cell, schema))));
  });
  return area;
}

/** @param {Way} way @param {Value} schema @param {boolean} takesFile */
function list(way, schema, takesFile) {
  /** @type {Value[]} */
  const rows = Array.isArray(valueAt(way)) ? valueAt(way) : [];
  const [own] = optionsOf(schema.items);
  const row = (/** @type {number} */ k) => {
    const drop = smallButton("×", `Remove ${keyOf([...way, k])}`, () => set([...way, k], undefined));
    if (!own.prefixItems) return group([...way, k], html("legend", {}, `${k + 1} `, drop), ...fieldsOf([...way, k]));
    const inputs = tuple([...way, k], own);
    inputs.append(drop);
    return inputs;
  };
  const fresh = own.prefixItems ? rows.at(-1) ?? own.prefixItems.map(() => 0) : {};
  const add = smallButton("+ row", `Add to ${keyOf(way)}`, () => set([...way, rows.length], fresh));
  const file = takesFile && smallButton("from a file", `Read ${keyOf(way)} from a file`, () => set(way, ""));
  const shown = rows.length > MOST_ROWS && own.prefixItems ? [longList(way, own)] : [...rows.keys()].map(row);
  return [...shown, html("div", { class: "row" }, add, file)];
}

/** @param {Way} way @param {(Node | string | false)[]} children */
const group = (way, ...children) => html("fieldset", { "data-key": keyOf(way) }, ...children);

/** @param {Way} way @param {Value} schema @param {Value} own the option that suits the value */
function control(way, schema, own) {
  const [value, options] = [valueAt(way), optionsOf(schema)];
  if (keyOf(way) === "task.kind") {
    const kinds = Object.keys(start.schema.properties.task.discriminator.mapping);
    return choice(way, kinds, null, (kind) => kind && changeKind(kind));
  }
  if (options.every((each) => each.enum || each.type === "boolean")) {
    return choice(way, options.flatMap((each) => each.enum ?? [true, false]), schema.default);
  }
  if (own.prefixItems) return tuple(way, { ...own, default: schema.default });
  const cells = (/** @type {string} */ text) => text.split(",").map((cell) => parsed(cell, own.items));
  const typed = (/** @type {string} */ text) => (own.type === "array" ? cells(text) : parsed(text, own));
  const [shown, usual] = [value, schema.default].map((each) => (Array.isArray(each) ? each.join(", ") : each));
  const isFile = own.type === "string" && options.some((each) => each.type === "array");
  return textInput(
    way,
    shown,
    (text) => set(way, text.trim() ? typed(text) : undefined),
    isFile ? "poses.csv, or drawing.dxf#LAYER" : usual,
  );
}

/** @param {Way} way @param {Node | false} extra beside its name @returns {HTMLElement} */
export function field(way, extra = false) {
  const schema = schemaAt(way);
  const own = optionFor(schema, valueAt(way));
  const [stated, hint] = hintOf(way);
  const measure = isLength(own) ? unit() : stated;
  const name = [`${way.at(-1)}`.replaceAll("_", " "), measure && html("small", {}, ` ${measure}`), extra && " ", extra];
  const words = hint && html("small", {}, hint);
  if (own.type === "object") return group(way, html("legend", {}, ...name), words, ...fieldsOf(way));
  const item = own.items && optionsOf(own.items)[0];
  if (item?.prefixItems || item?.type === "object") {
    const takesFile = optionsOf(schema).some((each) => each.type === "string");
    return group(way, html("legend", {}, ...name), words, ...list(way, own, takesFile));
  }
  return html(
    "div",
    { class: "field", "data-key": keyOf(way) },
    html("span", {}, ...name),
    control(way, schema, own),
    words,
  );
}

/** Of a table whose keys are the user's names: those that it has, and a way to add one. @param {Way} way @param {Value} schema */
function namedFields(way, schema) {
  const [own] = optionsOf(schema.additionalProperties);
  const fresh = own.type === "object" ? {} : own.prefixItems ? [0, 0] : [];
  const drop = (/** @type {Way} */ entry) => smallButton("×", `Remove ${keyOf(entry)}`, () => set(entry, undefined));
  const entries = Object.keys(isTable(valueAt(way)) ? valueAt(way) : {}).map((name) =>
    field([...way, name], drop([...way, name]))
  );
  const usual = ["add", ...Object.keys(schema.properties ?? { "a name": 0 }).slice(0, 5)].join(" ");
  const add = (/** @type {string} */ name) =>
    name && valueAt([...way, name]) === undefined && set([...way, name], fresh);
  return [
    ...entries,
    html("div", { class: "row" }, textInput([...way, "+"], "", (text) => add(text.trim()), `${usual} …`)),
  ];
}

/** A key that the schema lacks can at least be removed. @param {Way} way */
const stranger = (way) =>
  html(
    "div",
    { class: "field", "data-key": keyOf(way) },
    html("span", {}, `${way.at(-1)}`),
    smallButton("Remove", `Remove ${keyOf(way)}`, () => set(way, undefined)),
  );

/** @param {Way} way of a table @param {(key: string) => boolean} isWanted @returns {HTMLElement[]} */
export function fieldsOf(way, isWanted = () => true) {
  const [schema, table] = [optionFor(schemaAt(way), valueAt(way)), valueAt(way)];
  if (schema.type === "array") return list(way, schema, false);
  if (schema.additionalProperties) return namedFields(way, schema);
  const isShown = (/** @type {string} */ key) =>
    isWanted(key) && (table?.[key] !== undefined || (hintOf([...way, key])[2]?.includes(tables.drive?.kind) ?? true));
  const known = Object.keys(schema.properties ?? {});
  const others = Object.keys(isTable(table) ? table : {}).filter((key) => !known.includes(key));
  return [...known.filter(isShown).map((key) => field([...way, key])), ...others.map((key) => stranger([...way, key]))];
}
