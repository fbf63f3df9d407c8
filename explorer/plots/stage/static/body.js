// A spectrahedron in its own coordinates, with the face of a point lit, and the steps that split the point.
// plots/stage/bodies.py describes its data.

import { ticksOf } from "./chart.js";
import { faceAt, inBoxOf, lowestAt, normalInBox, reachInBox, reachInFace } from "./faces.js";
import { SIDE } from "./handle.js";
import { areaLayer, lineLayer, marksLayer, namesLayer } from "./layers.js";
import { facetsOf, paintShell, patchAround } from "./shell.js";
import { HALF_BOX, flattened, turned } from "./space.js";
import {
  applied,
  dot,
  hullOf,
  identity,
  minus,
  normOf,
  plus,
  scaled,
  transposed,
  unitOf,
} from "./vectors.js";

// Pixels for half the box of a flat picture.
const HALF_FLAT = 150;

// Half the side of a supporting plane, and half the length of a supporting line, in half-widths of the box.
const PATCH = 0.36;
const SUPPORTING_LINE = 3;

// A point is hidden if the set goes on for this share of the box's half-width in front of it.
const PEEK = 0.04;

// A vertex this near to a face's exposing plane lies in the face.
const IN_THE_FACE = 1e-6;

// A homogeneous point is a direction if its weight is under this share of the rest.
const AT_INFINITY = 1e-10;

const signed = (number) => String(+number.toPrecision(12)).replace("-", "−");

export const placeOf = ([weight, ...rest]) =>
  weight > AT_INFINITY * normOf(rest) ? scaled(rest, 1 / weight) : null;

// The body as it is seen from a camera: the maps to pixels and back, and its features with their pixels.
export function bodyView(body, camera) {
  const solid = body.names.length === 3;
  const rows = solid ? transposed(identity(3).map((axis) => turned(camera, axis))) : identity(3);
  const zoom = solid ? HALF_BOX : HALF_FLAT;
  const seen = (inBox) => rows.map((row) => dot(inBox, row));
  const boxPixel = (inBox) => [
    SIDE / 2 + zoom * dot(inBox, rows[0]),
    SIDE / 2 - zoom * dot(inBox, rows[1]),
  ];
  const pixelOf = (place) => boxPixel(inBoxOf(body, place));
  const segments = (list) => list.map((ends) => ({ ends, pixels: ends.map(pixelOf) }));
  const pixels = body.vertices.map(pixelOf);
  const ring = hullOf(pixels);
  return {
    key: `${body.id} ${solid ? [camera.yaw, camera.pitch] : ""}`,
    solid,
    seen,
    boxPixel,
    pixelOf,
    pixels,
    toward: rows[2],
    inBoxAt: ([x, y], depth) =>
      applied(transposed(rows), [(x - SIDE / 2) / zoom, (SIDE / 2 - y) / zoom, depth]),
    corners: segments(body.corners.map((corner) => [corner, corner])),
    edges: segments(body.edges),
    creases: segments(body.creases),
    cuts: segments(body.cuts),
    outline: segments(
      ring.map((j, at) => [body.vertices[j], body.vertices[ring[(at + 1) % ring.length]]]),
    ),
    frame: solid ? solidFrame(body, camera) : flatFrame(body),
  };
}

function solidFrame({ names, ranges }, camera) {
  const [x, y, z] = ranges.map((range, j) => ({ label: names[j], range }));
  const chart = flattened({ x, y, z, layers: [] }, camera, 3);
  const spans = ranges.map((range) => range.map(signed).join(" to "));
  const sides = [...new Set(spans)].map(
    (span) => `${names.filter((_, j) => spans[j] === span).join(", ")} from ${span}`,
  );
  const note = `The box has ${sides.join("; ")}.`;
  return { x: chart.x, y: chart.y, layers: chart.layers, note };
}

function flatFrame({ names, ranges }) {
  const axisOf = (j, range) => {
    if (!names[j]) return { label: "", range, ticks: [] };
    const [low, high] = ranges[j];
    const pixel = (value) =>
      SIDE / 2 + ((j ? -1 : 1) * HALF_FLAT * (2 * value - low - high)) / (high - low);
    const ticks = ticksOf({ range: ranges[j] }).map(([value]) => [pixel(value), signed(value)]);
    const crowded = !j && ticks.some(([, text]) => text.length > 6);
    return { label: names[j], range, ticks: crowded ? ticks.filter((_, at) => at % 2) : ticks };
  };
  return { x: axisOf(0, [0, SIDE]), y: axisOf(1, [SIDE, 0]), layers: [] };
}

// Whether a line of the surface is seen through the set.
function isBehind(body, view, { ends: [from, to] }) {
  if (body.directions.length < 3) return false;
  const nearer = plus(scaled(plus(from, to), 0.5), applied(body.box.inverse, view.toward), PEEK);
  return lowestAt(body.directions, nearer) > 0;
}

// What holds still while X moves: the surface, its edges and creases, and where it is cut off.
export function paintBody(context, body, view, ink) {
  const stroke = (segments, width, alpha, dashes = []) => {
    Object.assign(context, {
      strokeStyle: ink,
      lineWidth: width,
      globalAlpha: alpha,
      lineCap: "round",
    });
    context.setLineDash(dashes);
    context.beginPath();
    let last = null;
    for (const { pixels } of segments) {
      if (!last || normOf(minus(last, pixels[0])) > 0.01) context.moveTo(...pixels[0]);
      context.lineTo(...(last = pixels[1]));
    }
    context.stroke();
  };
  if (body.triangles.length) {
    const points = body.vertices.map((vertex) => view.seen(inBoxOf(body, vertex)));
    paintShell(context, facetsOf(body.triangles, points), view.pixels, body.colours.body, 0.85);
  } else {
    Object.assign(context, { fillStyle: body.colours.body, globalAlpha: 0.3 });
    context.beginPath();
    for (const { pixels } of view.outline) context.lineTo(...pixels[0]);
    context.fill();
  }
  if (body.directions.length === 1) stroke(view.outline, 2, 0.8);
  const lines = [...view.edges, ...view.creases];
  const hidden = (segment) => isBehind(body, view, segment);
  stroke(lines.filter(hidden), 1, 0.35);
  stroke(
    lines.filter((segment) => !hidden(segment)),
    1.6,
    0.9,
  );
  stroke(view.cuts, 1.2, 0.6, [1, 5]);
}

// The face of a point, in colour.
function litLayers(body, view, place, face) {
  const colour = body.colours.face;
  const filled = { fill_color: colour, fill_alpha: 0.3, line_color: colour, line_width: 2 };
  if (!face.dimension)
    return [
      lineLayer("lit", [view.pixelOf(place), plus(view.pixelOf(place), [0.1, 0])], {
        line_color: colour,
        line_width: 30,
        line_alpha: 0.35,
        line_cap: "round",
      }),
    ];
  if (face.dimension === 1) {
    const ends = [face.along[0], scaled(face.along[0], -1)].map((direction) => {
      const reach = Math.min(
        reachInFace(body.directions, face, direction),
        reachInBox(body, place, direction),
      );
      return view.pixelOf(plus(place, direction, Number.isFinite(reach) ? reach : 0));
    });
    return [
      lineLayer("lit", ends, {
        line_color: colour,
        line_width: 7,
        line_alpha: 0.85,
        line_cap: "round",
      }),
    ];
  }
  if (!face.normal)
    return [
      areaLayer(
        "lit",
        view.outline.map(({ pixels }) => pixels[0]),
        { ...filled, fill_alpha: 0.2, line_alpha: 0 },
      ),
    ];
  const normal = unitOf(face.normal);
  const level = dot(normal, place);
  const inFace = view.pixels.filter(
    (_, j) => Math.abs(dot(normal, body.vertices[j]) - level) < IN_THE_FACE,
  );
  return [
    areaLayer(
      "lit",
      hullOf(inFace).map((j) => inFace[j]),
      { ...filled, fill_alpha: 0.45 },
    ),
  ];
}

// A line or a piece of a plane through a point of the set, given its normal in the coordinates u.
function supportLayer(name, body, view, place, normal, colour) {
  const foot = inBoxOf(body, place);
  const unit = normalInBox(body, normal);
  const dashed = { line_color: colour, line_width: 1.6, line_dash: "dashed" };
  if (view.solid)
    return areaLayer(name, patchAround(foot, unit, PATCH).map(view.boxPixel), {
      ...dashed,
      fill_color: colour,
      fill_alpha: 0.1,
    });
  const [x, y = 0] = unit;
  const ends = [-SUPPORTING_LINE, SUPPORTING_LINE].map((length) =>
    view.boxPixel(plus([foot[0], foot[1] ?? 0], [-y, x], length)),
  );
  return lineLayer(name, ends, dashed);
}

// A mark for a homogeneous point. One outside the box stands at its edge, as seen from `anchor`.
function markFor(body, view, anchor, { point, name, colour, size, marker }) {
  const [weight, ...rest] = point;
  const direction = plus(rest, anchor, -weight);
  const place = placeOf(point);
  const reach = reachInBox(body, anchor, direction);
  if (place && reach * weight > 1 - 1e-6)
    return { pixel: view.pixelOf(place), place, name, colour, size, marker };
  const pixel = view.pixelOf(plus(anchor, direction, Number.isFinite(reach) ? reach : 0));
  return {
    pixel,
    name: name && `${name}, ${place ? "further out" : "at infinity"}`,
    colour,
    size,
    marker: "inverted_triangle",
  };
}

// `shown` has X's `start`; the point whose face is `lit`, with what is known of that face; the `iterate` and the
// `rays` taken; and perhaps an `objective`, with the point that it picks and its normal.
export function bodyChart(body, view, shown) {
  const { colours } = body;
  const mark = (point, name, colour, size, marker) =>
    markFor(body, view, shown.start, { point, name, colour, size, marker });
  const litPlace = placeOf(shown.lit.point);
  const face = faceAt(body.directions, litPlace ? [1, ...litPlace] : shown.lit.point, shown.lit);
  const lit = mark(shown.lit.point, shown.lit.name, shown.lit.colour, 15);
  const layers = [...view.frame.layers];
  const key = [];
  if (lit.place) {
    layers.push(...litLayers(body, view, lit.place, face));
    key.push([shown.lit.faceName, colours.face, "■"]);
  }
  const flat = view.solid ? ["plane", "▱"] : ["line", "╍╍"];
  if (lit.place && face.normal) {
    layers.push(supportLayer("exposing", body, view, lit.place, face.normal, "ink"));
    key.push([`a ${flat[0]} that exposes it`, "currentColor", flat[1]]);
  }
  const rays = shown.rays.map((ray) =>
    mark(ray.point, ray.name, ray.colour, 16, ray.rank > 1 ? "diamond" : "circle"),
  );
  shown.chords.forEach(({ from, to }, j) => {
    const ends = [from, to].map((point) => mark(point).pixel);
    layers.push(
      lineLayer("move", ends, {
        line_color: colours.face,
        line_width: 2.2,
        line_alpha: j < shown.chords.length - 1 ? 0.5 : 1,
      }),
    );
  });
  const picked = shown.objective && mark(shown.objective.point);
  if (picked?.place && shown.objective.normal) {
    layers.push(
      supportLayer("support", body, view, picked.place, shown.objective.normal, colours.objective),
    );
    key.push(["objective", colours.objective, flat[1]]);
  }
  const start = mark([1, ...shown.start], shown.startName, colours.face, 15);
  const iterate = mark(shown.iterate.point, shown.iterate.name, colours.face, 12);
  const apart = (one, others) =>
    others.every((other) => normOf(minus(one.pixel, other.pixel)) > 0.5);
  const marks = [...rays];
  for (const own of [lit, start, iterate]) if (apart(own, marks)) marks.push(own);
  const corners = view.corners.map(({ pixels }) => ({
    pixel: pixels[0],
    colour: colours.corner,
    size: 7,
  }));
  if (corners.length) key.push(["corner", colours.corner, "●"]);
  layers.push(
    marksLayer("corners", corners),
    marksLayer("marks", marks.toReversed()),
    namesLayer(marks, SIDE),
  );
  const caption = [
    view.solid
      ? "Drag X, or click the surface. Drag elsewhere to turn."
      : "Drag X, or click where it should go.",
    view.frame.note,
    body.caption,
  ];
  return {
    ...view.frame,
    title: body.title,
    caption: caption.filter(Boolean).join(" "),
    key,
    layers,
    face,
    handle: start.pixel,
  };
}
