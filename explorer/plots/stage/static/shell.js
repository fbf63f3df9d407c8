// The surface of a convex body. Its far side is shaded and its near side is glass, so that the points
// inside show.

import { channels } from "./images.js";
import { SvgContext } from "./recording.js";
import { crossProduct, minus, normOf, plus, scaled, unitOf } from "./vectors.js";

// How much of each side shows.
const OPACITY = { far: 0.2, near: 0.6 };

const TETRAHEDRON_FACETS = 4;

// For points that are already turned: across, up and toward the viewer.
export function facetsOf(triangles, points) {
  return triangles.map((corners) => {
    const [a, b, c] = corners.map((j) => points[j]);
    const normal = crossProduct(minus(b, a), minus(c, a));
    const near = normal[2] > 0;
    const facing = scaled(normal, (near ? 1 : -1) / (normOf(normal) || 1));
    const light = Math.max(0, -0.45 * facing[0] + 0.6 * facing[1] + 0.66 * facing[2]);
    return { corners, near, light, normal: facing };
  });
}

function shadeOf(colour, { light }) {
  const glow = 0.55 + 0.5 * light;
  const shine = 110 * light ** 6;
  return `rgb(${channels(colour).map((value) => Math.round(value * glow + shine))})`;
}

// `pixels` are the places of the mesh's points, in the context's own coordinates.
export function paintShell(context, facets, pixels, colour, strength = 1) {
  for (const near of [false, true]) {
    const side = facets.filter((each) => each.near === near);
    const opacity = strength * OPACITY[near ? "near" : "far"];
    if (facets.length <= TETRAHEDRON_FACETS) {
      // Every seam is an edge, so there is none to hide, and a sheet would only take time.
      context.globalAlpha = opacity;
      for (const facet of side) fillFacet(context, facet, pixels, colour);
      context.globalAlpha = 1;
      continue;
    }
    // On a sheet of its own, so that the facets can overlap at their seams and still be glass.
    const sheet = newSheet(context);
    sheet.lineJoin = "round";
    for (const facet of side) {
      fillFacet(sheet, facet, pixels, colour);
      sheet.stroke();
    }
    layOver(context, sheet, opacity);
  }
}

function fillFacet(context, facet, pixels, colour) {
  context.fillStyle = context.strokeStyle = shadeOf(colour, facet);
  context.beginPath();
  for (const j of facet.corners) context.lineTo(...pixels[j]);
  context.closePath();
  context.fill();
}

function newSheet(context) {
  if (context instanceof SvgContext) return new SvgContext();
  const sheet = new OffscreenCanvas(
    context.canvas.width || 1,
    context.canvas.height || 1,
  ).getContext("2d");
  sheet.setTransform(context.getTransform());
  return sheet;
}

function layOver(context, sheet, opacity) {
  if (context instanceof SvgContext) return context.addGroup(sheet, opacity);
  context.save();
  context.resetTransform();
  context.globalAlpha = opacity;
  context.drawImage(sheet.canvas, 0, 0);
  context.restore();
}

// The corners of a square round `foot`, in the plane with this unit normal.
export function patchAround(foot, normal, half) {
  const upright = Math.abs(normal[2]) < 0.95 ? [0, 0, 1] : [0, 1, 0];
  const first = unitOf(crossProduct(normal, upright));
  const second = crossProduct(normal, first);
  const signs = [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1],
  ];
  return signs.map(([i, j]) => plus(plus(foot, first, i * half), second, j * half));
}
