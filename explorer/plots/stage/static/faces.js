// The faces of a set {u : Y = I + Σ u_j D_j ⪰ 0}, found here so that they keep up with a drag.
// `directions` are the D_j. views/bodies/boundary.py has the same mathematics.

import {
  applied,
  combined,
  dot,
  eigenOf,
  minus,
  normOf,
  plus,
  scaled,
  transposed,
} from "./vectors.js";

// An eigenvalue of Y under the first is zero, and so is a squared singular value under the second.
const ZERO_EIGENVALUE = 1e-9;
const ZERO_SQUARE = 1e-12;

// The most steps of Newton's method along a line of sight.
const SIGHT_STEPS = 40;

// The eigenvalues and vectors of Y at the homogeneous point (w, w·u).
function eigenAt(directions, [weight, ...place]) {
  const matrix = combined(directions, place);
  matrix.forEach((row, j) => (row[j] += weight));
  return eigenOf(matrix);
}

const gramOf = (rows) => rows.map((row) => applied(rows, row));
const countSmall = (values, bound) => values.filter((value) => value < bound).length;

// The smallest face that holds a homogeneous point. What is `known` of its rank and dimension overrules what is measured.
// `along` spans it, and `normal` is that of a plane that exposes it.
export function faceAt(directions, point, known = {}) {
  if (!directions.length)
    return { rank: known.rank, dimension: 0, along: [], normal: null, isCorner: false };
  const { values, vectors } = eigenAt(directions, point);
  const rank = Math.min(
    known.rank ?? values.length - countSmall(values, ZERO_EIGENVALUE),
    values.length,
  );
  const nullity = values.length - rank;
  const kernel = vectors.slice(0, nullity);
  const moved = directions.map((direction) => kernel.map((vector) => applied(direction, vector)));
  const flat = eigenOf(gramOf(moved.map((columns) => columns.flat())));
  const dimension = known.dimension ?? countSmall(flat.values, ZERO_SQUARE);
  const onKernel = moved.map((columns) => columns.flatMap((column) => applied(kernel, column)));
  return {
    rank,
    dimension,
    along: flat.vectors.slice(0, dimension),
    normal: nullity
      ? moved.map(
          (columns) => -columns.reduce((total, column, j) => total + dot(column, kernel[j]), 0),
        )
      : null,
    isCorner: !dimension && !countSmall(eigenOf(gramOf(onKernel)).values, ZERO_SQUARE),
    range: vectors
      .slice(nullity)
      .map((vector, j) =>
        scaled(vector, 1 / Math.sqrt(Math.max(values[nullity + j], ZERO_SQUARE))),
      ),
  };
}

// How many times `direction` can be added to a point before it leaves the point's `face`.
export function reachInFace(directions, face, direction) {
  const change = combined(directions, direction);
  const lowest = eigenOf(face.range.map((vector) => applied(face.range, applied(change, vector))))
    .values[0];
  return lowest < 0 ? -1 / lowest : Infinity;
}

// The same, before it leaves the box that is shown. A bounded set needs no such limit.
export function reachInBox({ bounded, box }, place, direction) {
  if (bounded) return Infinity;
  const start = plus(box.offset, applied(box.axes, place));
  const reaches = applied(box.axes, direction).map((slope, j) =>
    slope ? (Math.sign(slope) - start[j]) / slope : Infinity,
  );
  return Math.min(...reaches);
}

export const lowestAt = (directions, place) => eigenAt(directions, [1, ...place]).values[0];

// Where the ray from the centre through `place` leaves the set, or the box.
export function castOut(body, place) {
  const lowest = lowestAt(body.directions, place) - 1;
  const reach = Math.min(
    lowest < 0 ? -1 / lowest : Infinity,
    reachInBox(body, scaled(place, 0), place),
  );
  return Number.isFinite(reach) ? scaled(place, reach) : place;
}

// Where the line through an outside point first meets the set, or null. The lowest eigenvalue is
// concave along the line, so Newton's method never steps past that place.
export function entryOf(body, start, direction) {
  const change = combined(body.directions, direction);
  let place = start;
  let way = 0;
  for (let step = 0; step < SIGHT_STEPS; step++) {
    const { values, vectors } = eigenAt(body.directions, [1, ...place]);
    if (values[0] > -ZERO_EIGENVALUE) return step ? castOut(body, place) : null;
    const slope = dot(vectors[0], applied(change, vectors[0]));
    if (!slope || slope * way < 0) return null;
    way = Math.sign(slope);
    place = plus(place, direction, -values[0] / slope);
  }
  return null;
}

// The coordinates of u in the box that is shown, which reaches from −1 to 1.
export const inBoxOf = ({ box }, place) => plus(box.offset, applied(box.axes, place));

// The same for the normal of a plane, at length 1.
export function normalInBox({ box }, normal) {
  const turnedNormal = applied(transposed(box.inverse), normal);
  return scaled(turnedNormal, 1 / normOf(turnedNormal));
}

// Of segments, the point that looks nearest to a pixel: its segment, its share of the way, and its distance.
export function nearestOn(segments, pixel) {
  let best = { distance: Infinity };
  for (const segment of segments) {
    const [from, to] = segment.pixels;
    const run = minus(to, from);
    const share = Math.max(0, Math.min(1, dot(minus(pixel, from), run) / (dot(run, run) || 1)));
    const distance = normOf(minus(plus(from, run, share), pixel));
    if (distance < best.distance) best = { segment, share, distance };
  }
  return best;
}
