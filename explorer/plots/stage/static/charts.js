// Charts that do not move, with tips, a button to save each, and Present.

import { drawChart, escaped } from "./chart.js";
import { listenToKeys } from "./keys.js";
import { listenToWords } from "./lights.js";
import { describeFigure, figureMarkup } from "./pictures.js";
import { togglePresenting } from "./present.js";
import { saveSvg } from "./saving.js";

// The viewport of a chart, where there are few and where there are many.
const LARGE_CHART = [660, 190];
const SMALL_CHART = [270, 110];
const MANY_CHARTS = 4;

// A figure for one chart, which is drawn in a viewport of the size `area`.
export function chartFigure(name, chart, area) {
  const holder = document.createElement("div");
  holder.innerHTML = figureMarkup(name, '<div class="tip" hidden></div>');
  const figure = holder.firstChild;
  const [box, tip] = [".picture", ".tip"].map((selector) => figure.querySelector(selector));
  describeFigure(figure, chart);
  const drawn = drawChart(box, chart, { area });
  figure.querySelector(".save").addEventListener("click", () => saveSvg([drawn.panel()]));
  box.addEventListener("pointermove", (event) => {
    const text = drawn.pointed(event)?.tip;
    Object.assign(tip, { hidden: !text, textContent: text });
    const { left, top, width } = figure.getBoundingClientRect();
    const x = Math.min(event.clientX - left + 12, width - tip.offsetWidth);
    Object.assign(tip.style, { left: `${x}px`, top: `${event.clientY - top + 16}px` });
  });
  box.addEventListener("pointerleave", () => (tip.hidden = true));
  return figure;
}

// `sets` is [{label, charts: {name: chart}}]. One set shows at a time, at first number `first`.
export function mountCharts(root, { sets, first }) {
  root.className = "stage chart-sets";
  root.tabIndex = -1;
  const buttons = sets.map(
    ({ label }, j) => `<button type="button" data-set="${j}">${escaped(label)}</button>`,
  );
  root.innerHTML = `<div class="transport">${buttons.join("")}
    <button type="button" data-do="present">Present</button></div><div class="charts"></div>`;
  const shown = root.querySelector(".charts");
  const presentButton = root.querySelector("[data-do=present]");
  let chosen = first;

  function choose(number) {
    chosen = Math.max(0, Math.min(number, sets.length - 1));
    for (const button of root.querySelectorAll("[data-set]"))
      button.ariaPressed = +button.dataset.set === chosen;
    const charts = Object.entries(sets[chosen].charts);
    const many = charts.length >= MANY_CHARTS;
    shown.classList.toggle("many", many);
    shown.replaceChildren(
      ...charts.map(([name, chart]) => chartFigure(name, chart, many ? SMALL_CHART : LARGE_CHART)),
    );
  }

  function present() {
    togglePresenting(root);
    presentButton.textContent = root.popover ? "Leave" : "Present";
  }

  root.addEventListener("click", ({ target }) => {
    if (target === presentButton) present();
    else if (target.dataset.set) choose(+target.dataset.set);
  });
  const clicker = {
    PageDown: () => choose(chosen + 1),
    PageUp: () => choose(chosen - 1),
    Escape: present,
  };
  const stopKeys = listenToKeys(
    root,
    () => (root.popover ? clicker : {}),
    () => false,
  );
  const stopLighting = listenToWords(root);
  choose(first);
  return {
    reset: () => choose(first),
    remove() {
      stopKeys();
      stopLighting();
    },
  };
}
