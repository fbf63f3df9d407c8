// What is said of a point of a spectrahedron: its matrix, eigenvalues, rank and face.

import { placeOf } from "./body.js";
import { escaped } from "./chart.js";
import { faceAt } from "./faces.js";
import { applied, combined, eigenOf, plus, scaled, unitOf } from "./vectors.js";

// An entry under this share of the largest is rounding error.
const NEGLIGIBLE = 1e-12;

// Three digits, or as many as tell a value apart on this scale.
function written(value, scale, digits = 3) {
  if (Math.abs(value) <= NEGLIGIBLE * scale) return "0";
  const rounded = Number(value.toPrecision(digits));
  const small = Math.abs(rounded) < 1e-3 || (Math.abs(rounded) >= 1e5 && digits === 3);
  return (small ? rounded.toExponential(0) : String(rounded)).replaceAll("-", "−").replace("+", "");
}

function faceInWords({ dimension, isCorner }, wholeDimension) {
  if (dimension === wholeDimension) return "the whole set";
  if (!dimension) return isCorner ? "a corner" : "one extreme point";
  return ["an edge", "a flat side"][dimension - 1] ?? "part of the boundary";
}

function placeInWords(whole, point) {
  const place = placeOf(point);
  const names = escaped(whole.names.length > 1 ? `(${whole.names.join(", ")})` : whole.names[0]);
  const listed = (texts) => (texts.length > 1 ? `(${texts.join(", ")})` : texts[0]);
  if (!place)
    return `the direction ${listed(unitOf(applied(whole.variables, point.slice(1))).map((value) => written(value, 1)))}`;
  const texts = plus(whole.centre, applied(whole.variables, place)).map((value, j) => {
    const width = Math.hypot(...whole.variables[j]) || Math.abs(value);
    const more = Math.max(0, Math.ceil(Math.log10(Math.abs(value) / width) - 0.5) || 0);
    return written(value, width, Math.min(3 + more, 15));
  });
  return `${names} = ${listed(texts)}`;
}

// For a homogeneous point of the `whole` set, with a name and what is known of its face.
export function describePoint(whole, { point, name, rank, dimension }) {
  const normalised = scaled(point, 1 / (placeOf(point) ? point[0] : Math.hypot(...point)));
  const face = faceAt(whole.directions, normalised, { rank: rank ?? whole.rank, dimension });
  const matrix = combined(whole.basis, normalised);
  const largest = Math.max(...matrix.flat().map(Math.abs));
  const rows = matrix.map(
    (row) => `<tr>${row.map((value) => `<td>${written(value, largest)}</td>`).join("")}</tr>`,
  );
  const values = eigenOf(matrix)
    .values.reverse()
    .map((value, j) => (j < face.rank ? `<span>${written(value, 0)}</span>` : "<b>0</b>"));
  const kind = placeOf(point) ? faceInWords(face, whole.directions.length) : "at infinity";
  const readout = (label, value) => `<b data-readout="${label}">${value}</b>`;
  const inSet = placeOf(point)
    ? `${readout("point_dimension", face.dimension)} in the set and `
    : "";
  return {
    sentence: `${name} has rank ${face.rank}, and its face is ${kind}.`,
    heading: `<b>${escaped(name)}</b><span data-readout="point">${placeInWords(whole, point)}</span>`,
    entries: `<table>${rows.join("")}</table>`,
    facts:
      `<div class="eigenvalues">Eigenvalues: ${values.join(" ")}</div>` +
      `<div>Rank ${readout("point_rank", face.rank)}. Its face is ${readout("point_face", kind)}, of dimension ` +
      `${inSet}${face.dimension + 1} in the cone.</div>`,
  };
}
