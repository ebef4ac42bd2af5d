// Show one frame of a scene's motion in the plane.
/** @import { Scene } from "./types.d.ts" */

/** As SVG takes it. @param {Scene} scene @param {string} link @param {number} frame */
export function planeMatrix(scene, link, frame) {
  if (scene.planar && Object.hasOwn(scene.planar, link)) {
    const [c, s, x, y] = scene.planar[link][frame];
    return c === null ? [0, 0, 0, 0, 0, 0] : [c, s, -s, c, x, y]; // null beyond a jam
  }
  const m = scene.motion?.[link]?.[frame];
  return m ? [m[0], m[4], m[1], m[5], m[3], m[7]] : [1, 0, 0, 1, 0, 0];
}

/** Move all that has a data-link. @param {Element} root @param {Scene} scene @param {number} frame */
export function moveLinks(root, scene, frame) {
  for (const mark of root.querySelectorAll('[data-link]:not([data-link="frame"])')) {
    const link = mark.getAttribute("data-link") ?? "";
    mark.setAttribute("transform", `matrix(${planeMatrix(scene, link, frame)})`);
  }
}

/** @param {Scene} scene @param {string[]} names @param {number} frame */
export function stickPath(scene, names, frame) {
  const places = names.map((name) => scene.joints[name][frame]);
  return places.some(([x]) => x === null) ? "" : `M${places.join(" ")}`;
}

/** @param {Scene} scene @param {number} frame */
export function positionInWords(scene, frame) {
  const [turn, angle] = [scene.turns[frame], scene.transmission[frame] ?? 0];
  return `Crank turn ${turn.toFixed(1)}°, transmission ${angle.toFixed(1)}°`;
}

/** Of the plots. @param {ParentNode} root @param {number} share of the travel */
export function moveCursors(root, share) {
  for (const cursor of root.querySelectorAll("i.cursor")) {
    if (!(cursor instanceof HTMLElement)) continue;
    cursor.style.left = `${100 * (Number(cursor.dataset.from) + Number(cursor.dataset.across) * share)}%`;
  }
}
