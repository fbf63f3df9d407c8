"""A real server and a real Chromium, for the browser tests and the browser benchmark."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import psutil
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[2]
# The headless shell draws no window around a page, which saves a third of the work.
NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
CHROMIUM = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)
PATIENCE = int(os.environ.get("BROWSER_PATIENCE", 60_000))

#: Milliseconds between two looks at a page. Looking at every frame would starve the server.
POLLING = 60

expect.set_options(timeout=PATIENCE)

# The figures on screen, by the title they were made with, and where their data points are drawn.
SCRIPTS = """
window.views = (test) => [...Bokeh.index.all_views()].filter((view) => test(view.model, view))
window.plot = (title) => views((model, view) => model.type == "Figure"
  && model.name?.startsWith(title) && view.el.getBoundingClientRect().width > 0)[0]
window.layer = (title, name) => {
  const data = plot(title)?.model.renderers.find((r) => r.name == name).data_source.data
  return data && Object.fromEntries(Object.entries(data).map(([key, v]) => [key, Array.from(v)]))
}
window.deep = (selector, test = () => true, root = document) => {
  for (const el of root.querySelectorAll("*")) {
    const shown = el.matches(selector) && el.getBoundingClientRect().width > 0 && test(el)
    const hit = shown ? el : el.shadowRoot && deep(selector, test, el.shadowRoot)
    if (hit) return hit
  }
}
// What the stage has drawn: "plane", "section" or "bars".
window.picture = (part) => deep(".stage[tabindex]")?.stage.drawn[part]
window.drawn = (part, name) => picture(part)?.chart?.layers.find((l) => l.name == name)?.data
window.spot = (part, x, y) => {
  const svg = deep(`[data-part=${part}] .picture > svg`), {viewport} = picture(part)
  svg.scrollIntoView({block: "nearest"})
  const at = new DOMPoint(viewport.x(x), viewport.y(y)).matrixTransform(svg.getScreenCTM())
  return [at.x, at.y]
}
// The same for a picture with a handle, whose chart is in pixels; and for a point of a body.
window.spotOver = (part, [x, y]) => {
  const svg = deep(`[data-part=${part}] .overlay > svg`), {viewport} = picture(part)
  const at = new DOMPoint(viewport.x(x), viewport.y(y)).matrixTransform(svg.getScreenCTM())
  return [at.x, at.y]
}
window.spotInBody = (point) => {
  const {body, view} = picture("body")
  const inBox = body.ranges.map(([low, high], j) => (2 * point[j] - low - high) / (high - low))
  return spotOver("body", view.boxPixel(inBox))
}
window.pixel = (title, x, y) => {
  const view = plot(title)
  view.el.scrollIntoView({block: "center"})
  const box = view.canvas_view.el.getBoundingClientRect()
  return [box.left + view.frame.x_scale.compute(x), box.top + view.frame.y_scale.compute(y)]
}
"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serving(arguments, path, log, python=sys.executable, **options):
    """Run a server on loopback, and yield its address and process."""
    port = free_port()
    url = f"http://localhost:{port}{path}"
    with open(log, "w") as output:
        command = [python, "-m", *arguments, "--port", str(port)]
        process = subprocess.Popen(
            command, stdout=output, stderr=output, **{"cwd": ROOT, **options}
        )
    try:
        for _ in range(600):
            try:
                urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url).close()
                break
            except OSError:
                assert process.poll() is None, Path(log).read_text()
                time.sleep(0.1)
        yield url, psutil.Process(process.pid)
    finally:
        for child in psutil.Process(process.pid).children(recursive=True):
            child.kill()
        process.kill()
        process.wait()


def panel_serve(log):
    quick = ["--check-unused-sessions", "1000", "--unused-session-lifetime", "8000"]
    # A keep-alive ping that meets a closing tab makes Bokeh drop the connection twice, and log an
    # AssertionError of its own. Loopback needs no pings.
    options = ["--address", "localhost", "--keep-alive", "0", *quick]
    return serving(["panel", "serve", "apps/explorer.py", *options], "/explorer", log)


def workers_of(server):
    found = []
    for child in server.children():
        try:
            found += [child] * ("LokyProcess" in " ".join(child.cmdline()))
        except psutil.Error:
            continue
    return found


@contextmanager
def chromium():
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    with sync_playwright() as playwright:
        arguments = [*quiet, "--disable-quic", "--disable-gpu", "--disable-software-rasterizer"]
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=arguments)


class Tab:
    """One visitor. Console errors and requests to other hosts collect in `faults`."""

    def __init__(
        self, browser, url, size=(1440, 900), offline=False, moving=False, prepare=None, phone=False
    ):
        self.context = browser.new_context(
            viewport={"width": size[0], "height": size[1]},
            offline=offline,
            is_mobile=phone,
            has_touch=phone,
            reduced_motion="no-preference" if moving else "reduce",
        )
        self.page, self.faults = self.context.new_page(), []
        self.page.set_default_timeout(PATIENCE)
        self.page.add_init_script(SCRIPTS)
        self.page.on("console", self._logged)
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("request", self._requested)
        if prepare:
            prepare(self.page)
        self.page.goto(url)

    def _logged(self, message):
        if message.type == "error" or "initial ranges" in message.text:
            self.faults.append(message.text)

    def _requested(self, request):
        parts = urlsplit(request.url)
        if parts.scheme not in ("data", "blob", "file") and parts.hostname != "localhost":
            self.faults.append(f"outside request: {request.url}")

    def ready(self):
        """The app writes its state into the address once the whole page is built."""
        self.until("location.search.includes('v=1') && window.Bokeh?.documents[0]?.is_idle")
        return self

    @property
    def query(self):
        return dict(parse_qsl(self.page.evaluate("location.search.slice(1)")))

    def shown(self, selector):
        return self.page.locator(selector).locator("visible=true")

    def press(self, label):
        self.page.get_by_role("button", name=label, exact=True).locator("visible=true").click()

    def sees(self, text):
        expect(self.page.get_by_text(text).locator("visible=true").first).to_be_visible()

    def reads(self, name, value):
        expect(self.shown(f"[data-readout={name}]")).to_have_text(str(value))

    def field(self, label):
        return self.page.get_by_label(label, exact=True).locator("visible=true")

    def enter(self, label, value):
        self.field(label).fill(str(value))
        self.field(label).press("Enter")

    def slide(self, name, share):
        track = self.shown(f"input.{name}, .{name} input")
        track.scroll_into_view_if_needed()
        box = track.bounding_box()
        self.page.mouse.click(box["x"] + share * box["width"], box["y"] + box["height"] / 2)

    def until(self, condition, argument=None):
        self.page.wait_for_function(condition, arg=argument, polling=POLLING)

    def layer(self, title, name):
        self.until("([t, n]) => layer(t, n)", [title, name])
        return self.page.evaluate("([t, n]) => layer(t, n)", [title, name])

    def pixel(self, title, x, y):
        self.until("title => plot(title)", title)
        return self.page.evaluate("([t, x, y]) => pixel(t, x, y)", [title, x, y])

    def drawn(self, part, name):
        self.until("([p, n]) => drawn(p, n)", [part, name])
        return self.page.evaluate("([p, n]) => drawn(p, n)", [part, name])

    def spot(self, part, x, y):
        self.until("part => picture(part)", part)
        return self.page.evaluate("([p, x, y]) => spot(p, x, y)", [part, x, y])

    def spot_in_body(self, *point):
        self.until("picture('body')")
        return self.page.evaluate("(point) => spotInBody(point)", point)

    def handle(self, part):
        """The middle of what can be dragged in the body or on the sphere."""
        box = self.shown(f"[data-part={part}] .handle").bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def drag(self, start, end, steps=4):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=steps)
        self.page.mouse.up()

    def touch(self, *moments):
        """Each moment lists where the fingers are."""
        devtools = self.context.new_cdp_session(self.page)
        kinds = ["touchStart", *["touchMove"] * (len(moments) - 1), "touchEnd"]
        for kind, fingers in zip(kinds, [*moments, []], strict=True):
            points = [{"x": x, "y": y, "id": j} for j, (x, y) in enumerate(fingers)]
            devtools.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    def unfold_details(self):
        self.press("▸ Spectra, steps and the ray in detail")

    def click_at(self, title, x, y):
        self.page.mouse.click(*self.pixel(title, x, y))

    def download(self, label, folder):
        with self.page.expect_download() as started:
            self.press(label)
        path = folder / started.value.suggested_filename
        started.value.save_as(path)
        return path
