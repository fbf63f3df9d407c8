// Zooming and panning the atoms' plane. The picture follows at once, and once the hand rests the server
// draws the curves and the shadow again for the new viewport.

// Milliseconds that the hand must rest; and that the page must have been still for the wheel to zoom.
const ZOOM_REST = 160;
const PAGE_REST = 400;

// Pixels that a press may wander and still be a click.
const CLICK_SLACK = 5;

// How far the viewport may shrink and grow, against the one that fits the matrix.
const ZOOM_LIMITS = [1 / 50, 1e4];

const spanOf = ([low, high]) => high - low;

// The chart in another viewport. A name keeps its distance from its mark, in pixels.
function reframed(chart, ranges) {
  const kept = (layer, axis, j) =>
    layer.data[axis].map((value, i) => {
      const mark = layer.data[`${axis}0`][i];
      return mark + ((value - mark) * spanOf(ranges[j])) / spanOf(chart[axis].range);
    });
  const named = (layer) =>
    layer.kind === "text"
      ? { ...layer, data: { ...layer.data, x: kept(layer, "x", 0), y: kept(layer, "y", 1) } }
      : layer;
  return {
    ...chart,
    x: { ...chart.x, range: ranges[0] },
    y: { ...chart.y, range: ranges[1] },
    layers: chart.layers.map(named),
  };
}

// `picture` gives what is drawn, or null while it cannot be zoomed. `busy` tells of an atom being held.
export function zoomable(box, { picture, busy, send, redraw }) {
  const pointers = new Map();
  let ranges = null;
  let timer = 0;
  let scrolled = -Infinity;
  let wandered = 0;
  let first = 0;
  const current = () => ranges ?? [picture().chart.x.range, picture().chart.y.range];
  const take = (next) => {
    first ||= spanOf(current()[0]);
    const size = spanOf(next[0]) / first;
    if (size < ZOOM_LIMITS[0] || size > ZOOM_LIMITS[1]) return;
    ranges = next;
    clearTimeout(timer);
    timer = setTimeout(() => {
      timer = 0;
      send({
        window: [
          ranges.map(([low, high]) => (low + high) / 2),
          ranges.map((range) => spanOf(range) / 2),
        ],
      });
    }, ZOOM_REST);
    redraw();
  };
  // Scales the viewport, and puts the point that was at `from` where `to` is.
  const move = (factor, from, to = from) =>
    take(current().map((range, j) => range.map((end) => from[j] + (end - to[j]) * factor)));
  const noteScroll = () => (scrolled = performance.now());
  addEventListener("scroll", noteScroll, true);
  box.addEventListener(
    "wheel",
    (event) => {
      if (!picture() || performance.now() - scrolled < PAGE_REST) return;
      event.preventDefault();
      move(
        Math.exp(
          Math.max(
            -0.3,
            Math.min(0.3, event.deltaY * (event.ctrlKey || event.deltaMode ? 0.02 : 0.002)),
          ),
        ),
        picture().place(event),
      );
    },
    { passive: false },
  );
  box.addEventListener(
    "touchstart",
    (event) => picture() && event.touches.length > 1 && event.preventDefault(),
    { passive: false },
  );
  box.addEventListener("pointerdown", (event) => {
    if (!pointers.size) wandered = 0;
    if (!picture() || busy() || event.button) return;
    pointers.set(event.pointerId, event);
    box.setPointerCapture(event.pointerId);
  });
  box.addEventListener("pointermove", (event) => {
    const last = pointers.get(event.pointerId);
    const other = [...pointers.values()].find((each) => each !== last);
    if (!last || !picture()) return;
    const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
    if (!other && wandered <= CLICK_SLACK && (wandered = apart(event, last)) <= CLICK_SLACK) return;
    wandered = Infinity;
    pointers.set(event.pointerId, event);
    if (other) move(apart(last, other) / (apart(event, other) || 1), picture().place(other));
    else move(1, picture().place(last), picture().place(event));
  });
  for (const type of ["pointerup", "pointercancel"])
    box.addEventListener(type, (event) => pointers.delete(event.pointerId));
  return {
    panned: () => wandered > CLICK_SLACK,
    by: (factor) =>
      picture() &&
      move(
        factor,
        current().map(([low, high]) => (low + high) / 2),
      ),
    fit() {
      clearTimeout(timer);
      [ranges, timer, first] = [null, 0, 0];
      send({ window: null });
      redraw();
    },
    // The server has drawn the viewport that was asked for, so its own is the truth again.
    settle() {
      if (!timer && !pointers.size) ranges = null;
    },
    over: (chart) => (ranges ? reframed(chart, ranges) : chart),
    remove: () => removeEventListener("scroll", noteScroll, true),
  };
}
