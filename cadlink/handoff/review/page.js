// The review page: one slider drives the plane view, the 3D view and every plot's cursor.
/** @import { Model, Scene } from "./types.d.ts" */
import { moveCursors, moveLinks, positionInWords, stickPath } from "./plane.js";
import { player } from "./player.js";
import { spaceView } from "./space.js";

/** @param {string} id */
const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
/** @type {{ scene: Scene, model: Model | null }} */
const { scene, model } = JSON.parse(byId("data").textContent);
const slider = byId("slider");
const moveSpace = model && scene.motion && spaceView(byId("space"), model, scene.motion, true);

function showFrame() {
  const frame = Number(slider.value);
  moveLinks(byId("plane"), scene, frame);
  for (const [name, path] of Object.entries(scene.joints)) {
    const [x, y] = path[frame];
    byId(`joint-${name}`).setAttribute("cx", `${x}`);
    byId(`joint-${name}`).setAttribute("cy", `${y}`);
    byId(`name-${name}`).setAttribute("x", `${x}`);
    byId(`name-${name}`).setAttribute("y", `${-y}`);
  }
  byId("stick").setAttribute("d", (scene.sticks ?? []).map((names) => stickPath(scene, names, frame)).join(""));
  moveCursors(document, frame / Number(slider.max));
  byId("readout").value = positionInWords(scene, frame);
  moveSpace?.(frame, Number(byId("explode").value) / 100);
}

player(slider, byId("play"), () => scene.turns, showFrame);
if (model) byId("explode").addEventListener("input", showFrame);
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((each) => (each.open = true)));
showFrame();
