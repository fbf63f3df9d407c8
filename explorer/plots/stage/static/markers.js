// The shapes of points, under Bokeh's names.

// Outlines at radius 1, with y downward.
const OUTLINES = {
  diamond: [
    [0, -1],
    [0.7, 0],
    [0, 1],
    [-0.7, 0],
  ],
  inverted_triangle: [
    [-1, -0.58],
    [1, -0.58],
    [0, 1.15],
  ],
  plus: [
    [3, 8],
    [3, 3],
    [8, 3],
    [8, -3],
    [3, -3],
    [3, -8],
    [-3, -8],
    [-3, -3],
    [-8, -3],
    [-8, 3],
    [-3, 3],
    [-3, 8],
  ].map(([x, y]) => [x / 8, y / 8]),
  x: [
    [-0.8, -0.8],
    [0.8, 0.8],
    [0, 0],
    [0.8, -0.8],
    [-0.8, 0.8],
    [0, 0],
  ],
  arrow: [
    [0, 0],
    [-2, 0.8],
    [-1.5, 0],
    [-2, -0.8],
  ],
};

export function markerSvg(shape, x, y, size, paint, angle = 0) {
  if (size <= 0) return "";
  if (!OUTLINES[shape]) return `<circle cx="${x}" cy="${y}" r="${size / 2}" ${paint}/>`;
  const corners = OUTLINES[shape].map((corner) =>
    corner.map((value) => ((value * size) / 2).toFixed(1)),
  );
  return `<polygon data-marker="${shape}" points="${corners.join(" ")}" transform="translate(${x} ${y}) rotate(${angle})" ${paint}/>`;
}

// For a pixel outside the viewport: where the line to it from the middle leaves, and its angle.
export function exitOf({ left, width, height }, x, y) {
  const middle = [left + width / 2, 4 + height / 2];
  const [dx, dy] = [x - middle[0], y - middle[1]];
  const beyond = Math.max(Math.abs(dx) / (width / 2), Math.abs(dy) / (height / 2));
  return beyond > 1
    ? {
        x: middle[0] + dx / beyond,
        y: middle[1] + dy / beyond,
        angle: (Math.atan2(dy, dx) * 180) / Math.PI,
      }
    : null;
}
