// Dragging, adding and deleting atoms on the plane. An atom follows the hand at once. The server
// gets one change at a time, and the latest one as soon as it has answered.

import { kernelOf } from "./kernel.js";

// The chart with all that stands at each `from` moved to its `to`: marks, and their names.
function carried(chart, moves) {
  const near = (chart.x.range[1] - chart.x.range[0]) / 1e4;
  const carry = (layer) => {
    const { x, y, x0 = x, y0 = y } = layer.data;
    const shifts = x0.map((_, j) =>
      moves.find(({ from }) => Math.hypot(from[0] - x0[j], from[1] - y0[j]) < near),
    );
    const shifted = (values, axis) =>
      values.map((value, j) =>
        shifts[j] ? value + shifts[j].to[axis] - shifts[j].from[axis] : value,
      );
    return {
      ...layer,
      data: {
        ...layer.data,
        x: shifted(x, 0),
        y: shifted(y, 1),
        x0: shifted(x0, 0),
        y0: shifted(y0, 1),
      },
    };
  };
  return {
    ...chart,
    layers: chart.layers.map((layer) =>
      ["points", "text"].includes(layer.kind) ? carry(layer) : layer,
    ),
  };
}

// The chart of X with its atoms at `rows`, and their curves and ghost to match.
function following(chart, rows, kernel) {
  const [before, ghost] = ["planted", "ghost"].map(
    (name) => chart.layers.find((layer) => layer.name === name)?.data,
  );
  if (before.x.length !== rows.length) return chart;
  const moves = rows.map((row, j) => ({ from: [before.x[j], before.y[j]], to: row }));
  const found = kernel ? kernelOf(kernel, chart, rows) : {};
  if (found.ghost && ghost?.x.length)
    moves.push({ from: [ghost.x[0], ghost.y[0]], to: found.ghost });
  // The sum of the kernel's squares is the server's to draw, and would be of the old atoms.
  const layers = carried(chart, moves).layers.filter((layer) => layer.name !== "squares");
  return {
    ...chart,
    layers: layers.map((layer) =>
      found.curves && layer.name === "curves" ? { ...layer, data: found.curves } : layer,
    ),
  };
}

const NEW_WEIGHT = 0.5;

export function editableAtoms(box, { picture, atoms, panned, send, answered, redraw }) {
  let own = null;
  let held = -1;
  let chosen = -1;
  let unsent = false;
  let dragged = false;
  // Counts drags and clicks. The server undoes all the changes of one together.
  let gesture = 0;
  const under = (event) =>
    picture()?.nearest(event, (layer) => layer.name === "planted", 18)?.index ?? -1;
  const inViewport = (event) => {
    const { chart, place } = picture();
    return place(event).map((value, j) => {
      const [low, high] = chart["xy"[j]].range;
      const margin = (high - low) / 60;
      return Math.max(low + margin, Math.min(high - margin, value));
    });
  };
  const flush = () => {
    if (!answered()) return;
    if (unsent) send({ atoms: own, gesture });
    else if (held < 0) own = null;
    unsent = false;
  };
  const change = (edit) => {
    if (held < 0) gesture++;
    own ??= atoms().map((row) => [...row]);
    edit(own);
    unsent = true;
    flush();
    redraw();
  };
  // Only a touch that starts on an atom keeps the page from scrolling.
  box.addEventListener(
    "touchstart",
    (event) => atoms() && under(event.touches[0]) >= 0 && event.preventDefault(),
    { passive: false },
  );
  box.addEventListener("pointerdown", (event) => {
    dragged = false;
    if (!atoms() || event.button || (held = under(event)) < 0) return;
    [chosen, dragged, gesture] = [held, true, gesture + 1];
    box.setPointerCapture(event.pointerId);
    redraw();
  });
  box.addEventListener("pointermove", (event) => {
    box.style.cursor = !atoms() ? "" : held >= 0 ? "grabbing" : under(event) >= 0 ? "grab" : "copy";
    if (held >= 0) change((rows) => rows[held].splice(0, 2, ...inViewport(event)));
  });
  for (const type of ["pointerup", "pointercancel"])
    box.addEventListener(type, () => {
      held = -1;
      flush();
    });
  box.addEventListener("click", (event) => {
    if (!atoms() || dragged || panned() || !picture()) return;
    const place = inViewport(event);
    const exact = picture().place(event);
    if (place.every((value, j) => value === exact[j]))
      change((rows) => (chosen = rows.push([...place, NEW_WEIGHT]) - 1));
  });
  return {
    flush,
    held: () => held >= 0,
    add: () =>
      change((rows) => {
        const turn = 2.4 * rows.length;
        const offsets = [0.27 * Math.cos(turn), 0.21 * Math.sin(turn)];
        const within = ([low, high], j) => (low + high) / 2 + offsets[j] * (high - low);
        rows.push([...[picture().chart.x.range, picture().chart.y.range].map(within), NEW_WEIGHT]);
      }),
    remove: () =>
      change((rows) => {
        rows.splice(chosen < rows.length ? chosen : -1, 1);
        chosen = -1;
      }),
    // The chart with the atoms where the hand has put them, and the chosen one marked. A `kernel` is
    // given where the chart is of X itself.
    over(chart, kernel) {
      const rows = own ?? atoms();
      if (!rows) return chart;
      if (own) chart = following(chart, own, kernel);
      const data = {
        x: rows.map((row) => row[0]),
        y: rows.map((row) => row[1]),
        width: rows.map((_, j) => (j === chosen ? 4 : 2)),
      };
      const moved = (layer) => ({
        ...layer,
        data,
        style: { ...layer.style, line_width: "@width" },
      });
      const key = chart.key.map(([label, ...look]) => [
        label.replace("atoms of X", "atoms of X: drag one"),
        ...look,
      ]);
      return {
        ...chart,
        key,
        layers: chart.layers.map((layer) => (layer.name === "planted" ? moved(layer) : layer)),
      };
    },
  };
}
