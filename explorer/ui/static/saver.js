// Saves as SVG the charts that the server sends.

import { saveCharts } from "../../plots/stage/static/saving.js";

export function render({ model }) {
  model.on("told", () => saveCharts(JSON.parse(JSON.parse(model.told).data)));
}
