// The browser's own number field. What is typed reaches the server unchanged, to be refused there.
export function render({ model }) {
  const root = document.createElement("label");
  root.className = "number";
  root.innerHTML = '<span></span><input type="number" class="bk-input">';
  const [text, input] = root.children;
  const draw = () => {
    [text.textContent, root.title] = [model.label, model.description];
    Object.assign(input, { value: model.value, disabled: model.disabled });
  };
  input.onchange = () => (input.value === "" ? draw() : (model.value = +input.value));
  // JupyterLab would take Enter and the digits for its own shortcuts.
  input.onkeydown = (event) => event.stopPropagation();
  model.on(["value", "disabled"], draw);
  draw();
  return root;
}
