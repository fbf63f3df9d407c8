// Points in three dimensions, which can be turned. A chart with a z axis becomes a flat one.

// Across, up, and toward the viewer.
export function turned({ yaw, pitch }, [x, y, z]) {
  const across = x * Math.cos(yaw) - y * Math.sin(yaw);
  const along = x * Math.sin(yaw) + y * Math.cos(yaw);
  return [
    across,
    z * Math.cos(pitch) + along * Math.sin(pitch),
    z * Math.sin(pitch) - along * Math.cos(pitch),
  ];
}

// Pixels that a press may wander and still be a click.
const TURN_SLACK = 3;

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
    if (
      !last ||
      (!camera.moved &&
        Math.hypot(event.clientX - last.clientX, event.clientY - last.clientY) < TURN_SLACK)
    )
      return;
    camera.yaw += (event.clientX - last.clientX) / 100;
    camera.pitch = Math.max(
      -1.5,
      Math.min(1.5, camera.pitch + (event.clientY - last.clientY) / 100),
    );
    [last, camera.moved] = [event, true];
    redraw();
  });
  for (const type of ["pointerup", "pointercancel"])
    box.addEventListener(type, () => (last = null));
}

// Each name goes to the first place round its mark that is free. One with no room is left out.
// Marks are {x, y, name} in pixels, and so are the names that come back.
export function placedNames(marks, size, font, widthOf) {
  const boxes = marks.map(({ x, y }) => [x, y, font / 2, font / 2]);
  const around = [
    [0, -1],
    [0, 1],
    [1, 0],
    [-1, 0],
    [1, -1],
    [-1, -1],
    [1, 1],
    [-1, 1],
  ];
  return marks
    .filter((mark) => mark.name)
    .flatMap(({ x, y, name }) => {
      const [w, h] = [widthOf(name) / 2 + 2, font * 0.6];
      const free = [0.7, 1.5]
        .flatMap((gap) =>
          around.map(([i, j]) => [x + i * (w + font * gap), y + j * (h + font * gap), w, h]),
        )
        .find(
          ([u, v]) =>
            u > w &&
            u < size[0] - w &&
            v > h &&
            v < size[1] - h &&
            boxes.every(
              (box) => Math.abs(u - box[0]) >= w + box[2] || Math.abs(v - box[1]) >= h + box[3],
            ),
        );
      if (!free) return [];
      boxes.push(free);
      return [{ x: free[0], y: free[1], name }];
    });
}

// The side of the flat chart, whose coordinates are its pixels; and how many stand for half the box.
const SPACE_SIDE = 360;
export const HALF_BOX = 112;

export function flattened(chart, camera, beat) {
  const unit = (point) =>
    point.map((value, j) => {
      const [low, high] = chart["xyz"[j]].range;
      return (2 * value - low - high) / (high - low);
    });
  const pixel = (inBox) =>
    turned(camera, inBox)
      .slice(0, 2)
      .map((value, j) => SPACE_SIDE / 2 + (j ? -1 : 1) * HALF_BOX * value);
  const pointsOf = (data, end = "") =>
    (data[`z${end}`] ?? []).map((_, j) => unit([..."xyz"].map((axis) => data[axis + end][j])));
  const columns = (points, end = "") =>
    Object.fromEntries(
      [..."xy"].map((axis, j) => [axis + end, points.map((point) => pixel(point)[j])]),
    );
  const project = (data) =>
    data &&
    Object.assign(
      { ...data },
      ...["", "0", "1"]
        .filter((end) => data[`z${end}`])
        .map((end) => columns(pointsOf(data, end), end)),
    );
  const lines = (name, pairs, line_alpha) => ({
    name,
    kind: "segments",
    beats: [0, 3],
    style: { line_color: "ink", line_alpha },
    data: {
      ...columns(
        pairs.map((pair) => pair[0]),
        "0",
      ),
      ...columns(
        pairs.map((pair) => pair[1]),
        "1",
      ),
    },
  });
  const corners = [-1, 1].flatMap((x) => [-1, 1].flatMap((y) => [-1, 1].map((z) => [x, y, z])));
  const edges = corners.flatMap((from) =>
    [0, 1, 2].filter((j) => from[j] < 0).map((j) => [from, from.with(j, 1)]),
  );
  const present = chart.layers.filter(({ beats }) => beats[0] <= beat && beat <= beats[1]);
  const standing = present.filter((layer) => layer.pinned).flatMap((layer) => pointsOf(layer.data));
  const inBox = standing.filter((point) => point.every((value) => Math.abs(value) <= 1));
  const markAt = (point, name) => ({ x: pixel(point)[0], y: pixel(point)[1], name });
  const names = present
    .filter((layer) => layer.kind === "text")
    .map(({ data }) => markAt(pointsOf(data)[0], data.text[0]));
  const placed = placedNames(
    [...names, ...standing.map((point) => markAt(point))],
    [SPACE_SIDE, SPACE_SIDE],
    16,
    (name) => 8.6 * name.length,
  );
  // Each axis is named beside one of its edges: the nearest on the floor, and the leftmost upright.
  const least = (points, cost) => points.reduce((a, b) => (cost(b) < cost(a) ? b : a));
  const sides = (j) => [-1.2, 1.2].map((far) => [far, far, -1.05].with(j, 0));
  const beside = [0, 1].map((j) => least(sides(j), (point) => -pixel(point)[1]));
  beside.push(
    least(
      corners.map(([x, y]) => [1.1 * x, 1.1 * y, 0]),
      (point) => pixel(point)[0],
    ),
  );
  const axes = beside.map((point, j) => markAt(point, chart["xyz"[j]].label));
  const text = (name, marks, size) => ({
    name,
    kind: "text",
    beats: [0, 3],
    style: { text_font_size: `${size}px` },
    data: {
      x: marks.map((mark) => mark.x),
      y: marks.map((mark) => mark.y),
      text: marks.map((mark) => mark.name),
    },
  });
  const floor = columns([
    [-1, -1, -1],
    [1, -1, -1],
    [1, 1, -1],
    [-1, 1, -1],
  ]);
  return {
    ...chart,
    x: { label: "", range: [0, SPACE_SIDE], ticks: [] },
    y: { label: "", range: [SPACE_SIDE, 0], ticks: [] },
    layers: [
      {
        name: "floor",
        kind: "area",
        beats: [0, 3],
        style: { fill_color: "ink", fill_alpha: 0.05 },
        data: floor,
      },
      lines("box", edges, 0.15),
      lines(
        "stems",
        inBox.slice(0, 40).map((point) => [point, point.with(2, -1)]),
        0.25,
      ),
      text("axes", axes, 13),
      ...present
        .filter((layer) => layer.kind !== "text")
        .map((layer) => ({ ...layer, data: project(layer.data), start: project(layer.start) })),
      text("names", placed, 16),
    ],
  };
}
