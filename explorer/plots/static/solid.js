// A convex body that can be turned. Its far side is shaded and its near side is glass, so that the
// points inside show.

import { progress } from "./chart.js";

const SOLID_COLOUR = [86, 170, 233];

function turned({ yaw, pitch }, [x, y, z]) {
  const across = x * Math.cos(yaw) - y * Math.sin(yaw), along = x * Math.sin(yaw) + y * Math.cos(yaw);
  return [across, z * Math.cos(pitch) + along * Math.sin(pitch), z * Math.sin(pitch) - along * Math.cos(pitch)];
}

function facets(solid, points) {
  return solid.triangles.map((corners) => {
    const [a, b, c] = corners.map((j) => points[j]);
    const [u, v] = [b, c].map((p) => p.map((value, j) => value - a[j]));
    const normal = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
    const near = normal[2] > 0, length = (near ? 1 : -1) * (Math.hypot(...normal) || 1);
    const light = Math.max(0, (-0.45 * normal[0] + 0.6 * normal[1] + 0.66 * normal[2]) / length);
    return { corners, near, light };
  });
}

// Each name goes to the first place round its mark that is free. One with no room is left out.
function writeNames(context, marks, size, font, ink, paper) {
  const boxes = marks.map(({ x, y }) => [x, y, font / 2, font / 2]);
  Object.assign(context, { font: `${font}px system-ui, sans-serif`, textAlign: "center", textBaseline: "middle" });
  Object.assign(context, { fillStyle: ink, strokeStyle: paper, lineWidth: font / 5, lineJoin: "round" });
  for (const { x, y, name } of marks.filter((mark) => mark.name)) {
    const [w, h] = [context.measureText(name).width / 2 + 2, font * 0.6];
    const free = [[0, -1], [0, 1], [1, 0], [-1, 0], [1, -1], [-1, -1], [1, 1], [-1, 1]]
      .map(([i, j]) => [x + i * (w + font * 0.55), y + j * (h + font * 0.55), w, h])
      .find(([u, v]) => u > w && u < size[0] - w && v > h && v < size[1] - h &&
        boxes.every((box) => Math.abs(u - box[0]) >= w + box[2] || Math.abs(v - box[1]) >= h + box[3]));
    if (!free) continue;
    boxes.push(free);
    context.strokeText(name, free[0], free[1]);
    context.fillText(name, free[0], free[1]);
  }
}

export function drawSolid(box, solid, camera, { beat, share }) {
  if (box.firstChild?.tagName !== "CANVAS") box.innerHTML = '<canvas role="img"></canvas>';
  const canvas = box.firstChild, size = [box.clientWidth, box.clientHeight], context = canvas.getContext("2d");
  canvas.ariaLabel = `${solid.title}. ${solid.caption}`;
  [canvas.width, canvas.height] = size.map((side) => side * devicePixelRatio);
  context.scale(devicePixelRatio, devicePixelRatio);
  const style = getComputedStyle(box), [ink, paper] = [style.color, style.getPropertyValue("--card")];
  const side = Math.min(...size), font = Math.max(14, side / 26);
  const zoom = (side / 2 - font) / Math.max(...solid.points.map((point) => Math.hypot(...point)));
  const flat = ([x, y]) => [size[0] / 2 + zoom * x, size[1] / 2 - zoom * y];
  const seen = (point) => flat(turned(camera, point));
  const points = solid.points.map((point) => turned(camera, point)), pixels = points.map(flat), all = facets(solid, points);
  const trace = (corners) => {
    context.beginPath();
    for (const corner of corners) context.lineTo(...corner);
  };
  const shell = (near) => {
    // On a sheet of its own, so that the facets can overlap at their seams and still be glass.
    const sheet = new OffscreenCanvas(canvas.width || 1, canvas.height || 1).getContext("2d");
    sheet.scale(devicePixelRatio, devicePixelRatio);
    sheet.lineJoin = "round";
    for (const facet of all.filter((facet) => facet.near === near)) {
      const glow = 0.55 + 0.5 * facet.light, shine = 110 * facet.light ** 6;
      sheet.fillStyle = sheet.strokeStyle = `rgb(${SOLID_COLOUR.map((value) => value * glow + shine)})`;
      sheet.beginPath();
      for (const j of facet.corners) sheet.lineTo(...pixels[j]);
      sheet.closePath();
      sheet.fill();
      sheet.stroke();
    }
    context.globalAlpha = near ? 0.6 : 0.2;
    context.drawImage(sheet.canvas, 0, 0, ...size);
    context.globalAlpha = 1;
  };
  shell(false);
  shell(true);
  Object.assign(context, { strokeStyle: ink, lineWidth: 1.2, globalAlpha: 0.65 });
  for (let j = 0; j < solid.edges.length; j += 3) trace(solid.edges.slice(j, j + 2).map(seen)), context.stroke();
  context.globalAlpha = 1;
  const marks = solid.marks.filter((mark) => mark.beat <= beat).map((mark) => {
    const [x, y] = seen(mark.at);
    return { ...mark, x, y };
  });
  if (solid.move && beat > 1) {
    const { ray, start, end, pace, colour } = solid.move;
    const [x, y] = seen(start.map((value, j) => value + progress(share, pace) * (end[j] - value)));
    trace([seen(ray), [x, y]]);
    context.lineWidth = 2.5;
    context.stroke();
    if (beat === 2) marks.push({ x, y, colour, corner: -1 });
  }
  for (const { x, y, colour } of [...marks].reverse()) {
    context.beginPath();
    context.arc(x, y, font * 0.45, 0, 7);
    Object.assign(context, { fillStyle: colour, strokeStyle: "white", lineWidth: 1.5 }).fill();
    context.stroke();
  }
  writeNames(context, marks, size, font, ink, paper);
  const pointed = (event) => {
    const { left, top } = canvas.getBoundingClientRect();
    const away = ([x, y]) => Math.hypot(x + left - event.clientX, y + top - event.clientY);
    const mark = marks.find(({ x, y }) => away([x, y]) < font * 0.7);
    const facing = all.filter((facet) => facet.near).flatMap((facet) => facet.corners);
    const best = facing.reduce((a, b) => (away(pixels[b]) < away(pixels[a]) ? b : a), facing[0]);
    return mark ?? (away(pixels[best]) < side / 20 ? { tip: `boundary: rank ${solid.ranks[best]}`, corner: -1 } : null);
  };
  return { solid, marks, pointed };
}

// Dragging turns the camera. `moved` tells a click from the end of a drag.
export function turnable(box, camera, active, redraw) {
  let last = null;
  box.addEventListener("pointerdown", (event) => {
    camera.moved = false;
    if (!active()) return;
    last = event;
    box.setPointerCapture(event.pointerId);
  });
  box.addEventListener("pointermove", (event) => {
    if (!last) return;
    camera.yaw += (event.clientX - last.clientX) / 100;
    camera.pitch = Math.max(-1.5, Math.min(1.5, camera.pitch + (event.clientY - last.clientY) / 100));
    [last, camera.moved] = [event, true];
    redraw();
  });
  for (const type of ["pointerup", "pointercancel"]) box.addEventListener(type, () => (last = null));
}
