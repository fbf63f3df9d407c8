// What the page says beside the stage. Present covers the page, so the stage then shows it itself.

import { drawChart, escaped } from "./chart.js";
import { describeFigure, setMarkup } from "./pictures.js";

// `show` takes {lines, chart, canAsk}: lines of plain text, a chart or null, and whether the page
// answers the question "Is this ray from a measure?".
export function asideIn(root) {
  const text = root.querySelector(".aside");
  const figure = root.querySelector(".aside-chart");
  return {
    show({ lines = [], chart = null, canAsk = false }) {
      root.classList.toggle("can-ask", canAsk);
      text.hidden = !lines.length;
      setMarkup(text, lines.map((line) => `<p>${escaped(line)}</p>`).join(""));
      figure.hidden = !chart;
      if (!chart) return;
      describeFigure(figure, chart);
      drawChart(figure.querySelector(".picture"), chart, {});
    },
  };
}
