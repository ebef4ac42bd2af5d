import type { Model, Point, Scene } from "../../handoff/review/types.d.ts";
export type { Model, Point, Scene };

/** A spec's values are whatever its file holds, sound or not. The server says which. */
// deno-lint-ignore no-explicit-any
export type Value = any;
export type Tables = Record<string, Value>;
/** The steps to a value in the tables. */
export type Way = (string | number)[];

/** How an edit came about. Those of one `gesture` are undone together. */
export interface Manner {
  gesture?: unknown;
  isMove?: boolean;
  isUnfinished?: boolean;
  isQuiet?: boolean;
}

/** Something of the spec that is drawn. */
export interface Item {
  way: Way;
  id: string;
  kind: "area" | "line" | "targets" | "point";
  style: string;
  label: string;
  points: Point[];
  angles?: number[];
  isFixed?: boolean;
}

/** An item, or one of its points. */
export interface Grip {
  item: Item;
  index: number | null;
  turns?: boolean;
}

export interface Fault {
  key: string;
  text: string;
}

export interface Design {
  mechanism: string;
  scene: Scene;
  marks: { path: string; style: string; link: string; fill: string }[];
  links: Record<string, string[]> | null;
  body_link: string | null;
  figures: { name: string; text: string; ok: boolean }[];
  faults: string[];
  near: Tables | null;
  as_given: Tables | null;
}

export interface Clash {
  text: string;
  at: Point;
  frame: number;
  moving?: string;
  overlap?: string;
}

export interface Parts {
  facts: string[];
  groups: { title: string; count: number; failed: number }[];
  failed: { text: string; advice: string }[];
  not_checked: string[];
  charts: { title: string; svg: string; box: number[] }[];
}

/** What the server has said of one state of the spec. It comes in stages. */
export interface Answer {
  errors?: Fault[];
  progress?: string;
  done?: boolean;
  isLost?: boolean;
  keep?: Tables;
  design?: Design | null;
  verdict?: "passed" | "failed" | "not made" | "no design";
  parts?: Parts;
  clashes?: Clash[];
  reasons?: string[];
  notes?: string[];
  warnings?: string[];
  mends?: { text: string; key: string; value: Value }[];
  candidates?: { picture: string; title: string; text: string; is_shown: boolean; near: Tables | null }[];
  model?: Model;
  folder?: string;
  passed?: boolean;
}

export interface FileState {
  isLost?: boolean;
  path: string;
  stamp: string;
  files: number;
  fault: string;
  tables: Tables | null;
  conflict?: boolean;
  errors?: Fault[];
}

export interface Start {
  file: FileState | null;
  schema: Value;
  hints: Record<string, [string, string, string[]?]>;
  millimetres: Record<string, number>;
  templates: { name: string; text: string; is_free: boolean }[];
}
