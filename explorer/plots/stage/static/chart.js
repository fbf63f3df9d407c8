// A chart from wire.py as SVG. The drawing has a fixed size, so that type grows with the picture.

import { SCALE_WIDTH, enlargedUrl, imageUrl, scaleSvg } from "./images.js";
import { exitOf, markerSvg } from "./markers.js";

export const escaped = (text) =>
  String(text).replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

// How much of its way a point has gone at a share of t_k.
export const progress = (share, pace) =>
  share < 1 ? (pace * share) / (1 - share + pace * share) : 1;

export function ticksOf({ ticks, range, log, integer }) {
  if (ticks) return ticks;
  const [low, high] = log ? range.map(Math.log10) : range;
  const rough = (high - low) / 6;
  const power = 10 ** Math.floor(Math.log10(rough));
  const gap = Math.max(
    power * [1, 2, 5, 10].find((m) => m * power >= rough),
    log || integer ? 1 : 0,
  );
  const found = [];
  for (let j = Math.ceil(low / gap); j * gap <= high && found.length < 12; j++) {
    const value = Number((j * gap).toPrecision(12));
    found.push(log ? [10 ** value, `1e${value}`] : [value, String(value)]);
  }
  return found;
}

// The place of the viewport in the drawing, and the maps from data to pixels and back.
function geometry(chart, [width, height]) {
  const ticks = { x: ticksOf(chart.x), y: ticksOf(chart.y) };
  const longest = (axis) => Math.max(0, ...ticks[axis].map(([, text]) => text.length));
  const left = 4 + (ticks.y.length ? 7 * longest("y") + 5 : 0) + (chart.y.label ? 19 : 0);
  const upright = chart.x.upright && longest("x") > 1;
  const under = ticks.x.length ? (upright ? 7 * longest("x") + 6 : 17) : 0;
  const scale = ({ range, log }, from, length) => {
    const map = log ? Math.log10 : (value) => value;
    const [low, high] = range.map(map);
    const forward = (value) => from + (length * (map(value) - low)) / (high - low);
    return Object.assign(forward, {
      back: (pixel) => low + ((pixel - from) / length) * (high - low),
    });
  };
  return {
    ticks,
    upright,
    left,
    width,
    height,
    size: [
      left + width + 4 + (chart.layers.some((layer) => layer.kind === "image") ? SCALE_WIDTH : 0),
      height + 8 + under + (chart.x.label ? 17 : 0),
    ],
    scales: JSON.stringify([left, width, height, chart.x.range, chart.y.range]),
    x: scale(chart.x, left, width),
    y: scale(chart.y, 4 + height, -height),
  };
}

function columnsAt(layer, share) {
  const gone = progress(share, layer.pace ?? 1);
  const columns = { ...layer.data };
  for (const [name, from] of Object.entries(layer.start ?? {}))
    columns[name] = from.map((value, j) => value + gone * (layer.data[name][j] - value));
  return columns;
}

function layerSvg(layer, viewport, share, forFile) {
  if (layer.kind === "image") {
    const place = `x="${viewport.left}" y="4" width="${viewport.width}" height="${viewport.height}"`;
    return `<g data-layer="${layer.name}"><image href="${forFile ? enlargedUrl(layer, share) : imageUrl(layer, share)}" preserveAspectRatio="none" ${place}/></g>`;
  }
  const data = columnsAt(layer, share);
  const style = layer.style;
  // Browsers lose lines whose ends are millions of pixels away.
  const [x, y] = [viewport.x, viewport.y].map(
    (map) => (value) => +Math.max(-1e6, Math.min(1e6, map(value))).toFixed(1),
  );
  const get = (name, j, otherwise) => {
    const value = style[name] ?? otherwise;
    return value === "ink" ? "currentColor" : value[0] === "@" ? data[value.slice(1)][j] : value;
  };
  const paint = (j) =>
    `fill="${get("fill_color", j, "none")}" fill-opacity="${get("fill_alpha", j, 1)}" ` +
    `stroke="${get("line_color", j, "none")}" stroke-opacity="${get("line_alpha", j, 1)}" ` +
    `stroke-width="${get("line_width", j, 1)}"${style.line_dash === "dashed" ? ' stroke-dasharray="7 5"' : ""}` +
    (style.line_cap ? ` stroke-linecap="${style.line_cap}"` : "");
  const point = (j) => {
    const exit = layer.pinned && exitOf(viewport, viewport.x(data.x[j]), viewport.y(data.y[j]));
    const size = get("size", j, 8);
    if (exit)
      return markerSvg(
        "arrow",
        exit.x,
        exit.y,
        Math.min(size, 16),
        `fill="${get("fill_color", j)}"`,
        exit.angle,
      );
    return markerSvg(get("marker", j, "circle"), x(data.x[j]), y(data.y[j]), size, paint(j));
  };
  const each = (draw) => (data.x ?? data.x0).map((_, j) => draw(j)).join("");
  const path = () => {
    const move = (j) =>
      data.x[j] === null
        ? ""
        : `${j && data.x[j - 1] !== null ? "L" : "M"}${x(data.x[j])} ${y(data.y[j])}`;
    return `<path d="${each(move)}" ${paint(0)} stroke-linejoin="round" fill-rule="evenodd"/>`;
  };
  const drawers = {
    line: path,
    area: path,
    points: () => (style.fill_alpha === 0 && style.line_alpha === 0 ? "" : each(point)),
    segments: () =>
      each(
        (j) =>
          `<path d="M${x(data.x0[j])} ${y(data.y0[j])}L${x(data.x1[j])} ${y(data.y1[j])}" ${paint(j)}/>`,
      ),
    bars: () =>
      each((j) => {
        const [left, top] = [x(data.x0[j]), y(data.y1[j])];
        return `<rect x="${left}" y="${top}" width="${x(data.x1[j]) - left}" height="${y(data.y0[j]) - top}" ${paint(j)}/>`;
      }),
    text: () =>
      each(
        (j) =>
          `<text class="${style.text_align ? "note" : "name"}" x="${x(data.x[j]) + (style.x_offset ?? 0)}" y="${y(data.y[j]) + (style.text_baseline === "top" ? 9 : 0)}" font-size="${style.text_font_size}">${escaped(data.text[j])}</text>`,
      ),
  };
  return `<g data-layer="${layer.name}">${drawers[layer.kind]()}</g>`;
}

function axesSvg(chart, viewport) {
  const { left, width, height, size, ticks, upright } = viewport;
  const bottom = height + 4;
  const text = (content, x, y, anchor, turned) =>
    `<text text-anchor="${anchor}" transform="translate(${x} ${y})${turned ? " rotate(-90)" : ""}">${escaped(content)}</text>`;
  return [
    ticks.x.length
      ? `<rect class="viewport" x="${left}" y="4" width="${width}" height="${height}"/>`
      : "",
    ...ticks.x.map(([at, name]) =>
      text(name, viewport.x(at), bottom + (upright ? 4 : 10), upright ? "end" : "middle", upright),
    ),
    ...ticks.y.map(([at, name]) => text(name, left - 4, Math.max(viewport.y(at), 7), "end")),
    text(chart.x.label, left + width / 2, size[1] - 9, "middle"),
    text(chart.y.label, 8, 4 + height / 2, "middle", chart.y.label.length > 2),
  ].join("");
}

const layersAt = (chart, beat) =>
  chart.layers.filter(({ beats }) => beats[0] <= beat && beat <= beats[1]);

// The markup of the layers that do not move with t, and the scales that it was made for.
const resting = new WeakMap();

function keptLayerSvg(layer, viewport, share) {
  if (layer.start || layer.kind === "image") return layerSvg(layer, viewport, share, false);
  if (resting.get(layer)?.scales !== viewport.scales)
    resting.set(layer, { scales: viewport.scales, markup: layerSvg(layer, viewport, 1, false) });
  return resting.get(layer).markup;
}

// The chart as the content of an SVG element, whose size is `viewport.size`. That `markup` is the
// `frame`, with the `parts`, one for each layer, inside an inner SVG element that clips them.
function chartSvg(chart, { beat = 3, share = 1, area = [360, 360], forFile = false }) {
  const viewport = geometry(chart, area);
  const layers = layersAt(chart, beat);
  const clip = `x="${viewport.left}" y="4" width="${viewport.width}" height="${viewport.height}"`;
  const parts = layers.map((layer) =>
    forFile ? layerSvg(layer, viewport, share, true) : keptLayerSvg(layer, viewport, share),
  );
  const frame =
    `<g class="axes">${axesSvg(chart, viewport)}</g>` +
    layers
      .filter((layer) => layer.kind === "image")
      .map((layer) => scaleSvg(layer, viewport.left + viewport.width + 8, viewport.height))
      .join("") +
    `<svg ${clip} viewBox="${viewport.left} 4 ${area.join(" ")}">`;
  return { markup: `${frame}${parts.join("")}</svg>`, frame, parts, viewport, layers };
}

// The chart as `saveSvg` takes it.
export function panelOf(chart, options) {
  const { markup, viewport } = chartSvg(chart, { ...options, forFile: true });
  return { ...chart, markup, size: viewport.size };
}

// For each chart's element, the markup that it shows.
const shown = new WeakMap();

// Only the layers that changed are replaced, since most stay as they are while a step is animated.
function putChart(box, { markup, frame, parts, viewport }) {
  const before = shown.get(box.firstChild);
  if (before?.frame === frame && before.parts.length === parts.length) {
    const groups = [...box.firstChild.lastChild.children];
    for (const [j, group] of groups.entries())
      if (parts[j] !== before.parts[j]) group.outerHTML = parts[j];
  } else box.innerHTML = `<svg viewBox="0 0 ${viewport.size.join(" ")}" role="img">${markup}</svg>`;
  shown.set(box.firstChild, { frame, parts });
}

// Draws into `box`, and returns the viewport, with a way to find the point under a pointer.
export function drawChart(box, chart, options) {
  const drawing = chartSvg(chart, options);
  const { viewport, layers } = drawing;
  putChart(box, drawing);
  box.firstChild.setAttribute("aria-label", `${chart.title}. ${chart.caption}`);
  const pixel = (event) =>
    new DOMPoint(event.clientX, event.clientY).matrixTransform(
      box.firstChild.getScreenCTM().inverse(),
    );
  const nearest = (event, wanted, reach = 14) => {
    const at = pixel(event);
    let best = null;
    for (const layer of layers.filter(wanted))
      layer.data.x.forEach((x, j) => {
        const own = { x: viewport.x(x), y: viewport.y(layer.data.y[j]) };
        const shown = (layer.pinned && layer.data.tip && exitOf(viewport, own.x, own.y)) || own;
        // A mark wins over the boundary that it lies on.
        const distance =
          Math.hypot(shown.x - at.x, shown.y - at.y) / (layer.name === "rim" ? 1 : 8);
        if (
          distance < (best?.distance ?? Infinity) &&
          distance * (layer.name === "rim" ? 1 : 8) < reach
        )
          best = {
            distance,
            index: j,
            tip: layer.data.tip?.[j],
            corner: layer.data.corner?.[j] ?? -1,
          };
      });
    return best;
  };
  return {
    chart,
    viewport,
    nearest,
    panel: () => panelOf(chart, options),
    pointed: (event) => nearest(event, (layer) => layer.kind === "points" && layer.data.tip),
    place: (event) => [viewport.x.back(pixel(event).x), viewport.y.back(pixel(event).y)],
  };
}
