// Every page of the site: its figure, and the words that point into it.

import { mountCharts } from "../../../plots/stage/static/charts.js";
import { pointWithWords } from "../../../plots/stage/static/lights.js";
import { mountRuns } from "./runs.js";

function startPage() {
  const place = document.getElementById("figure");
  if (!place) return;
  const content = JSON.parse(document.getElementById("content").textContent);
  const mount = place.dataset.kind === "runs" ? mountRuns : mountCharts;
  const figure = mount(place, content);
  const text = document.getElementById("text");
  if (!text) return;
  pointWithWords(text);
  text.addEventListener("click", ({ target }) => {
    if (target.id === "reset") figure.reset();
    if (target.matches(".open-glossary")) location.href = "glossary.html";
  });
}

startPage();
