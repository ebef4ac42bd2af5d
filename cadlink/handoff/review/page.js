// One slider drives the plane view, the 3D view and every plot's cursor.
const { scene, model, box } = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const slider = byId("slider");
const last = Number(slider.max);
const moveSpace = model ? spaceView(byId("space"), model, scene.motion) : () => {};

function planeMatrix(link, frame) {
  if (scene.planar && scene.planar[link]) {
    const [c, s, x, y] = scene.planar[link][frame];
    return [c, s, -s, c, x, y];
  }
  const m = scene.motion[link][frame];
  return [m[0], m[4], m[1], m[5], m[3], m[7]];
}

function show() {
  const frame = Number(slider.value);
  for (const mark of document.querySelectorAll('#plane [data-link]:not([data-link="frame"])')) {
    mark.setAttribute("transform", `matrix(${planeMatrix(mark.dataset.link, frame)})`);
  }
  for (const [name, path] of Object.entries(scene.joints)) {
    const [x, y] = path[frame];
    byId(`joint-${name}`).setAttribute("cx", x);
    byId(`joint-${name}`).setAttribute("cy", y);
    byId(`name-${name}`).setAttribute("x", x);
    byId(`name-${name}`).setAttribute("y", -y);
  }
  const stick = (names) => `M${names.map((name) => scene.joints[name][frame]).join(" ")}`;
  byId("stick").setAttribute("d", (scene.sticks || []).map(stick).join(""));
  for (const cursor of document.querySelectorAll(".cursor")) {
    cursor.style.left = `${100 * (box[0] + (box[2] * frame) / last)}%`;
  }
  byId("readout").value =
    `Crank turn ${scene.turns[frame].toFixed(1)}°, transmission ${scene.transmission[frame].toFixed(1)}°`;
  moveSpace(frame, model ? byId("explode").value / 100 : 0);
}

let playing = false;
function play() {
  const round = Math.abs(scene.turns[last] - scene.turns[0]) > 359.9;
  const start = performance.now() - Number(slider.value) * 30;
  const step = (now) => {
    if (!playing) return;
    const ticks = Math.max(Math.round((now - start) / 30), 0);
    slider.value = round ? ticks % last : last - Math.abs((ticks % (2 * last)) - last);
    show();
    requestAnimationFrame(step);
  };
  requestAnimationFrame(step);
}
function setPlaying(state) {
  playing = state;
  byId("play").textContent = playing ? "Pause" : "Play";
  if (playing) play();
}

byId("play").addEventListener("click", () => setPlaying(!playing));
slider.addEventListener("input", () => { setPlaying(false); show(); });
if (model) byId("explode").addEventListener("input", show);
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((d) => (d.open = true)));
show();
