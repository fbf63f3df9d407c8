// The browser's own slider, which keyboards and screen readers know.
export function render({ model }) {
  const root = document.createElement("label");
  root.className = "slider";
  root.innerHTML = '<span></span><input type="range">';
  const [text, input] = root.children;
  const label = () => (text.textContent = `${model.label}: ${input.value}`);
  const draw = () => {
    Object.assign(input, { min: model.start, max: model.end });
    if (!input.matches(":active")) input.value = model.value;
    label();
  };
  input.oninput = () => {
    label();
    model.value = +input.value;
  };
  model.on(["value", "start", "end", "label"], draw);
  draw();
  return root;
}
