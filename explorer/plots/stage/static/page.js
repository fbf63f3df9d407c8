// An exported page: a stage with no server, and the ranks that other objectives met beforehand.

import { drawChart } from "./chart.js";
import { describeFigure, figureMarkup } from "./pictures.js";
import { saveSvg } from "./saving.js";
import { mountStage } from "./stage.js";

const { films, objectives } = JSON.parse(document.getElementById("content").textContent);
const player = mountStage(document.getElementById("run"), null);
player.show(films[0]);

function offerObjectives(root, { runs, chart, first }) {
  const buttons = Object.keys(first).map(
    (rank) => `<button type="button" data-rank="${rank}">Open a ray of rank ${rank}</button>`,
  );
  root.className = "stage";
  root.innerHTML =
    `<details><summary>The ranks under ${runs} other objectives</summary>` +
    figureMarkup(
      "objectives",
      `<div class="tools">${buttons.join("")}<button type="button" data-rank="0">Back to the saved run</button></div>`,
    ) +
    "</details>";
  const figure = root.querySelector("figure");
  const box = figure.querySelector(".picture");
  describeFigure(figure, chart);
  const drawn = drawChart(box, chart, { area: [480, 230] });
  figure.addEventListener("click", (event) => {
    if (event.target.matches(".save")) return saveSvg([drawn.panel()]);
    const rank = box.contains(event.target)
      ? Math.round(drawn.place(event)[0])
      : event.target.dataset.rank;
    if (!first[rank] && rank !== "0") return;
    player.show(films[first[rank]?.film ?? 0]);
    player.go(first[rank]?.k ?? 0);
    scrollTo(0, 0);
  });
}

if (objectives) offerObjectives(document.getElementById("objectives"), objectives);
