/** What scene.py and meshes.py hand to a page. Lengths are in millimetres. */
export type Point = [number, number];

export interface Scene {
  turns: number[];
  transmission: number[];
  names: string[];
  joints: Record<string, Point[]>;
  sticks?: string[][];
  /** For each link and frame: cosine, sine, x and y. */
  planar?: Record<string, number[][]>;
  /** For each link and frame: the first three rows of a 4×4 matrix. */
  motion?: Record<string, number[][]>;
}

export interface Model {
  meshes: Record<string, { corners: string; triangles: string }>;
  instances: {
    part: string;
    link: string;
    colour: string;
    matrix: number[];
    glass?: boolean;
    beyond?: [number, string];
  }[];
}

export interface Viewer {
  newPlot(element: Element, traces: object[], layout: object, settings: object): void;
  restyle(element: Element, changes: object): void;
}
