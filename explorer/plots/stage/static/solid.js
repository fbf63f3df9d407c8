// A solid section of a face, which can be turned.

import { progress } from "./chart.js";
import { ON_PAPER, SvgContext } from "./recording.js";
import { facetsOf, paintShell, patchAround } from "./shell.js";
import { placedNames, turned } from "./space.js";

// Half the side of a supporting plane. A section is about as large as the unit ball.
const SOLID_PATCH = 0.4;

const SAVED_SOLID = [420, 420];

function writeNames(context, marks, size, font, ink, paper) {
  Object.assign(context, {
    font: `${font}px system-ui, sans-serif`,
    textAlign: "center",
    textBaseline: "middle",
  });
  Object.assign(context, {
    fillStyle: ink,
    strokeStyle: paper,
    lineWidth: font / 5,
    lineJoin: "round",
  });
  const placed = placedNames(marks, size, font, (text) => context.measureText(text).width);
  for (const { x, y, name } of placed) {
    context.strokeText(name, x, y);
    context.fillText(name, x, y);
  }
  return placed.map(({ name }) => name);
}

// Returns where it has put the mesh and the marks, and the names that found room.
function paintSolid(context, size, solid, camera, { beat, share }, { ink, paper }) {
  const side = Math.min(...size);
  const font = Math.max(14, side / 26);
  const zoom = (side / 2 - font) / Math.max(...solid.points.map((point) => Math.hypot(...point)));
  const flat = ([x, y]) => [size[0] / 2 + zoom * x, size[1] / 2 - zoom * y];
  const seen = (point) => flat(turned(camera, point));
  const points = solid.points.map((point) => turned(camera, point));
  const pixels = points.map(flat);
  const all = facetsOf(solid.triangles, points);
  const trace = (corners) => {
    context.beginPath();
    for (const corner of corners) context.lineTo(...corner);
  };
  paintShell(context, all, pixels, solid.colour);
  for (const { foot, normal, colour } of (solid.planes ?? []).filter(
    (plane) => plane.beat <= beat,
  )) {
    Object.assign(context, {
      fillStyle: colour,
      strokeStyle: colour,
      lineWidth: 1.6,
      globalAlpha: 0.14,
    });
    trace(patchAround(foot, normal, SOLID_PATCH).map(seen));
    context.closePath();
    context.fill();
    context.globalAlpha = 1;
    context.setLineDash([7, 5]);
    context.stroke();
    context.setLineDash([]);
  }
  Object.assign(context, { strokeStyle: ink, lineWidth: 1.2, globalAlpha: 0.65 });
  for (let j = 0; j < solid.edges.length; j += 3) {
    trace(solid.edges.slice(j, j + 2).map(seen));
    context.stroke();
  }
  Object.assign(context, { strokeStyle: solid.measures?.colour, lineWidth: 3, globalAlpha: 1 });
  for (const edge of solid.measures?.edges ?? []) {
    trace(edge.map(seen));
    context.stroke();
  }
  context.strokeStyle = ink;
  const marks = solid.marks
    .filter((mark) => mark.beat <= beat)
    .map((mark) => {
      const [x, y] = seen(mark.position);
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
  return {
    points,
    pixels,
    all,
    marks,
    side,
    font,
    names: writeNames(context, marks, size, font, ink, paper),
  };
}

export function drawSolid(box, solid, camera, moment) {
  if (box.firstChild?.tagName !== "CANVAS") box.innerHTML = '<canvas role="img"></canvas>';
  const canvas = box.firstChild;
  const size = [box.clientWidth, box.clientHeight];
  const context = canvas.getContext("2d");
  canvas.ariaLabel = `${solid.title}. ${solid.caption}`;
  const style = getComputedStyle(box);
  const theme = { ink: style.color, paper: style.getPropertyValue("--card") };
  [canvas.width, canvas.height] = size.map((side) => side * devicePixelRatio);
  context.scale(devicePixelRatio, devicePixelRatio);
  const { points, pixels, all, marks, side, font, names } = paintSolid(
    context,
    size,
    solid,
    camera,
    moment,
    theme,
  );
  const panel = () => {
    const recorded = new SvgContext();
    paintSolid(recorded, SAVED_SOLID, solid, camera, moment, ON_PAPER);
    return { ...solid, markup: recorded.markup, size: SAVED_SOLID };
  };
  const pointed = (event) => {
    const { left, top } = canvas.getBoundingClientRect();
    const away = ([x, y]) => Math.hypot(x + left - event.clientX, y + top - event.clientY);
    const mark = marks.find(({ x, y }) => away([x, y]) < font * 0.7);
    // A flat side has samples that are no corner of the mesh. Those on the far side are behind a near facet.
    const near = all.filter((facet) => facet.near);
    const facing = (j) =>
      near.some(
        ({ corners, normal }) =>
          Math.abs(
            normal.reduce(
              (sum, value, i) => sum + value * (points[j][i] - points[corners[0]][i]),
              0,
            ),
          ) < 2e-3,
      );
    const close = [...pixels.keys()].filter((j) => away(pixels[j]) < side / 20);
    const best = close.sort((a, b) => away(pixels[a]) - away(pixels[b])).find(facing);
    return mark ?? (best >= 0 ? { tip: `boundary: rank ${solid.ranks[best]}`, corner: -1 } : null);
  };
  return { solid, marks, names, pointed, panel };
}
