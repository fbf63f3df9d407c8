// The spectrum. In the app it is a HoloViews plot, whose columns are swapped here so that it keeps up
// with the stage. Until that has loaded, and in an exported page, it is drawn as the other charts are.

import { drawChart } from "./chart.js";

const lowered = (number) => [...String(number)].map((digit) => "₀₁₂₃₄₅₆₇₈₉"[digit]).join("");

function withTips(layer) {
  if (layer.kind !== "points" || layer.data.tip) return layer;
  return {
    ...layer,
    data: {
      ...layer.data,
      tip: layer.data.y.map((value, j) => `|λ${lowered(j + 1)}| = ${+value.toPrecision(4)}`),
    },
  };
}

// A ghost's spectrum, with the eigenvalues `values` at the slider's weight.
export function partWay(chart, values, done) {
  const changed = {
    after: (layer) => ({ ...layer, data: { x: layer.data.x, y: values } }),
    fall: (layer) => ({
      ...layer,
      data: { ...layer.data, y1: layer.data.x1.map((j) => values[j - 1]) },
    }),
  };
  const [zero, before, [, ...after], fall] = chart.key;
  return {
    ...chart,
    key: [zero, before, ["with this weight", ...after], ...(done ? [fall] : [])],
    layers: chart.layers.map((layer) => changed[layer.name]?.(layer) ?? layer),
  };
}

// `plot` is the app's {element, figure()}, or null. Returns the function that shows a chart.
export function spectrumIn(box, plot) {
  const sketch = Object.assign(document.createElement("div"), { className: "sketch" });
  box.append(sketch, ...(plot ? [plot.element] : []));
  let shown = {};
  let ranges = "";
  let pending = 0;
  return (chart, fontSize) => {
    const figure = plot?.figure();
    if (shown.chart === chart && shown.figure === figure && shown.fontSize === fontSize)
      return shown.drawn;
    const tipped = { ...chart, layers: chart.layers.map(withTips) };
    shown = { chart, figure, fontSize, drawn: null };
    sketch.hidden = Boolean(figure);
    if (!figure)
      return (shown.drawn = drawChart(
        sketch,
        { ...tipped, x: { ...chart.x, label: "" }, y: { ...chart.y, label: "" } },
        { area: [215, 125] },
      ));
    // Bokeh paints just after the stage does, so that it does not hold the stage up.
    cancelAnimationFrame(pending);
    pending = requestAnimationFrame(() =>
      setTimeout(() => shown.chart === chart && swap(figure, tipped, fontSize)),
    );
    return null;
  };

  function swap(figure, chart, fontSize) {
    const silently = { sync: false };
    Object.assign(box, {
      role: "img",
      ariaLabel: `${chart.title}: ${chart.key.map(([label]) => label).join(", ")}`,
    });
    for (const { name, data, style } of chart.layers) {
      const renderer = figure.renderers.find((each) => each.name === name);
      renderer.data_source.setv({ data }, silently);
      if (style.size)
        renderer.glyph.setv({ size: { value: (style.size * fontSize) / 13 } }, silently);
    }
    for (const axis of [...figure.left, ...figure.below])
      axis.setv({ major_label_text_font_size: `${fontSize - 2}px` }, silently);
    // Axes that stay the same keep their zoom.
    const wanted = JSON.stringify([figure.id, chart.x.range, chart.y.range]);
    for (const name of wanted !== ranges ? "xy" : "") {
      const [start, end] = chart[name].range;
      figure[`${name}_range`].setv({ start, end, reset_start: start, reset_end: end }, silently);
    }
    ranges = wanted;
  }
}
