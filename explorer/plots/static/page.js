// An exported page: a stage with no server.

import { mountStage } from "./stage.js";

mountStage(document.getElementById("run"), null).show(JSON.parse(document.getElementById("film").textContent));
