// Tells the kernel or server once the view is drawn, and so able to take updates.
export function render({ model, view }) {
  const timer = setInterval(() => {
    if (model.whole && !view.root.has_finished()) return;
    clearInterval(timer);
    stopEchoes(view.model.document);
    model.send_msg("drawn");
  }, 50);
  model.on("remove", () => clearInterval(timer));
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
