// The stage's second picture: a step in the atoms' basis, and the ranks along the whole run.

import { drawChart } from "./chart.js";
import { describeFigure } from "./pictures.js";

// The parts that make up each of the two pictures.
export const PARTS_OF = {
  plane: ["plane", "section", "ghost", "body", "point", "sphere"],
  basis: ["cells", "ray", "angles", "ranks"],
};

const WIDE = [520, 170];

// The chart of ranks, with a band behind step k.
function withCursor(chart, k) {
  const [low, high] = chart.y.range;
  const data = { x0: [k - 0.5], x1: [k + 0.5], y0: [low], y1: [high] };
  const cursor = {
    name: "cursor",
    kind: "bars",
    beats: [0, 3],
    data,
    style: { fill_color: "ink", fill_alpha: 0.12 },
  };
  return { ...chart, layers: [cursor, ...chart.layers] };
}

// The chart for each part. Where there is no basis, the ranks take the place of its cells.
export function basisCharts(film, still, k) {
  if (!still?.ray) return {};
  const ranks = film.ranks && withCursor(film.ranks, k);
  if (!still.cells) return { cells: ranks, ray: still.ray };
  return { cells: still.cells, ray: still.ray, angles: still.angles, ranks };
}

// Draws those of the charts whose parts are shown, and returns what was drawn.
export function drawBasis(part, charts, share) {
  const drawn = {};
  for (const [name, chart] of Object.entries(charts)) {
    const figure = part(name);
    if (!chart || figure.hidden) continue;
    describeFigure(figure, chart);
    const area = name === "angles" || name === "ranks" ? WIDE : undefined;
    drawn[name] = drawChart(figure.querySelector(".picture"), chart, { share, area });
  }
  return drawn;
}
