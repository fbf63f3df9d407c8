// A lesson's text, whose words point into its figure.

import { pointWithWords } from "../../plots/stage/static/lights.js";

export function render({ model }) {
  const root = document.createElement("div");
  root.innerHTML = model.value;
  pointWithWords(root);
  root.addEventListener("click", (event) => {
    if (!event.target.matches(".open-glossary")) return;
    event.target.closest(":popover-open").hidePopover();
    model.send_msg("glossary");
  });
  return root;
}
