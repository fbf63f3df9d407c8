// Dragging, adding and deleting atoms on the plane. An atom follows the hand at once. The server
// gets one change at a time, and the latest one as soon as it has answered.

const NEW_WEIGHT = 0.5;

export function editableAtoms(box, { picture, atoms, send, answered, redraw }) {
  let own = null, held = -1, chosen = -1, unsent = false, dragged = false;
  const under = (event) => picture()?.nearest(event, (layer) => layer.name === "planted", 18)?.index ?? -1;
  const inFrame = (event) => {
    const { chart, place } = picture();
    return place(event).map((value, j) => {
      const [low, high] = chart["xy"[j]].range, margin = (high - low) / 60;
      return Math.max(low + margin, Math.min(high - margin, value));
    });
  };
  const flush = () => {
    if (!answered()) return;
    if (unsent) send({ atoms: own });
    else if (held < 0) own = null;
    unsent = false;
  };
  const change = (edit) => {
    own ??= atoms().map((row) => [...row]);
    edit(own);
    unsent = true;
    flush();
    redraw();
  };
  // Only a touch that starts on an atom keeps the page from scrolling.
  box.addEventListener("touchstart", (event) => atoms() && under(event.touches[0]) >= 0 && event.preventDefault(), { passive: false });
  box.addEventListener("pointerdown", (event) => {
    dragged = false;
    if (!atoms() || event.button || (held = under(event)) < 0) return;
    [chosen, dragged] = [held, true];
    box.setPointerCapture(event.pointerId);
    redraw();
  });
  box.addEventListener("pointermove", (event) => {
    box.style.cursor = !atoms() ? "" : held >= 0 ? "grabbing" : under(event) >= 0 ? "grab" : "copy";
    if (held >= 0) change((rows) => rows[held].splice(0, 2, ...inFrame(event)));
  });
  for (const type of ["pointerup", "pointercancel"])
    box.addEventListener(type, () => {
      held = -1;
      flush();
    });
  box.addEventListener("click", (event) => {
    if (!atoms() || dragged || !picture()) return;
    const place = inFrame(event), exact = picture().place(event);
    if (place.every((value, j) => value === exact[j])) change((rows) => (chosen = rows.push([...place, NEW_WEIGHT]) - 1));
  });
  return {
    flush,
    add: () => change((rows) => rows.push([Math.cos(2.4 * rows.length) * 0.7, Math.sin(2.4 * rows.length) * 0.55, NEW_WEIGHT])),
    remove: () => change((rows) => (rows.splice(chosen < rows.length ? chosen : -1, 1), (chosen = -1))),
    // The chart with the atoms where the hand has put them, and the chosen one marked.
    over(chart) {
      const rows = own ?? atoms();
      if (!rows) return chart;
      const data = { x: rows.map((row) => row[0]), y: rows.map((row) => row[1]), width: rows.map((_, j) => (j === chosen ? 4 : 2)) };
      const moved = (layer) => ({ ...layer, data, style: { ...layer.style, line_width: "@width" } });
      return { ...chart, layers: chart.layers.map((layer) => (layer.name === "planted" ? moved(layer) : layer)) };
    },
  };
}
