// Arrow keys and space, anywhere but in a field that needs them. Returns a way to stop listening.

export function listenToKeys(root, actions, everywhere) {
  let pointed = null;
  const remember = (event) => (pointed = event.composedPath());
  const listen = (event) => {
    const [target] = event.composedPath(), action = actions[event.key];
    if (event.key === "Tab") pointed = null;
    if (!action || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey || !root.offsetWidth) return;
    if (!everywhere() && !event.composedPath().includes(root) && !root.matches(":popover-open")) return;
    const typing = "textarea, select, input:not([type=range], [type=checkbox])";
    if (target.isContentEditable || target.matches?.(typing)) return;
    // A control that was reached by the keyboard keeps its own keys.
    const own = event.key === " " ? "button, summary, [type=checkbox]" : "[type=range]";
    if (target.matches?.(own) && !pointed?.includes(target)) return;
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
