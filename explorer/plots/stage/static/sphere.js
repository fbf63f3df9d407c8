// The circle or sphere of objectives, coloured by the ray that each picks. A point of it is the direction in
// which an objective falls. plots/stage/spheres.py describes its data.

import { SIDE, layeredPicture } from "./handle.js";
import { channels } from "./images.js";
import { lineLayer, marksLayer, textLayer } from "./layers.js";
import { describeFigure, setMarkup } from "./pictures.js";
import { turned } from "./space.js";
import { applied, dot, identity, transposed, unitOf } from "./vectors.js";

const RADIUS = 160;

// The circle is drawn as a ring, from this share of its radius outward.
const RING = 0.68;

// Pixels across the painted sphere.
const RASTER = 440;

// How much of its colour a region has where its objectives pick many rays.
const PALE = 0.42;

// A region is named if it has this share, and faces the viewer by this much.
const NAMED_SHARE = 0.03;
const FACING = 0.3;

const SPHERE_LABEL = "The objective. Arrow keys move it.";

const percent = (share) =>
  share < 0.005
    ? "under 1%"
    : share > 0.995 && share < 1 - 1e-9
      ? "over 99%"
      : `${Math.round(100 * share)}%`;

// A direction's row and column in the grid of objectives, as real numbers. Cells have whole numbers.
function gridPlace({ size, cells }, x, y, z) {
  const rows = size === 2 ? 1 : Math.sqrt(cells.length / 2);
  const columns = cells.length / rows;
  const turns = Math.atan2(y, x) / (2 * Math.PI);
  const row = size === 2 ? 0 : (Math.acos(Math.max(-1, Math.min(1, z))) / Math.PI) * rows - 0.5;
  return { rows, columns, row, column: (turns + 1) * columns - 0.5 };
}

function cellAt({ rows, columns }, row, column) {
  return Math.max(0, Math.min(rows - 1, row)) * columns + ((column + columns) % columns);
}

// The region at a direction, by a vote of the four cells round it. `tally` is room for the count.
function regionAt(sphere, tally, x, y, z) {
  const place = gridPlace(sphere, x, y, z);
  const row = Math.floor(place.row);
  const column = Math.floor(place.column);
  let best = -1;
  tally.fill(0);
  for (let down = 0; down <= 1; down++)
    for (let right = 0; right <= 1; right++) {
      const cell = cellAt(place, row + down, column + right);
      const label = sphere.labels[sphere.cells[cell]];
      const nearness =
        (1 - Math.abs(place.row - row - down)) * (1 - Math.abs(place.column - column - right));
      tally[label] += nearness * sphere.votes[cell];
      if (best < 0 || tally[label] > tally[best]) best = label;
    }
  return best;
}

// `axes` holds the directions that are across, up and toward the viewer.
function sphereImage(sphere, axes) {
  const image = new ImageData(RASTER, RASTER);
  const labels = new Int16Array(RASTER * RASTER).fill(-1);
  const tally = new Float32Array(sphere.regions.length);
  const colours = sphere.regions.map(({ colour }) => channels(colour));
  const [across, up, toward = [0, 0]] = axes;
  for (let at = 0; at < labels.length; at++) {
    const x = (2 * (at % RASTER) + 1) / RASTER - 1;
    const y = 1 - (2 * Math.floor(at / RASTER) + 1) / RASTER;
    const radius = Math.sqrt(x * x + y * y);
    if (radius > 1 || (sphere.size === 2 && radius < RING)) continue;
    const z = Math.sqrt(1 - radius * radius);
    const part = (j) => x * across[j] + y * up[j] + z * toward[j];
    const label = (labels[at] = regionAt(sphere, tally, part(0), part(1), part(2)));
    const differs = (other) => other >= 0 && other !== label;
    const light =
      differs(labels[at - 1]) || differs(labels[at - RASTER])
        ? 0.3
        : sphere.size === 2
          ? 1
          : 0.72 + 0.33 * z;
    for (let j = 0; j < 3; j++) image.data[4 * at + j] = light * colours[label][j];
    image.data[4 * at + 3] =
      255 *
      (sphere.regions[label].isCorner || light === 0.3 ? 1 : PALE) *
      Math.min(1, (1 - radius) * RASTER);
  }
  const canvas = Object.assign(document.createElement("canvas"), { width: RASTER, height: RASTER });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

function axesOf(sphere, camera) {
  const onScreen = transposed(sphere.turn).map((column) =>
    sphere.size === 3 ? turned(camera, column) : column,
  );
  return transposed(onScreen);
}

function sharesMarkup({ shares }) {
  const row = ([rank, share, colour]) =>
    `<div><span>Rank ${rank}</span><i><i style="width:${100 * share}%;background:${colour}"></i></i><b data-readout="share_${rank}">${percent(share)}</b></div>`;
  return shares.map(row).join("");
}

// What a direction picks: the ray's rank and region, and its homogeneous point in the picture beside the sphere.
// Where that picture is the face itself, `normal` is that of the objective's supporting plane.
function pickedBy(sphere, direction) {
  const place = gridPlace(sphere, ...direction);
  const number = sphere.cells[cellAt(place, Math.round(place.row), Math.round(place.column))];
  const ray = sphere.rays[number];
  const { rank, colour, isCorner } = sphere.regions[sphere.labels[number]];
  const level = [-dot(direction, ray), ...direction];
  return {
    rank,
    colour,
    isCorner,
    point: sphere.toPicture && applied(sphere.toPicture, [1, ...ray]),
    normal: sphere.fromPicture && applied(transposed(sphere.fromPicture), level).slice(1),
  };
}

export function movableObjective(figure, { camera, served, send, redraw }) {
  let sphere = null;
  let axes = identity(3);
  // Where the hand has put the objective, until the server has taken its step.
  let moved = null;

  const picture = layeredPicture(figure.querySelector(".picture"), SPHERE_LABEL, {
    turned: () => camera.moved,
    start() {},
    move([x, y]) {
      const flat = [(x - SIDE / 2) / RADIUS, (SIDE / 2 - y) / RADIUS];
      const seen =
        sphere.size === 2 ? flat : [...flat, Math.sqrt(Math.max(0, 1 - dot(flat, flat)))];
      if (dot(seen, seen)) moved = unitOf(applied(transposed(axes), seen));
      redraw();
    },
    end: () => moved && served && send({ objective: moved, step: sphere.k }),
  });

  const pixelOf = (direction, radius) => {
    const [x, y] = applied(axes, direction);
    return [SIDE / 2 + radius * x, SIDE / 2 - radius * y];
  };
  const facing = (direction) => applied(axes, direction)[2] ?? 1;

  function layersOf(direction) {
    const radius = sphere.size === 2 ? (RADIUS * (1 + RING)) / 2 : RADIUS;
    const named = sphere.regions.filter(
      ({ isCorner, share, middle }) =>
        isCorner && share > NAMED_SHARE && facing(unitOf(middle)) > FACING,
    );
    const names = named.map(({ middle, name, share }) => {
      const [x, y] = pixelOf(unitOf(middle), radius);
      return { x, y, name: `${name} ${percent(share)}`.trim() };
    });
    const pixel = pixelOf(direction, sphere.size === 2 ? RADIUS : radius);
    const behind = facing(direction) < -1e-9;
    const arrow = lineLayer("arrow", [[SIDE / 2, SIDE / 2], pixel], {
      line_color: sphere.colour,
      line_width: 3,
      line_alpha: behind ? 0.5 : 1,
      line_dash: behind && "dashed",
    });
    const mark = { pixel, colour: sphere.colour, size: behind ? 12 : 19 };
    return {
      layers: [arrow, textLayer("shares", names, 15), marksLayer("objective", [mark])],
      pixel,
      behind,
    };
  }

  const blank = {
    x: { label: "", range: [0, SIDE], ticks: [] },
    y: { label: "", range: [SIDE, 0], ticks: [] },
  };
  return {
    forget() {
      if (!picture.held()) moved = null;
    },
    // The objective that is being dragged, or else that of the step if it is `taken`; with what it picks.
    picked(next, taken) {
      if (!next?.cells || next.k !== sphere?.k || next.size !== sphere.size) moved = null;
      const direction = next?.cells && (moved ?? (taken && next.objective));
      return direction ? { ...pickedBy(next, direction), live: Boolean(moved) } : null;
    },
    draw(next) {
      sphere = next;
      setMarkup(figure.querySelector(".note"), sphere.note ?? "");
      setMarkup(figure.querySelector(".shares"), sphere.cells ? sharesMarkup(sphere) : "");
      if (!sphere.cells) {
        const chart = { ...blank, title: sphere.title, caption: "", key: [], layers: [] };
        describeFigure(figure, chart);
        return picture.draw(chart, "", () => {}, null);
      }
      axes = axesOf(sphere, camera);
      const { layers, pixel, behind } = layersOf(moved ?? sphere.objective ?? axes[1]);
      const key = [
        [`where the objective falls${behind ? ", behind" : ""}: drag it`, sphere.colour, "●"],
      ];
      const chart = { ...blank, title: sphere.title, caption: sphere.caption, key, layers };
      const paint = (context) =>
        context.drawImage(
          sphereImage(sphere, axes),
          SIDE / 2 - RADIUS,
          SIDE / 2 - RADIUS,
          2 * RADIUS,
          2 * RADIUS,
        );
      describeFigure(figure, chart);
      sphere.look ??= JSON.stringify(sphere.regions);
      const drawn = picture.draw(
        chart,
        `${sphere.look} ${axes.flat().map((value) => value.toFixed(2))}`,
        paint,
        pixel,
      );
      const shares = sphere.shares.map(([rank, share, colour]) => [
        `rank ${rank}: ${percent(share)}`,
        colour,
        "■",
      ]);
      return {
        ...drawn,
        sphere,
        axes,
        panel: () => ({
          ...drawn.panel(),
          key: [...shares, ["the objective", sphere.colour, "●"]],
        }),
      };
    },
  };
}

// A section, flat or solid, with the ray that a dragged objective picks.
export function withPicked({ section, solid }, { point: [weight, ...rest], normal, rank }, colour) {
  const position = rest.map((value) => value / weight);
  if (solid) {
    const planes = normal ? [{ foot: position, normal: unitOf(normal), colour, beat: 0 }] : [];
    return {
      solid: {
        ...solid,
        planes,
        marks: [
          { position, name: `this ray, rank ${rank}`, colour, beat: 0, corner: -1 },
          ...solid.marks,
        ],
      },
    };
  }
  const [x, y] = unitOf(normal);
  const line = lineLayer(
    "support",
    [-0.75, 0.75].map((length) => [position[0] - y * length, position[1] + x * length]),
    { line_color: colour, line_width: 2, line_dash: "dashed" },
  );
  const others = section.layers.filter(({ name }) => name !== "support");
  return {
    section: {
      ...section,
      layers: [...others, line, marksLayer("picked", [{ pixel: position, colour, size: 20 }])],
    },
  };
}
