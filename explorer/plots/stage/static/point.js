// The point X in its spectrahedron: drawn with its face and its steps, and moved by pointer, finger or keys.
// It follows the hand at once. The server hears where it was let go, and splits that point.

import { bodyChart, bodyView, paintBody, placeOf } from "./body.js";
import { describePoint } from "./card.js";
import { escaped } from "./chart.js";
import { layeredPicture } from "./handle.js";
import { describeFigure, setMarkup } from "./pictures.js";
import { gripAt, placeFor } from "./snapping.js";
import { applied, minus, plus } from "./vectors.js";

// How far Shift with an arrow key moves X along the line of sight, in half-widths of the box.
const DEPTH_STEP = 0.08;

const LABEL = "The point X. Arrow keys move it. With Shift, they move it in depth.";

// What `bodyChart` shows of one point that has not been split.
function alone(body, place, name, known) {
  const point = [1, ...place];
  const lit = { ...known, point, name, colour: body.colours.face, faceName: `the face of ${name}` };
  return { start: place, startName: name, lit, iterate: lit, rays: [], chords: [] };
}

// The point that a step has reached at this beat and share of t, with what is known of its face.
function reached({ iterate, rays, next }, beat, share) {
  if (!rays || !next || beat < 2) return { ...iterate, owner: iterate.name };
  if (beat > 2 || share >= 1) return { ...next, owner: next.name };
  return {
    ...iterate,
    owner: iterate.name,
    name: `${iterate.name} − t ${rays.at(-1).name}`,
    point: plus(iterate.point, rays.at(-1).point, -share),
  };
}

// The same for a step. An objective that is being dragged shows its ray in place of the step's own.
function stepped(body, still, { beat, share }, objective) {
  const live = objective?.live;
  const here = reached(still, live ? 0 : beat, share);
  const taken = still.rays ?? [];
  const rays = live ? [...taken.slice(0, -1), { ...objective, name: "this ray" }] : taken;
  let left = still.start;
  const chords = taken
    .slice(0, -1)
    .map((ray) => ({ from: ray.point, to: (left = minus(left, ray.point)) }));
  if (live || (still.next && beat > 1)) chords.push({ from: rays.at(-1).point, to: here.point });
  const colour = here.owner === still.iterate.name ? body.colours.face : body.colours.next;
  const lit = {
    ...here,
    name: here.name === here.owner ? here.name : "",
    colour,
    faceName: `the face of ${here.owner}`,
  };
  return {
    start: placeOf(still.start) ?? body.start,
    startName: still.rays ? "X₁" : "X",
    lit,
    iterate: still.iterate,
    rays,
    chords,
    objective,
  };
}

// `figure` and `card` are the parts that it draws in. `grab` is called when a move begins.
export function movablePoint(figure, card, { camera, served, grab, send, redraw }) {
  let body = null;
  let view = null;
  // Where the hand has put X, until the server has a run for that point.
  let moved = null;
  let grip = {};
  let resting = null;

  const report = (place) => served && send({ place, body: body.id });
  const picture = layeredPicture(figure.querySelector(".picture"), LABEL, {
    turned: () => camera.moved,
    start(clicked) {
      grip = clicked ? { side: 1 } : gripAt(body, view, moved ?? resting);
      grab();
    },
    move(pixel, deeper) {
      if (deeper)
        grip = { side: 0, depth: gripAt(body, view, moved ?? resting).depth - deeper * DEPTH_STEP };
      moved = placeFor(body, view, pixel, grip) ?? moved;
      redraw();
    },
    end: () => moved && report(moved),
  });

  function drawCard(described) {
    setMarkup(card.querySelector(".heading"), described.heading);
    setMarkup(card.querySelector(".entries"), described.entries);
    setMarkup(card.querySelector(".facts"), described.facts);
  }

  function drawAxes() {
    const menus = figure.querySelectorAll("select");
    figure.querySelector("[data-tool=section-axes]").hidden = !body.isSection || !served;
    menus.forEach((menu, j) => {
      setMarkup(menu, body.whole.names.map((name) => `<option>${escaped(name)}</option>`).join(""));
      menu.selectedIndex = body.free[j] ?? -1;
    });
  }

  figure.addEventListener("change", (event) => {
    const axes = [...figure.querySelectorAll("select")].map((menu) => menu.selectedIndex);
    const changed = [...figure.querySelectorAll("select")].indexOf(event.target);
    // A variable that was on another axis changes places with this one's.
    send({
      bodyAxes: axes.map((j, at) =>
        at !== changed && j === axes[changed] ? body.free[changed] : j,
      ),
    });
    event.stopPropagation();
  });

  return {
    isMoved: () => Boolean(moved),
    forget() {
      if (!picture.held()) moved = null;
    },
    centre() {
      grab();
      moved = body.start.map(() => 0);
      report(null);
      redraw();
    },
    // Draws the `still` of a step at some `moment`. Returns what was drawn, and a sentence on a point that was moved.
    draw(next, still, moment, objective) {
      if (next.id !== body?.id) moved = null;
      body = next;
      const key = `${body.id} ${body.names.length === 3 ? [camera.yaw, camera.pitch] : ""}`;
      if (view?.key !== key) view = bodyView(body, camera);
      // The steps leave a section, so it shows only X.
      const own = body.isSection
        ? alone(body, body.start, still.rays ? "X₁" : "X", { rank: still.startRank })
        : stepped(body, still, moment, objective);
      const shown = moved ? alone(body, moved, "X", {}) : own;
      resting = own.start;
      const chart = bodyChart(body, view, shown);
      const drawn = picture.draw(
        chart,
        key,
        (context, ink) => paintBody(context, body, view, ink),
        chart.handle,
      );
      const inWhole = moved && [1, ...plus(body.whole.origin, applied(body.whole.axes, moved))];
      const here = reached(still, objective?.live ? 0 : moment.beat, moment.share);
      const described = describePoint(
        body.whole,
        moved ? { point: inWhole, name: "X", rank: chart.face.rank } : here,
      );
      describeFigure(figure, chart);
      drawCard(described);
      drawAxes();
      card.querySelector("[data-do=centre]").hidden =
        (moved ? chart.face.rank : still.startRank) >= body.whole.rank;
      const hint = served ? "" : " Step splits the point that was saved.";
      return { ...drawn, view, body, sentence: moved && described.sentence + hint };
    },
  };
}
