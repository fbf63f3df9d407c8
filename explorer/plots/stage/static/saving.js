// Pictures as an SVG file that stands by itself, with their titles, keys and captions.
// A panel is {title, key, caption, markup, size}, where `markup` is SVG of that size.

import { escaped, panelOf } from "./chart.js";
import { ON_PAPER, textWidth } from "./recording.js";

// The viewport of a saved chart: one that is not square, one that is, and one among several.
export const SAVED_CHART = [520, 300];
const SAVED_SQUARE = [360, 360];
const SAVED_SMALL = [220, 130];
const SAVED_TILE = [110, 110];

const MARGIN = 14;
const LINE_HEIGHT = 18;
const GRID_COLUMNS = 4;
const FAMILY = "DejaVu Sans, Verdana, sans-serif";

const SAVED_STYLE = `.axes text, .caption { font-size: 13px; fill: ${ON_PAPER.muted}; }
.viewport { fill: none; stroke: ${ON_PAPER.line}; }
.name { text-anchor: middle; stroke: ${ON_PAPER.paper}; stroke-width: 3px; stroke-opacity: 0.8; paint-order: stroke; }`;

// Pieces {text, markup} in lines of at most this width. Returns the lines as SVG, and their height.
function flowed(pieces, width, { size, bold = false, gap, kind = "" }) {
  let [x, lines, markup] = [0, Number(pieces.length > 0), ""];
  for (const piece of pieces) {
    const length = textWidth(piece.text, `${bold ? "bold " : ""}${size}px ${FAMILY}`);
    if (x && x + length > width) [x, lines] = [0, lines + 1];
    const place = `x="${x.toFixed(1)}" y="${(lines - 0.5) * LINE_HEIGHT}"`;
    markup += `<text class="${kind}" ${place} font-size="${size}"${bold ? ' font-weight="bold"' : ""}>${piece.markup ?? escaped(piece.text)}</text>`;
    x += length + gap;
  }
  return { markup, height: lines * LINE_HEIGHT };
}

// A text as the longest lines that fit.
function paragraph(text, width, look) {
  const lines = [];
  const font = `${look.bold ? "bold " : ""}${look.size}px ${FAMILY}`;
  for (const word of text.split(" ").filter(Boolean))
    if (lines.length && textWidth(`${lines.at(-1)} ${word}`, font) <= width)
      lines.push(`${lines.pop()} ${word}`);
    else lines.push(word);
  return flowed(
    lines.map((line) => ({ text: line })),
    width,
    { ...look, gap: width },
  );
}

function stacked(blocks) {
  let height = 0;
  const placed = blocks.map((block) => {
    const top = height;
    height += block.height && block.height + 4;
    return `<g transform="translate(0 ${top})">${block.markup}</g>`;
  });
  return { markup: placed.join(""), height };
}

// A file cannot be dragged or clicked, so it leaves out the words that say so.
const withoutHints = (text) =>
  text.replace(/(^| )(Drag|Click) [^.]*\./g, "").replace(/: drag \w+$/, "");

function framed({ title, key = [], caption, markup, size }) {
  const [width, height] = size;
  const entries = key.map(([hinted, colour, symbol]) => {
    const label = withoutHints(hinted);
    return {
      text: `${symbol} ${label}`,
      markup: `<tspan fill="${colour}">${symbol}</tspan> ${escaped(label)}`,
    };
  });
  const blocks = [
    paragraph(title, width, { size: 14, bold: true }),
    flowed(entries, width, { size: 12, gap: 14 }),
    { markup, height },
    paragraph(withoutHints(caption), width, { size: 13, kind: "caption" }),
  ];
  return { ...stacked(blocks), width };
}

function inGrid(panels) {
  const cells = panels.map(framed);
  const [width, height] = ["width", "height"].map(
    (side) => Math.max(...cells.map((cell) => cell[side])) + MARGIN,
  );
  const place = (j) => `${(j % GRID_COLUMNS) * width} ${Math.floor(j / GRID_COLUMNS) * height}`;
  return {
    markup: cells
      .map((cell, j) => `<g transform="translate(${place(j)})">${cell.markup}</g>`)
      .join(""),
    size: [
      Math.min(cells.length, GRID_COLUMNS) * width,
      Math.ceil(cells.length / GRID_COLUMNS) * height,
    ],
  };
}

// Downloads one panel, or several in a grid under the `words`: a title, a caption and perhaps a key.
export function saveSvg(panels, words = null) {
  const whole = words ? { ...words, ...inGrid(panels) } : panels[0];
  const { markup, width, height } = framed(whole);
  // Not every program knows the style that centres a text on its line.
  const centred = markup.replaceAll("<text ", '<text dy="0.35em" ');
  const size = [width + 2 * MARGIN, height + 2 * MARGIN];
  const svg =
    `<svg xmlns="http://www.w3.org/2000/svg" width="${size[0]}" height="${size[1]}" viewBox="0 0 ${size.join(" ")}" ` +
    `font-family="${FAMILY}" color="${ON_PAPER.ink}" fill="${ON_PAPER.ink}"><title>${escaped(whole.title)}</title><style>${SAVED_STYLE}</style>` +
    `<rect width="100%" height="100%" fill="${ON_PAPER.paper}"/><g transform="translate(${MARGIN} ${MARGIN})">${centred}</g></svg>`;
  const name = whole.title
    .normalize("NFKD")
    .toLowerCase()
    .replaceAll("'", "")
    .match(/[a-z0-9]+/g)
    .join("-");
  const link = Object.assign(document.createElement("a"), {
    download: `${name}.svg`,
    href: URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" })),
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// Charts that the server has sent: one by itself, or several small ones that share a key.
export function saveCharts({ charts, title, caption }) {
  if (charts.length === 1) {
    const square = charts[0].square || charts[0].layers[0]?.kind === "image";
    return saveSvg([panelOf(charts[0], { area: square ? SAVED_SQUARE : SAVED_CHART })]);
  }
  const panels = charts.map((chart) => panelOf({ ...chart, key: [] }, { area: SAVED_SMALL }));
  const shared = charts[0].key.filter(([label]) =>
    charts.every(({ key }) => key.some(([other]) => other === label)),
  );
  saveSvg(panels, { title, caption, key: shared });
}

// X and the tiles that a still shows of its sum.
export function saveSum(whole, { tiles, rest }) {
  const charts = [{ ...whole, title: "X" }, ...tiles, ...(rest ? [rest] : [])];
  const earlier = tiles[0]?.k > 1 ? ` The first ${tiles[0].k - 1} rays are left out.` : "";
  const caption = `Each matrix has its own scale, and the percentages are shares of the trace.${earlier}`;
  saveSvg(
    charts.map((chart) => panelOf(chart, { area: SAVED_TILE })),
    { title: "X as a sum of extreme rays", caption },
  );
}
