// Shows trusted HTML, and reports clicks on its elements that carry a data-value.
export function render({ model }) {
  const root = document.createElement("div");
  const draw = () => {
    const top = root.querySelector(".scroll")?.scrollTop ?? 0;
    root.innerHTML = model.value;
    // On a narrow screen, a menu scrolls sideways to the entry that is open.
    requestAnimationFrame(() => {
      const entry = root.querySelector("nav [aria-current]");
      if (entry) entry.parentNode.scrollLeft += entry.getBoundingClientRect().left - 60;
    });
    const [box, row] = [root.querySelector(".scroll"), root.querySelector(".current")];
    if (!box) return;
    box.scrollTop = top;
    if (row) {
      const offset = row.getBoundingClientRect().top - box.getBoundingClientRect().top;
      if (offset < 24 || offset > box.clientHeight - 24)
        box.scrollTop += offset - box.clientHeight / 2;
    }
  };
  const report = (event) => {
    const target = event.target.closest("[data-value]");
    if (target?.matches(".slow")) target.ariaBusy = true; // Until the server redraws it.
    target?.closest(":popover-open")?.hidePopover();
    if (target) model.send_msg(Number(target.dataset.value));
  };
  root.addEventListener("click", report);
  model.on("value", draw);
  draw();
  return root;
}
