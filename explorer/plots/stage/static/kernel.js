// The kernel's curves and the ghost of some atoms in the plane, so that they follow a drag at once.
// views/plane.py draws the same polynomials, and its picture takes over when the hand lets go.

import { dot } from "./vectors.js";

const KERNEL_GRID = 72;

// The parts of `vectors` that are at right angles to `basis` and to each other, at length 1.
function orthonormalRest(basis, vectors) {
  const found = [];
  for (let vector of vectors) {
    const length = Math.hypot(...vector);
    const others = [...basis, ...found];
    for (const other of [...others, ...others]) {
      const along = dot(other, vector);
      vector = vector.map((value, j) => value - along * other[j]);
    }
    const left = Math.hypot(...vector);
    if (left > 1e-9 * length) found.push(vector.map((value) => value / left));
  }
  return found;
}

// Where a polynomial changes sign in [−1, 1]², by marching squares: pairs of points parted by null.
function zeroSegments(exponents, coefficients) {
  const at = (i) => (2 * i) / KERNEL_GRID - 1;
  const side = [...Array(KERNEL_GRID + 1).keys()];
  const points = [];
  const values = side.map((i) => {
    const inY = [];
    exponents.forEach(([a, b], row) => (inY[b] = (inY[b] ?? 0) + coefficients[row] * at(i) ** a));
    return side.map((j) => inY.reduceRight((total, value) => total * at(j) + value));
  });
  for (let i = 0; i < KERNEL_GRID; i++)
    for (let j = 0; j < KERNEL_GRID; j++) {
      const below = values[i][j] < 0;
      if (
        below === values[i + 1][j] < 0 &&
        below === values[i][j + 1] < 0 &&
        below === values[i + 1][j + 1] < 0
      )
        continue;
      const cell = [
        [i, j],
        [i + 1, j],
        [i + 1, j + 1],
        [i, j + 1],
      ];
      let crossings = 0;
      cell.forEach(([a, b], corner) => {
        const [c, d] = cell[(corner + 1) % 4];
        const [from, to] = [values[a][b], values[c][d]];
        if (from < 0 === to < 0) return;
        const share = from / (from - to);
        points.push([at(a + share * (c - a)), at(b + share * (d - b))]);
        if (++crossings % 2 === 0) points.push(null);
      });
    }
  return points;
}

// Write a∘b for the third point of a cubic on the line through a and b. By the cubic's group law,
// every cubic through eight points passes through ((a∘b)∘(c∘d)) ∘ ((e∘f)∘(g∘h)).
function ninthPoint(cubic, points) {
  const third = (a, b) => {
    const [sum, difference] = [1, -1].map((sign) =>
      cubic(a.map((value, j) => value + sign * b[j])),
    );
    const point = a.map((value, j) => (sum + difference) * value - (sum - difference) * b[j]);
    return point.map((value) => value / Math.hypot(...point));
  };
  while (points.length > 1)
    points = points.flatMap((point, j) => (j % 2 ? [] : [third(point, points[j + 1])]));
  return points[0];
}

// For atoms [x, y] in a chart's viewport: the curves' columns, and the ghost where there is one.
export function kernelOf({ exponents, probes }, chart, atoms) {
  const ranges = [chart.x.range, chart.y.range];
  const degree = Math.max(...exponents.map(([i]) => i));
  const inward = (point) => [
    1,
    ...ranges.map(([low, high], j) => (2 * point[j] - low - high) / (high - low)),
  ];
  const outward = (point) =>
    ranges.map(([low, high], j) => (point[j] * (high - low) + low + high) / 2);
  const monomials = ([w, x, y]) =>
    exponents.map(([i, j]) => w ** (degree - i - j) * x ** i * y ** j);
  const points = atoms.map(inward);
  const polynomials = orthonormalRest(orthonormalRest([], points.map(monomials)), probes);
  const path = polynomials
    .flatMap((coefficients) => zeroSegments(exponents, coefficients))
    .map((point) => point && outward(point));
  const curves = {
    x: path.map((point) => point && point[0]),
    y: path.map((point) => point && point[1]),
  };
  if (degree !== 3 || points.length !== 8 || polynomials.length !== 2) return { curves };
  const [first, second] = polynomials.map(
    (coefficients) => (point) => dot(coefficients, monomials(point)),
  );
  const [w, ...rest] = ninthPoint(first, points);
  const sound = Math.abs(second([w, ...rest])) < 1e-6 && w;
  return { curves, ghost: sound ? outward(rest.map((value) => value / w)) : null };
}
