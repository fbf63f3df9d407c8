// Words point into the picture. A word names its objects in `data-lights`, each as "part" or as
// "part/layer", parted by commas. Words and pictures are in different shadow trees, so they talk
// through an event on the window.

const LIGHT_EVENT = "moment-explorer-light";

// Reports the word under the pointer, or with the focus, among those inside `root`.
export function pointWithWords(root) {
  const report = (objects) => dispatchEvent(new CustomEvent(LIGHT_EVENT, { detail: objects }));
  for (const name of ["pointerover", "focusin"])
    root.addEventListener(name, (event) =>
      report(event.target.closest("[data-lights]")?.dataset.lights ?? ""),
    );
  for (const name of ["pointerout", "focusout"])
    root.addEventListener(name, (event) => event.target.closest("[data-lights]") && report(""));
}

// A part gets a frame. A layer gets a glow, while the other layers of its part fade.
function lightRules(objects) {
  const named = objects.map((object) => object.split("/").map((name) => CSS.escape(name)));
  const rules = [];
  for (const part of new Set(named.map(([name]) => name))) {
    const box = `[data-part=${part}]`;
    const layers = named.filter(([name, layer]) => name === part && layer);
    const lit = layers.map(([, layer]) => `[data-layer=${layer}]`).join(",");
    rules.push(`${box} { outline: 3px solid var(--accent); outline-offset: -1px; }`);
    if (!lit) continue;
    rules.push(
      `${box} :is(${lit}) { filter: drop-shadow(0 0 3px var(--accent)); }`,
      `${box}:has(:is(${lit}) > *) [data-layer]:not(${lit}) { opacity: 0.2; }`,
    );
  }
  return rules.join("\n");
}

// Lights the objects inside `root`. They are lit by a style sheet, which outlasts a redrawing.
// Returns a way to stop listening.
export function listenToWords(root) {
  const sheet = root.appendChild(document.createElement("style"));
  const light = ({ detail }) => (sheet.textContent = detail ? lightRules(detail.split(",")) : "");
  addEventListener(LIGHT_EVENT, light);
  return () => removeEventListener(LIGHT_EVENT, light);
}
