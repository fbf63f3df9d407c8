// The stage inside Panel.

import { mountStage } from "../../plots/stage/static/stage.js";
import { keepPastedLines } from "./pasting.js";

export function render({ model, view }) {
  const root = document.createElement("div");
  const plot = { element: model.get_child("spectrum"), figure: () => model.spectrum?.children[0] };
  const stage = mountStage(root, (message) => model.send_msg(message), plot);
  let text = null;
  let film = null;
  const show = () => {
    if (model.film !== text) film = JSON.parse((text = model.film));
    stage.show(film, JSON.parse(model.position));
  };
  model.on(["film", "position", "theme", "plotted"], show);
  const showAside = () => stage.showAside(JSON.parse(model.aside));
  model.on("aside", showAside);
  root.addEventListener("ask", () => model.send_msg({ ask: true }));
  // Once a page has other plots, Bokeh's layout pass stops short of one inside a component.
  model.on("after_layout", () => {
    for (const slot of view.child_views.filter((child) => child.layout)) {
      slot._compute_layout();
      slot.after_layout();
    }
  });
  view.root.el.addEventListener("kernel", (event) => stage.setSilent(event.detail.silent));
  model.on("remove", stage.remove);
  addEventListener("paste", keepPastedLines);
  show();
  showAside();
  return root;
}
