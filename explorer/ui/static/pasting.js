// A field of one line would turn a pasted problem's line breaks into spaces, which read as products.
export function keepPastedLines(event) {
  const text = event.clipboardData.getData("text").trim();
  const wanted = event.composedPath().some((element) => element.classList?.contains("statements"));
  if (event.defaultPrevented || !wanted || !text.includes("\n")) return;
  event.preventDefault();
  document.execCommand("insertText", false, text.replace(/\s*\n\s*/g, " ⏎ "));
}
