// Tells the kernel or server once the view is drawn, and so able to take updates.

// Milliseconds after which a kernel that has not answered is taken to be busy or gone.
const PATIENCE = 10000;

export function render({ model, view }) {
  const timers = [], viewer = view.parent.el;
  const onceDrawn = (action) => {
    const timer = setInterval(() => {
      if (model.whole && !view.root.has_finished()) return;
      clearInterval(timer);
      action();
    }, 50);
    timers.push(timer);
  };
  onceDrawn(() => {
    stopEchoes(view.model.document);
    model.send_msg("drawn");
    if (model.whole) timers.push(setTimeout(() => (viewer.inert = false), PATIENCE));
  });
  // A kernel may answer by drawing its viewer again, which would lose what was typed or moved in
  // the meantime. So a viewer takes no input until then.
  if (model.whole) {
    Object.assign(viewer, { inert: true, ariaBusy: "true" });
    model.on("msg:custom", () => onceDrawn(() => Object.assign(viewer, { inert: false, ariaBusy: "false" })));
  }
  model.on("remove", () => timers.forEach(clearInterval));
}

// Panel 1.9's notebook link sends the kernel's own changes back to it. They arrive late, and would
// overwrite newer state. Bokeh marks such changes as not to be synced.
function stopEchoes(document) {
  const link = document.roots().find((root) => root.type.endsWith("CommManager"));
  const forward = link?._document_changed?.bind(link);
  if (!forward) return;
  link._document_changed = (batch) => {
    for (const event of batch.events ?? [batch]) if (event.sync !== false) forward(event);
  };
}
