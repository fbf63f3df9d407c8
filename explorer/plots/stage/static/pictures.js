// The markup of the stage, and of its parts that are not charts.

import { escaped } from "./chart.js";
import { imageUrl, shortNumber } from "./images.js";

// It shows while its figure is pointed at, or has the focus.
const SAVE_BUTTON =
  '<button type="button" class="save" aria-label="Save as SVG" title="Save as SVG">SVG</button>';

export const figureMarkup = (name, tools = "", control = "") =>
  `<figure data-part="${name}" tabindex="0"><div class="heading"></div><div class="picture"></div>${control}<figcaption></figcaption>${tools}${SAVE_BUTTON}</figure>`;

const buttonMarkup = (action, label, more = "") =>
  `<button type="button" data-do="${action}" ${more}>${label}</button>`;

export const STAGE_MARKUP = `
<div class="transport" data-part="transport">
  ${buttonMarkup("back", "Back")}${buttonMarkup("step", "Step", 'class="primary"')}${buttonMarkup("play", "Play")}
  ${buttonMarkup("end", "Run to end")}${buttonMarkup("reset", "Reset")}
  <input type="range" class="scrubber" aria-label="Step" min="0">
  <span class="counter"></span>${buttonMarkup("cancel", "Cancel", "hidden")}
  ${buttonMarkup("ask", "Is this ray from a measure?")}
  ${buttonMarkup("picture", "", 'data-part="picture"')}${buttonMarkup("present", "Present")}
</div>
<div class="only-present">${buttonMarkup("present", "Present")}</div>
<p class="refused" role="status" hidden>The last change was refused, so this is still the earlier run.</p>
<div class="pictures">
  ${figureMarkup(
    "plane",
    `<div class="tools">
    <span data-tool="atoms">${buttonMarkup("add", "Add atom", 'title="Or click the plane. Drag a ring to move it."')}${buttonMarkup("remove", "Delete atom")}
      ${buttonMarkup("undo", "↶", 'aria-label="Undo" title="Undo"')}${buttonMarkup("redo", "↷", 'aria-label="Redo" title="Redo"')}</span>
    <span data-tool="axes">${buttonMarkup("turn", "Turn in 3-D")}<label>Across <select></select></label><label>Up <select></select></label></span>
    <span data-tool="zoom">${buttonMarkup("nearer", "+", 'aria-label="Zoom in" title="Zoom in"')}${buttonMarkup("further", "−", 'aria-label="Zoom out" title="Zoom out"')}
      ${buttonMarkup("fit", "Fit", 'title="Fit the picture to the atoms"')}</span></div>`,
    '<label class="ghost" data-part="ghost"><span></span><input type="range" class="ghost-slider" min="0" max="100"></label>',
  )}
  ${figureMarkup(
    "body",
    `<div class="tools" data-tool="section-axes"><span>Axes:</span>
    ${[1, 2, 3].map((j) => `<select aria-label="Axis ${j} of the section"></select>`).join("")}</div>`,
  )}
  ${figureMarkup(
    "section",
    `<div class="tools" data-tool="view">${buttonMarkup("flat", "2-D")}${buttonMarkup("solid", "3-D")}
    ${buttonMarkup("redraw", "New objective")}${buttonMarkup("objectives", "All objectives")}<span class="corners"></span></div>`,
  )}
  ${figureMarkup("sphere", "", '<p class="note" role="status"></p><div class="shares"></div>')}
  ${figureMarkup("cells")}
  ${figureMarkup("ray")}
  <figure class="aside-chart" hidden><div class="heading"></div><div class="picture"></div><figcaption></figcaption></figure>
  <div class="side" data-part="side">
    <div data-part="point"><div class="heading"></div>
      <div class="entries" tabindex="0" role="group" aria-label="The matrix at this point"></div><div class="facts"></div>
      ${buttonMarkup("centre", "Put X inside")}</div>
    <div data-part="algorithm"><div class="heading"><b>Algorithm 1</b></div>
    <ol class="algorithm">
      <li data-beat="0"><span>F ← the face of X</span></li>
      <li data-beat="1"><span>M ← a ray of F, by a random objective</span></li>
      <li data-beat="2"><span>t ← how much M fits in X</span></li>
      <li data-beat="3"><span>X ← X − t M, and repeat</span></li>
    </ol></div>
    ${figureMarkup("spectrum")}
    ${figureMarkup("bars", '<label class="slide"><span></span><input type="range" class="t-slider" min="0" max="1" step="0.01"></label>')}
  </div>
  <div class="waiting" role="status" hidden></div>
</div>
<div class="story" data-part="story"><div class="told"><p class="sentence" aria-live="polite"></p><div data-part="chain"></div></div><div class="readouts"></div></div>
<div class="aside" role="status" hidden></div>
<div class="run-charts">${figureMarkup("angles")}${figureMarkup("ranks")}</div>
<div class="sum" data-part="sum" role="group" tabindex="0" aria-label="X as a sum of extreme rays"></div>
<div data-part="verdict"></div>
<div class="details"></div>
<div class="tip" hidden></div>`;

// Markup is replaced only where it changed, so that focus and open folds stay.
export function setMarkup(element, markup) {
  if (element.markup !== markup) element.innerHTML = element.markup = markup;
}

export function describeFigure(figure, { title, key, caption }) {
  const entries = key.map(
    ([label, colour, symbol]) =>
      `<span><i style="color:${colour}" data-symbol="${symbol}"></i>${escaped(label)}</span>`,
  );
  setMarkup(figure.firstChild, `<b>${escaped(title)}</b><div>${entries.join("")}</div>`);
  setMarkup(figure.querySelector("figcaption"), escaped(caption));
}

// X = t₁M₁ + t₂M₂ + … + what is left. The current ray joins in the step's last beat.
export function sumMarkup(film, still, k, beat) {
  const inside = (tile, title = tile.title) =>
    `<img alt="" title="Entries from ${shortNumber(tile.layers[0].style.low)} (blue) to ${shortNumber(tile.layers[0].style.high)} (brown)" src="${imageUrl(tile.layers[0])}"><span><b>${escaped(title)}</b>${escaped(tile.caption)}</span>`;
  const rays = still.tiles.map((tile) => {
    const kinds = [
      tile.k === k && "current",
      tile.k === k && beat < 3 && "coming",
      tile.high && "high",
    ].filter(Boolean);
    return `<button type="button" class="tile ${kinds.join(" ")}" data-step="${tile.k}">${inside(tile)}</button>`;
  });
  const earlier =
    still.tiles[0]?.k > 1 ? [`<span class="earlier">${still.tiles[0].k - 1} earlier</span>`] : [];
  const rest = still.rest ? [`<div class="tile rest">${inside(still.rest)}</div>`] : [];
  const shades = `linear-gradient(to right, ${film.whole.layers[0].style.palette})`;
  const scale = `<div class="tile-scale"><div>−<i style="background:${shades}"></i>+</div>each on its own scale</div>`;
  return `<div class="tile">${inside(film.whole, "X")}</div><i>=</i>${[...earlier, ...rays, ...rest].join("<i>+</i>")}${scale}${SAVE_BUTTON}`;
}

// Where a whole face holds still, the chords of earlier objectives stay, faintly.
export function chordKeeper() {
  let face = "";
  let chords = new Map();
  return (chart) => {
    const [outline, move] = ["face", "move"].map((name) =>
      chart.layers.find((layer) => layer.name === name),
    );
    if (!chart.fixed || !move) return chart;
    const key = chart.title + chart.layers.find((layer) => layer.name === "marks").data.x.at(-1);
    if (key !== face) [face, chords] = [key, new Map()];
    const own = JSON.stringify(move.data);
    chords.set(own, {
      ...move,
      name: "chord",
      beats: [0, 3],
      start: null,
      style: { ...move.style, line_alpha: 0.3 },
    });
    const earlier = [...chords].filter(([data]) => data !== own).map(([, layer]) => layer);
    return {
      ...chart,
      layers: [outline, ...earlier, ...chart.layers.filter((layer) => layer !== outline)],
    };
  };
}
