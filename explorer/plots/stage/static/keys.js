// Keys, anywhere but in a field that needs them. `actions` gives those that apply now, by names such as
// "ArrowLeft" or "Control+Shift+z", where ⌘ counts as Control. Returns a way to stop listening.

export function listenToKeys(root, actions, everywhere) {
  let pointed = null;
  const remember = (event) => (pointed = event.composedPath());
  const listen = (event) => {
    const control = event.ctrlKey || event.metaKey;
    const key = control ? event.key.toLowerCase() : event.key;
    const [target] = event.composedPath();
    const action = actions()[`${control ? "Control+" : ""}${event.shiftKey ? "Shift+" : ""}${key}`];
    if (event.key === "Tab") pointed = null;
    if (!action || event.altKey || !root.offsetWidth) return;
    if (!everywhere() && !event.composedPath().includes(root) && !root.matches(":popover-open"))
      return;
    const typing = "textarea, select, input:not([type=range], [type=checkbox])";
    const clicker = key.startsWith("Page");
    if (!clicker && (target.isContentEditable || target.matches?.(typing))) return;
    // A control that was reached by the keyboard keeps its own keys.
    const own = event.key === " " ? "button, summary, [type=checkbox]" : "[type=range], .handle";
    if (!control && !clicker && target.matches?.(own) && !pointed?.includes(target)) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  };
  document.addEventListener("pointerdown", remember, true);
  document.addEventListener("keydown", listen, true);
  return () => {
    document.removeEventListener("pointerdown", remember, true);
    document.removeEventListener("keydown", listen, true);
  };
}
