// The stage's buttons, sliders and counter, brought up to date.

import { escaped } from "./chart.js";
import { setMarkup } from "./pictures.js";

// The letters that a drawn picture names, such as c in "M₁ = c" or in "a + c".
function lettersIn(picture) {
  const names =
    picture?.chart?.layers.flatMap((layer) => layer.data.text ?? []) ?? picture?.names ?? [];
  return names.flatMap((name) => name.split(/ [=+] /));
}

export function drawControls(
  root,
  { film, still, position, k, beat, share, lowered, playing, inSpace, served, pictures, picture },
) {
  const one = (selector) => root.querySelector(selector);
  const button = (name) => one(`[data-do=${name}]`);
  const state = position.state ?? "";
  const later = film.ended ? "" : state === "cancelled" ? " (cancelled)" : " so far";
  // The model may have reached a step that the film does not hold yet.
  const total = Math.max(film.total, k);
  one(".counter").textContent =
    `Step ${k} of ${total}${later}${state === "busy" ? " · computing…" : position.solving ? " · solving…" : ""}`;
  Object.assign(one(".scrubber"), { max: Math.max(total, 1), value: k, disabled: !film.total });
  button("back").disabled = !k;
  button("step").disabled = button("end").disabled = film.ended && k >= film.total;
  button("play").textContent = playing ? "Pause" : "Play";
  button("cancel").hidden = state !== "busy" && !position.solving;
  for (const each of root.querySelectorAll("[data-do=present]"))
    each.textContent = root.popover ? "Leave" : "Present";
  button("ask").disabled = !k;
  const basisName = film.hasBasis ? "Atoms' basis" : "Allowed ranks";
  button("picture").textContent = picture === "plane" ? basisName : film.planeName;
  button("redraw").disabled = !still || still.single;
  const solid = film.solid ?? Boolean(still?.solid);
  button("flat").ariaPressed = !solid;
  button("solid").ariaPressed = solid;
  // The first screen keeps its few controls.
  const offered =
    still?.hasSphere &&
    (k > 0 || !film.plane) &&
    picture === "plane" &&
    !film.without?.includes("sphere");
  Object.assign(button("objectives"), {
    hidden: !(offered || film.objectives) || (!still?.section && !still?.solid),
    ariaPressed: Boolean(film.objectives),
  });
  for (const name of ["flat", "solid"])
    button(name).hidden =
      Boolean(still && !still.section && !still.solid) ||
      Boolean(film.objectives && still?.hasSphere);
  for (const name of ["undo", "redo"]) button(name).hidden = !position.undo && !position.redo;
  button("undo").disabled = !position.undo;
  button("redo").disabled = !position.redo;
  Object.assign(button("turn"), { hidden: !still?.space, ariaPressed: inSpace });
  one(".refused").hidden = !position.refused;
  one("[data-tool=view]").hidden = !served;
  one("[data-tool=atoms]").hidden = !film.atoms;
  one("[data-tool=zoom]").hidden = inSpace || Boolean(still?.plane?.unzoomed);
  one("[data-tool=axes]").hidden = !film.names && !still?.space;
  root.querySelectorAll("[data-tool=axes] select").forEach((select, j) => {
    select.parentNode.hidden = !film.names || inSpace;
    setMarkup(
      select,
      (film.names ?? []).map((name) => `<option>${escaped(name)}</option>`).join(""),
    );
    select.selectedIndex = film.axes?.[j] ?? -1;
  });
  const seen = new Set(pictures.flatMap(lettersIn));
  const offers = (still?.corners ?? []).filter(([, name]) =>
    picture === "basis" ? still.cells : seen.has(name),
  );
  const buttons = offers.map(
    ([corner, name]) => `<button type="button" data-corner="${corner}">${name}</button>`,
  );
  setMarkup(one(".corners"), offers.length ? `<span>Take next:</span>${buttons.join("")}` : "");
  const t =
    k && still ? `t = ${+(share * still.t).toPrecision(4)} of ${+still.t.toPrecision(4)}` : "t = 0";
  Object.assign(one(".t-slider"), { value: k ? share : 0, disabled: !k, ariaValueText: t });
  one(".slide").hidden = !k;
  one(".slide span").textContent = t;
  const ghost = one(".ghost-slider");
  const weight = still?.ghost?.weights[lowered] ?? "";
  Object.assign(ghost, { value: ghost.max - lowered, ariaValueText: weight });
  one(".ghost span").textContent = `Ghost's weight: ${weight}`;
  for (const line of one(".algorithm").children)
    line.classList.toggle("lit", +line.dataset.beat === beat);
}
