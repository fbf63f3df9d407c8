// A picture in layers: a canvas that is seldom painted, a chart over it, and a handle that can be dragged.
// Places are the chart's own pixels. The handle is a button, so that keys and fingers reach it too.

import { drawChart } from "./chart.js";
import { ON_PAPER, SvgContext } from "./recording.js";
import { minus, normOf, plus } from "./vectors.js";

export const SIDE = 360;

// Pixels that an arrow key moves the handle, and how far a snap may have pulled it from where keys left it.
const KEY_STEP = 8;
const KEY_SLACK = 18;

// Milliseconds without a key, after which the move counts as ended.
const KEY_REST = 300;

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

// `start()` begins a move, `move(pixel, deeper)` continues it, and `end()` ends it. A click elsewhere in
// the picture is a whole move, and calls `start(true)`. Shift with ↑ or ↓ makes `deeper` 1 or −1.
export function layeredPicture(box, label, { start, move, end, turned }) {
  box.classList.add("layered");
  box.innerHTML = `<canvas></canvas><div class="overlay"></div><button type="button" class="handle" aria-label="${label}"></button>`;
  const [canvas, overlay, handle] = box.children;
  let drawn = null;
  let painted = "";
  let place = null;
  let held = false;
  let keyed = null;
  let timer = 0;

  const finish = () => {
    clearTimeout(timer);
    if (!held) return;
    held = false;
    end();
  };
  const begin = () => {
    clearTimeout(timer);
    if (!held) start(false);
    held = true;
  };
  handle.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    event.stopPropagation();
    handle.setPointerCapture(event.pointerId);
    finish();
  });
  handle.addEventListener("pointermove", (event) => {
    if (!handle.hasPointerCapture(event.pointerId)) return;
    begin();
    move(drawn.place(event), 0);
  });
  for (const type of ["pointerup", "pointercancel"]) handle.addEventListener(type, finish);
  handle.addEventListener("keydown", (event) => {
    const arrow = ARROWS[event.key];
    if (!arrow || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    begin();
    if (!keyed || normOf(minus(keyed, place)) > KEY_SLACK) keyed = place;
    if (!event.shiftKey) keyed = plus(keyed, arrow, KEY_STEP);
    move(keyed, event.shiftKey ? -arrow[1] : 0);
    timer = setTimeout(finish, KEY_REST);
  });
  box.addEventListener("click", (event) => {
    if (event.target === handle || handle.hidden || turned()) return;
    start(true);
    move(drawn.place(event), 0);
    end();
  });

  return {
    held: () => held,
    // `paint(context, ink)` is called only when `key` has changed. Without a place, the handle hides.
    draw(chart, key, paint, handlePlace) {
      drawn = drawChart(overlay, chart, {});
      const { size, left } = drawn.viewport;
      const ink = getComputedStyle(box).color;
      if (painted !== `${key} ${size} ${ink}`) {
        const scale = 1.5 * devicePixelRatio;
        [canvas.width, canvas.height] = size.map((side) => Math.round(side * scale));
        const context = canvas.getContext("2d");
        context.setTransform(scale, 0, 0, scale, left * scale, 4 * scale);
        paint(context, ink);
        painted = `${key} ${size} ${ink}`;
      }
      place = handlePlace;
      handle.hidden = !place;
      if (place) {
        const pixel = `min(100cqw / ${size[0]}, 100cqh / ${size[1]})`;
        handle.style.left = `calc(50% + ${left + place[0] - size[0] / 2} * ${pixel})`;
        handle.style.top = `calc(50% + ${4 + place[1] - size[1] / 2} * ${pixel})`;
      }
      const overlaid = drawn.panel;
      const panel = () => {
        const recorded = new SvgContext();
        paint(recorded, ON_PAPER.ink);
        return {
          ...overlaid(),
          markup: `<g transform="translate(${left} 4)">${recorded.markup}</g>${overlaid().markup}`,
        };
      };
      return { ...drawn, panel };
    },
  };
}
