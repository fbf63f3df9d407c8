// Small charts in a grid. Each is a button, which reports its number.

import { drawChart, escaped } from "../../plots/stage/static/chart.js";

const AREA = [170, 80];

export function render({ model }) {
  const root = Object.assign(document.createElement("div"), { className: "small-charts" });
  const markChosen = () =>
    [...root.children].forEach((cell, j) => (cell.ariaPressed = j === model.chosen));
  const draw = () => {
    const charts = JSON.parse(model.charts);
    const cell = ({ title, caption }) =>
      `<button type="button"><b>${escaped(title)}</b><div class="picture" aria-hidden="true"></div><span>${escaped(caption)}</span></button>`;
    root.innerHTML = charts.map(cell).join("");
    charts.forEach((chart, j) => {
      const button = root.children[j];
      drawChart(button.querySelector(".picture"), chart, { area: AREA });
      button.addEventListener("click", () => model.send_msg(j));
    });
    markChosen();
  };
  model.on("charts", draw);
  model.on("chosen", markChosen);
  draw();
  return root;
}
