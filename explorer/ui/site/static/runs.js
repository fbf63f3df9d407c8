// Runs that `variants.py` computed ahead: a stage with no server, and buttons to choose among them.

import { escaped } from "../../../plots/stage/static/chart.js";
import { chartFigure } from "../../../plots/stage/static/charts.js";
import { mountStage } from "../../../plots/stage/static/stage.js";

const FINDING_CHART = [360, 360];

const RUNS_MARKUP = `
<div class="choices"></div>
<div class="card above"></div>
<div class="abreast"><div class="player"></div><div class="card matrix"></div></div>
<p class="notice" role="status"></p>
<div class="questions">
  <button type="button" class="button" data-ask="matrix">Is X from a measure?</button>
  <button type="button" class="button" data-ask="ray">Is this ray from a measure?</button>
</div>
<div class="abreast"><div class="card found-text" role="status"></div><div class="stage found-chart"></div></div>
<div class="card check"></div>`;

// `objectives` are further films of the first variant, each with another objective at step 1.
export function mountRuns(root, { variants, objectives }) {
  root.innerHTML = RUNS_MARKUP;
  const one = (selector) => root.querySelector(selector);
  const stageRoot = one(".player");
  const player = mountStage(stageRoot, null);
  const choice = ({ label }, j) =>
    `<button type="button" class="button" data-variant="${j}">${escaped(label)}</button>`;
  if (variants.length > 1) one(".choices").innerHTML = variants.map(choice).join("");
  if (objectives.length)
    one(".choices").innerHTML +=
      '<button type="button" class="button" data-redraw>New objective</button>';
  let variant = variants[0];
  let step = 0;
  let redrawn = 0;

  function arrived(k) {
    step = k;
    one(".check").innerHTML = variant.checks?.[k] ?? "";
    one("[data-ask=ray]").hidden = !k;
  }

  function showFinding(finding) {
    one(".found-text").innerHTML = finding?.html ?? "";
    const figures = finding?.chart ? [chartFigure("finding", finding.chart, FINDING_CHART)] : [];
    one(".found-chart").replaceChildren(...figures);
    const lines = variant.notice ? [variant.notice] : [];
    player.showAside(finding ?? { lines, canAsk: Boolean(variant.findings) });
  }

  function choose(number) {
    variant = variants[number];
    for (const button of root.querySelectorAll("[data-variant]"))
      button.ariaPressed = +button.dataset.variant === number;
    one(".above").innerHTML = variant.above ?? "";
    one(".matrix").innerHTML = variant.matrix ?? "";
    one(".notice").textContent = variant.notice ?? "";
    one(".questions").hidden = !variant.findings;
    showFinding(null);
    player.show(variant.film);
    player.go(variant.k);
  }

  function redraw() {
    player.show(objectives[redrawn++ % objectives.length]);
    player.go(0);
    player.go(1, true);
  }

  stageRoot.addEventListener("arrived", ({ detail }) => arrived(detail));
  stageRoot.addEventListener("ask", () => showFinding(variant.findings[step]));
  root.addEventListener("click", ({ target: { dataset } }) => {
    if (dataset.variant) choose(+dataset.variant);
    else if (dataset.ask) showFinding(variant.findings[dataset.ask === "ray" ? step : 0]);
    else if ("redraw" in dataset) redraw();
  });
  choose(0);
  return { reset: () => choose(0) };
}
