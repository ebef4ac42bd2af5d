// Place the parts' meshes for a frame of the motion, and hand them to Plotly to draw.
/** @import { Model, Viewer } from "./types.d.ts" */
/** @typedef {{ link: string, at: number[], middle: number[] }} Corner */
/** @typedef {{ glass: boolean, corners: Corner[], triangles: number[][] }} Group */

const AXES = [0, 1, 2];

/** @param {string} text */
const decoded = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer;

/** @param {number[]} m @param {ArrayLike<number>} p */
const carried = (m, p) => [0, 4, 8].map((k) => m[k] * p[0] + m[k + 1] * p[1] + m[k + 2] * p[2] + m[k + 3]);

/** @param {number[][]} points */
const middleOf = (points) => AXES.map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);

/** One trace for each colour keeps redrawing quick. @param {Model} model */
function byColour(model) {
  /** @type {Map<string, Group>} */
  const groups = new Map();
  for (const item of model.instances) {
    const mesh = model.meshes[item.part];
    const corners = new Float32Array(decoded(mesh.corners));
    const group = groups.get(item.colour) ?? { glass: Boolean(item.glass), corners: [], triangles: [[], [], []] };
    groups.set(item.colour, group);
    new Uint32Array(decoded(mesh.triangles)).forEach((index, n) =>
      group.triangles[n % 3].push(index + group.corners.length)
    );
    const own = [];
    for (let n = 0; n < corners.length; n += 3) {
      const link = item.beyond && corners[n] > item.beyond[0] ? item.beyond[1] : item.link;
      own.push({ link, at: carried(item.matrix, corners.subarray(n, n + 3)) });
    }
    const middle = middleOf(own.map((corner) => corner.at));
    for (const corner of own) group.corners.push({ ...corner, middle });
  }
  return groups;
}

/** With fixed ranges, so that it holds still while the parts move. @param {Iterable<number[]>} places */
function viewOf(places) {
  const [low, high] = [AXES.map(() => Infinity), AXES.map(() => -Infinity)];
  for (const place of places) {
    for (const axis of AXES) {
      low[axis] = Math.min(low[axis], place[axis]);
      high[axis] = Math.max(high[axis], place[axis]);
    }
  }
  const size = Math.max(...AXES.map((axis) => high[axis] - low[axis]));
  const [x, y, z] = AXES.map((axis) => (high[axis] - low[axis]) / size + 0.2);
  const [xaxis, yaxis, zaxis] = AXES.map((k) => ({ visible: false, range: [low[k] - size / 10, high[k] + size / 10] }));
  const camera = { up: { x: 0, y: 1, z: 0 }, eye: { x: -0.75, y: 0.35, z: 1.25 } };
  const manner = { aspectmode: "manual", dragmode: "orbit", hovermode: false };
  return { ...manner, aspectratio: { x, y, z }, camera, xaxis, yaxis, zaxis };
}

/**
 * Gives a function that shows a frame, exploded by a share from 0 to 1.
 * @param {Element} element @param {Model} model @param {Record<string, number[][]>} motion
 * @param {boolean} explodes whether to leave room for that
 */
export function spaceView(element, model, motion, explodes) {
  const viewer = /** @type {Viewer} */ (Reflect.get(globalThis, "Plotly"));
  const groups = byColour(model);
  const isSpatial = Object.values(motion).some((frames) => frames.some((m) => Math.abs(m[10] - 1) > 1e-6));
  const spread = isSpatial ? [1, 1, 1] : [0, 0, 5];
  const every = [...groups.values()].flatMap((group) => group.corners);
  const centre = middleOf(every.map((corner) => corner.middle));

  /** @param {Corner} corner @param {number} frame @param {number} explode */
  const place = ({ link, at, middle }, frame, explode) =>
    carried(motion[link][frame], at).map((v, axis) => v + explode * spread[axis] * (middle[axis] - centre[axis]));

  /** @param {number} frame @param {number} explode */
  function coordinates(frame, explode) {
    const placed = [...groups.values()].map((group) => group.corners.map((corner) => place(corner, frame, explode)));
    const [x, y, z] = AXES.map((axis) => placed.map((points) => Float32Array.from(points, (point) => point[axis])));
    return { x, y, z };
  }

  function* reached() {
    for (let frame = 0; frame < motion.frame.length; frame += 10) {
      for (const explode of explodes && frame % 60 === 0 ? [0, 1] : [0]) {
        for (const corner of every) yield place(corner, frame, explode);
      }
    }
  }

  const first = coordinates(0, 0);
  const lighting = { ambient: 0.55, diffuse: 0.7, specular: 0.15, facenormalsepsilon: 0, vertexnormalsepsilon: 0 };
  const traces = [...groups].map(([color, { glass, triangles: [i, j, k] }], n) => ({
    ...{ type: "mesh3d", x: first.x[n], y: first.y[n], z: first.z[n], i, j, k },
    ...{ color, opacity: glass ? 0.35 : 1, hoverinfo: "skip", lighting },
  }));
  const layout = { scene: viewOf(reached()), margin: { l: 0, r: 0, t: 0, b: 0 }, uirevision: 1 };
  viewer.newPlot(element, traces, layout, { displayModeBar: false, responsive: true });

  let shown = "0 0";
  return (/** @type {number} */ frame, /** @type {number} */ explode) => {
    if (shown !== `${frame} ${explode}`) viewer.restyle(element, coordinates(frame, explode));
    shown = `${frame} ${explode}`;
  };
}
