// The app's title and menu. It also keeps the address, and the colours of the page behind the app.
export function render({ model }) {
  const root = document.createElement("header");
  const html = document.documentElement;
  const links = Object.entries(model.pages).map(
    ([title, name]) => `<button class="plain" data-page="${name}">${title}</button>`,
  );
  root.innerHTML = `<h1>Moment Explorer</h1><nav aria-label="Pages">${links.join("")}</nav>
    <span class="loading" role="status"></span><button class="plain theme"></button>`;
  const [loading, theme] = [".loading", ".theme"].map((selector) => root.querySelector(selector));
  const mark = (page) =>
    root
      .querySelectorAll("[data-page]")
      .forEach((b) => (b.ariaCurrent = b.dataset.page === page ? "page" : null));
  // The old page fades while the new one is built.
  const wait = (waiting) => {
    loading.textContent = waiting ? "Loading…" : "";
    html.style.setProperty("--page-opacity", waiting ? 0.25 : 1);
  };
  const draw = () => {
    mark(model.page);
    theme.textContent = model.theme === "light" ? "Dark" : "Light";
    Object.assign(html.style, { background: model.ground, colorScheme: model.theme });
    Object.assign(document.body.style, { background: model.ground });
    html.lang = "en";
  };
  // Only a new page or lesson is a place to come back to.
  const place = (search) => {
    const query = new URLSearchParams(search);
    const page = query.get("page") ?? "decompose";
    return page === "learn" ? `${page} ${query.get("lesson") ?? 1}` : page;
  };
  let written = false;
  const write = () => {
    if (!model.search) return;
    const turned = written && place(model.search) !== place(location.search);
    history[turned ? "pushState" : "replaceState"](null, "", model.search);
    written = true;
  };
  root.onclick = ({ target }) => {
    if (target === theme) model.send_msg({ theme: true });
    if (!target.dataset.page || target.ariaCurrent) return;
    mark(target.dataset.page);
    wait(true);
    model.send_msg({ page: target.dataset.page });
  };
  const back = () => {
    wait(true);
    model.send_msg({ search: location.search });
  };
  addEventListener("popstate", back);
  model.on("remove", () => removeEventListener("popstate", back));
  model.on(["page", "theme", "ground"], draw);
  model.on("search", write);
  model.on("turns", () => requestAnimationFrame(() => wait(false)));
  draw();
  write();
  return root;
}
