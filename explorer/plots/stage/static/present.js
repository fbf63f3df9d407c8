// Present: a figure fills the window, above the rest of the page.

export function togglePresenting(root) {
  root.popover = root.popover ? null : "manual";
  if (root.popover) root.showPopover();
  root.focus();
}
