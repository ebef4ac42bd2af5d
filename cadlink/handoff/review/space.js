// Place the parts' meshes for a frame of the motion, and hand them to Plotly to draw.
function spaceView(element, model, motion) {
  const decode = (text, Type) => new Type(Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer);
  const apply = (m, [x, y, z]) => [0, 4, 8].map((k) => m[k] * x + m[k + 1] * y + m[k + 2] * z + m[k + 3]);

  // One trace for each colour keeps redrawing quick.
  const groups = new Map();
  for (const item of model.instances) {
    const corners = decode(model.meshes[item.part].corners, Float32Array);
    const triangles = decode(model.meshes[item.part].triangles, Uint32Array);
    if (!groups.has(item.colour)) groups.set(item.colour, { glass: item.glass, points: [], i: [], j: [], k: [] });
    const group = groups.get(item.colour);
    triangles.forEach((index, n) => group["ijk"[n % 3]].push(index + group.points.length));
    const own = [];
    for (let n = 0; n < corners.length; n += 3) {
      const link = item.beyond && corners[n] > item.beyond[0] ? item.beyond[1] : item.link;
      own.push({ link, at: apply(item.matrix, corners.subarray(n, n + 3)) });
    }
    const middle = [0, 1, 2].map((axis) => own.reduce((sum, point) => sum + point.at[axis], 0) / own.length);
    for (const point of own) group.points.push({ ...point, middle });
  }

  const spatial = Object.values(motion).some((frames) => frames.some((m) => Math.abs(m[10] - 1) > 1e-6));
  const spread = spatial ? [1, 1, 1] : [0, 0, 5];
  const every = [...groups.values()].flatMap((group) => group.points);
  const centre = [0, 1, 2].map((axis) => every.reduce((sum, point) => sum + point.middle[axis], 0) / every.length);
  const place = (point, frame, explode) =>
    apply(motion[point.link][frame], point.at).map((v, axis) => v + explode * spread[axis] * (point.middle[axis] - centre[axis]));

  function coordinates(frame, explode) {
    const result = { x: [], y: [], z: [] };
    for (const group of groups.values()) {
      const placed = group.points.map((point) => place(point, frame, explode));
      [..."xyz"].forEach((name, axis) => result[name].push(Float32Array.from(placed, (p) => p[axis])));
    }
    return result;
  }

  // Fixed ranges, so that the view holds still while the parts move.
  const low = [Infinity, Infinity, Infinity];
  const high = low.map((v) => -v);
  for (let frame = 0; frame < motion.frame.length; frame += 10) {
    for (const point of every) {
      for (const explode of frame % 60 ? [0] : [0, 1]) {
        place(point, frame, explode).forEach((v, axis) => {
          low[axis] = Math.min(low[axis], v);
          high[axis] = Math.max(high[axis], v);
        });
      }
    }
  }
  const size = Math.max(...high.map((v, axis) => v - low[axis]));
  const view = { aspectmode: "manual", aspectratio: {}, dragmode: "orbit", hovermode: false };
  view.camera = { up: { x: 0, y: 1, z: 0 }, eye: { x: -0.75, y: 0.35, z: 1.25 } };
  [..."xyz"].forEach((name, axis) => {
    view[`${name}axis`] = { visible: false, range: [low[axis] - size / 10, high[axis] + size / 10] };
    view.aspectratio[name] = (high[axis] - low[axis]) / size + 0.2;
  });

  const first = coordinates(0, 0);
  const traces = [...groups].map(([color, { glass, i, j, k }], n) => ({
    type: "mesh3d", x: first.x[n], y: first.y[n], z: first.z[n], i, j, k, color,
    opacity: glass ? 0.35 : 1, hoverinfo: "skip",
    lighting: { ambient: 0.55, diffuse: 0.7, specular: 0.15, facenormalsepsilon: 0, vertexnormalsepsilon: 0 },
  }));
  Plotly.newPlot(element, traces, { scene: view, margin: { l: 0, r: 0, t: 0, b: 0 }, uirevision: 1 }, { displayModeBar: false, responsive: true });

  let shown = "0 0";
  return (frame, explode) => {
    if (shown !== (shown = `${frame} ${explode}`)) Plotly.restyle(element, coordinates(frame, explode));
  };
}
