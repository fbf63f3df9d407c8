// Sends a file or pasted text in pieces, each after the server has asked for it: one large
// websocket message would close the connection without a word.
const PIECE = 3 << 20;

export function render({ model }) {
  const root = document.createElement("div");
  root.className = "upload";
  root.innerHTML = `
    <input type="file" hidden aria-label="Matrix file">
    <button class="plain" name="choose">Upload a file</button><button class="plain" name="paste">Paste</button>
    <div hidden>
      <textarea rows="6" aria-label="Pasted matrix" placeholder="From MATLAB, NumPy or Julia"></textarea>
      <button class="plain" name="send">Decompose pasted text</button>
    </div>
    <div class="help"></div>`;
  const [input, area, progress] = ["input", "textarea", ".help"].map((s) => root.querySelector(s));
  const button = (name) => root.querySelector(`[name=${name}]`);
  let current = null;

  const send = (offset) => {
    const { blob, name } = current;
    if (blob.size > model.limit) return model.send_msg({ name, size: blob.size, offset, data: "" });
    progress.textContent =
      blob.size > PIECE ? `Sending: ${Math.round((100 * offset) / blob.size)}%` : "";
    const reader = new FileReader();
    reader.onload = () =>
      model.send_msg({ name, size: blob.size, offset, data: reader.result.split(",")[1] ?? "" });
    reader.onerror = () => (progress.textContent = "The browser could not read that file.");
    reader.readAsDataURL(blob.slice(offset, offset + PIECE));
  };
  const begin = (blob, name) => {
    current = { blob, name };
    send(0);
  };
  model.on("told", () => {
    const offset = JSON.parse(model.told).data;
    if (offset < 0) progress.textContent = "";
    else send(offset);
  });
  button("choose").onclick = () => input.click();
  input.onclick = () => (input.value = "");
  input.onchange = () => input.files.length && begin(input.files[0], input.files[0].name);
  button("paste").onclick = () => (area.parentNode.hidden = !area.parentNode.hidden);
  button("send").onclick = () => begin(new Blob([area.value]), "");
  return root;
}
