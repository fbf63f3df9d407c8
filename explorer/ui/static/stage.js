// The stage inside Panel.

import { mountStage } from "../../plots/static/stage.js";

export function render({ model }) {
  const root = document.createElement("div"), stage = mountStage(root, (message) => model.send_msg(message));
  let text = null, film = null;
  const show = () => {
    if (model.film !== text) film = JSON.parse((text = model.film));
    stage.show(film, JSON.parse(model.position));
  };
  model.on(["film", "position", "theme"], show);
  model.on("remove", stage.remove);
  show();
  return root;
}
