// Where X goes when a pointer is at some pixel of a spectrahedron's picture. `view` comes from body.js.

import { castOut, entryOf, faceAt, inBoxOf, lowestAt, nearestOn, normalInBox } from "./faces.js";
import { applied, dot, minus, normOf, plus, scaled } from "./vectors.js";

// Pixels within which X snaps to a corner, and to an edge or an outline.
const CORNER_SNAP = 13;
const LINE_SNAP = 7;

// An edge that is further than this behind the surface, in half-widths of the box, does not catch X.
const SNAP_DEPTH = 0.35;

// The places along a straight edge at which X can rest. They have few digits.
const EDGE_STOPS = 100;

// A depth at which a line of sight is outside the box.
const BEFORE_THE_BOX = 2;

// How a drag from `place` moves X in three dimensions: `side` is 1 on the near surface, −1 on the
// far one, and 0 through the inside, at the same `depth`.
export function gripAt(body, view, place) {
  if (place.length < 3) return {};
  const { normal } = faceAt(body.directions, [1, ...place]);
  const side = normal ? (dot(normalInBox(body, normal), view.toward) < -0.1 ? -1 : 1) : 0;
  return { side, depth: dot(inBoxOf(body, place), view.toward) };
}

// The point u, or null where the pixel shows none.
export function placeFor(body, view, pixel, grip) {
  const size = body.directions.length;
  const corner = cornerNear(view, pixel);
  if (corner || !size) return corner;
  const place = size === 3 ? inSolid(body, view, pixel, grip) : inFlat(body, view, pixel);
  return place && isShown(body, place) ? place : null;
}

const isShown = (body, place) =>
  body.bounded || inBoxOf(body, place).every((value) => Math.abs(value) < 1 + 1e-6);
const between = ([from, to], share) => plus(from, minus(to, from), share);

function cornerNear(view, pixel) {
  const { segment, distance } = nearestOn(view.corners, pixel);
  return distance < CORNER_SNAP ? segment.ends[0] : null;
}

// The point of the boundary that looks nearest, among some segments of it.
function ontoOutline(body, view, { segment, share }) {
  const place = castOut(body, between(segment.ends, share));
  return cornerNear(view, view.pixelOf(place)) ?? place;
}

// For a set of one or two dimensions.
function inFlat(body, view, pixel) {
  const origin = view.pixelOf(body.start.map(() => 0));
  const [across, up] = body.start.map((_, j) =>
    minus(view.pixelOf(body.start.map((_, i) => Number(i === j))), origin),
  );
  const wanted = minus(pixel, origin);
  const area = (a, b) => a[0] * b[1] - a[1] * b[0];
  const place = up
    ? scaled([area(wanted, up), area(across, wanted)], 1 / area(across, up))
    : [dot(wanted, across) / dot(across, across)];
  if (!place.every(Number.isFinite)) return null;
  const inside = lowestAt(body.directions, place) > 0 && isShown(body, place);
  if (!up) return inside ? place : castOut(body, place);
  const nearest = nearestOn(inside ? view.creases : view.outline, pixel);
  return inside && nearest.distance > LINE_SNAP ? place : ontoOutline(body, view, nearest);
}

function inSolid(body, view, pixel, { side, depth }) {
  const sight = applied(body.box.inverse, view.toward);
  const at = (level) =>
    applied(body.box.inverse, minus(view.inBoxAt(pixel, level), body.box.offset));
  if (!side && lowestAt(body.directions, at(depth)) > 0) return at(depth);
  // An unbounded set may be open toward the viewer, and then its far surface is what shows.
  const starts = side ? [side * BEFORE_THE_BOX, -side * BEFORE_THE_BOX] : [depth];
  const entry = starts
    .map((level) => entryOf(body, at(level), sight))
    .find((place) => place && isShown(body, place));
  const surface = entry ?? ontoOutline(body, view, nearestOn(view.outline, pixel));
  return lineNear(body, view, surface) ?? surface;
}

// The point of an edge or a crease beside a point of the surface, if there is one.
function lineNear(body, view, surface) {
  const pixel = view.pixelOf(surface);
  const here = inBoxOf(body, surface);
  const onEdge = ({ ends }, share) => between(ends, Math.round(share * EDGE_STOPS) / EDGE_STOPS);
  // Between its samples a crease is not known exactly.
  const onCrease = ({ ends }, share) => ends[Math.round(share)];
  let best = null;
  for (const [segments, pointOn] of [
    [view.edges, onEdge],
    [view.creases, onCrease],
  ])
    for (const segment of segments) {
      const { share, distance } = nearestOn([segment], pixel);
      if (distance >= (best?.distance ?? LINE_SNAP)) continue;
      const place = pointOn(segment, share);
      if (normOf(minus(inBoxOf(body, place), here)) < SNAP_DEPTH) best = { place, distance };
    }
  return best?.place;
}
