// Tells the kernel or server once the view is drawn, and so able to take updates. If no answer comes, as
// in a notebook that was reopened or exported, it says so.

// Milliseconds after which a kernel's silence is mentioned, and after which it is taken to be gone.
const NOTICE_AFTER = 3000;
const PATIENCE = 10000;

const NOTICE =
  "Python has not answered, so these are the pictures from when the cell was run. " +
  "If no cell is running, run this one again to use the viewer.";

export function render({ model, view }) {
  const timers = [];
  const viewer = view.parent.el;
  const notice = Object.assign(document.createElement("div"), {
    className: "notice",
    role: "status",
    hidden: true,
  });
  const onceDrawn = (action) => {
    const timer = setInterval(() => {
      if (model.whole && !view.root.has_finished()) return;
      clearInterval(timer);
      action();
    }, 50);
    timers.push(timer);
  };
  const link = view.model.document.roots().find((root) => root.type.endsWith("CommManager"));
  const setSilent = (silent) => {
    Object.assign(notice, { hidden: !silent, textContent: silent ? NOTICE : "" });
    view.root.el.dispatchEvent(new CustomEvent("kernel", { detail: { silent } }));
  };
  let answered = false;
  onceDrawn(() => {
    stopEchoes(link);
    model.send_msg("drawn");
    if (!model.whole || !link) return;
    const hasKernel = Boolean(
      window.jupyterapp ||
      document.getElementById("jupyter-config-data") ||
      window.Jupyter ||
      window.google?.colab,
    );
    timers.push(setTimeout(() => answered || setSilent(true), hasKernel ? NOTICE_AFTER : 0));
    timers.push(setTimeout(() => answered || (viewer.inert = false), hasKernel ? PATIENCE : 0));
  });
  // Over Panel's own link, a kernel may answer by drawing its viewer again, which would lose what was
  // typed or moved in the meantime. So a viewer takes no input until then.
  if (model.whole) {
    Object.assign(viewer, { inert: Boolean(link), ariaBusy: String(Boolean(link)) });
    model.on("told", () => {
      answered = true;
      setSilent(false);
      onceDrawn(() => Object.assign(viewer, { inert: false, ariaBusy: "false" }));
    });
  }
  model.on("remove", () => timers.forEach(clearInterval));
  return notice;
}

// Panel 1.9's notebook link sends the kernel's own changes back to it. They arrive late, and would
// overwrite newer state. Bokeh marks such changes as not to be synced.
function stopEchoes(link) {
  const forward = link?._document_changed?.bind(link);
  if (!forward) return;
  link._document_changed = (batch) => {
    for (const event of batch.events ?? [batch]) if (event.sync !== false) forward(event);
  };
}
