// Sets of charts inside Panel.

import { mountCharts } from "../../plots/stage/static/charts.js";

export function render({ model }) {
  const root = document.createElement("div");
  const charts = mountCharts(root, JSON.parse(model.content));
  model.on("told", charts.reset);
  model.on("remove", charts.remove);
  return root;
}
