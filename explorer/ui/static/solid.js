// A Plotly figure. Plotly takes a second to load, so the server sends it on first use only.
export function render({ model }) {
  const root = document.createElement("div");
  root.className = "solid-figure";
  root.style.cssText = "width: 100%; height: 100%";
  const draw = async () => {
    if (!window.Plotly || !root.clientWidth) return;
    const { data, layout } = JSON.parse(model.figure);
    const size = { width: root.clientWidth, height: root.clientHeight };
    // The camera that the user has dragged to survives a new step.
    const camera = root._fullLayout?.scene?._scene?.getCamera();
    if (camera) layout.scene.camera = camera;
    await window.Plotly.react(root, data, { ...layout, ...size }, { displayModeBar: false });
  };
  model.on("msg:custom", (library) => {
    // Hiding `define` keeps a notebook's module loader from claiming the script.
    if (!window.Plotly) new Function("define", library).call(window);
    draw();
  });
  model.on("figure", draw);
  model.on("remove", () => window.Plotly?.purge(root));
  new ResizeObserver(draw).observe(root);
  if (!window.Plotly) model.send_msg("library");
  return root;
}
