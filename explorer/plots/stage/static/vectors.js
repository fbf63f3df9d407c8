// Small vectors and matrices. A matrix is a list of rows.

export const dot = (a, b) => a.reduce((total, value, j) => total + value * b[j], 0);
export const scaled = (vector, factor) => vector.map((value) => value * factor);
export const plus = (a, b, factor = 1) => a.map((value, j) => value + factor * b[j]);
export const minus = (a, b) => plus(a, b, -1);
export const normOf = (vector) => Math.sqrt(dot(vector, vector));
export const unitOf = (vector) => scaled(vector, 1 / (normOf(vector) || 1));
export const applied = (matrix, vector) => matrix.map((row) => dot(row, vector));
export const transposed = (matrix) => (matrix[0] ?? []).map((_, j) => matrix.map((row) => row[j]));
export const identity = (size) =>
  Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => Number(i === j)));

export function crossProduct([a, b, c], [x, y, z]) {
  return [b * z - c * y, c * x - a * z, a * y - b * x];
}

// Σ weights[j] · matrices[j], for at least one matrix.
export function combined(matrices, weights) {
  const entry = (i, j) =>
    matrices.reduce((total, matrix, at) => total + weights[at] * matrix[i][j], 0);
  return matrices[0].map((row, i) => row.map((_, j) => entry(i, j)));
}

const JACOBI_SWEEPS = 30;

// Of a symmetric matrix, by Jacobi's rotations: its eigenvalues in ascending order, and a unit vector for each.
export function eigenOf(matrix) {
  const size = matrix.length;
  const work = matrix.map((row) => [...row]);
  const vectors = identity(size);
  for (let sweep = 0, rotated = true; rotated && sweep < JACOBI_SWEEPS; sweep++) {
    rotated = false;
    for (let p = 0; p < size; p++)
      for (let q = p + 1; q < size; q++) {
        if (Math.abs(work[p][q]) <= 1e-17 * (Math.abs(work[p][p]) + Math.abs(work[q][q]))) continue;
        rotateAway(work, vectors, p, q);
        rotated = true;
      }
  }
  const order = [...work.keys()].sort((a, b) => work[a][a] - work[b][b]);
  return { values: order.map((j) => work[j][j]), vectors: order.map((j) => vectors[j]) };
}

// Turns rows and columns p and q so that the entry between them vanishes.
function rotateAway(work, vectors, p, q) {
  const cotangent = (work[q][q] - work[p][p]) / (2 * work[p][q]);
  const tangent = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.hypot(cotangent, 1));
  const cos = 1 / Math.hypot(tangent, 1);
  const sin = tangent * cos;
  for (const rows of [work, vectors])
    for (let j = 0; j < work.length; j++) {
      const first = rows[p][j];
      rows[p][j] = cos * first - sin * rows[q][j];
      rows[q][j] = sin * first + cos * rows[q][j];
    }
  for (const row of work) {
    const first = row[p];
    row[p] = cos * first - sin * row[q];
    row[q] = sin * first + cos * row[q];
  }
  work[p][q] = work[q][p] = 0;
}

// The numbers of those points of the plane that are corners of their convex hull, in order round it.
export function hullOf(points) {
  const order = [...points.keys()].sort(
    (a, b) => points[a][0] - points[b][0] || points[a][1] - points[b][1],
  );
  const bend = (a, b, c) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  const half = (numbers) => {
    const kept = [];
    for (const j of numbers) {
      while (kept.length > 1 && bend(points[kept.at(-2)], points[kept.at(-1)], points[j]) <= 0)
        kept.pop();
      kept.push(j);
    }
    return kept.slice(0, -1);
  };
  return order.length < 2 ? order : [...half(order), ...half(order.reverse())];
}
