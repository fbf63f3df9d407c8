"""Time to first plot, Step to redraw, and ten visitors at once: python -m benchmarks.browser

The arguments `steps`, `visitors`, `links` and `drags` choose among its four parts.
"""

import sys
import tempfile
import time
from functools import partial
from itertools import islice
from pathlib import Path
from statistics import median
from typing import Any
from urllib.parse import urlencode

import explorer
from benchmarks.speed import timed
from explorer.questions.spectrahedra.gallery import GALLERY
from tests.browser import driver

# Resolves once the first frame that shows the new step has been painted.
STEP = """async (label) => {
  const button = deep(`[data-do=${label.toLowerCase()}]`)
  const shown = () => deep(".counter").textContent, old = shown()
  const frame = () => new Promise(requestAnimationFrame)
  const start = performance.now()
  button.click()
  do await frame(); while (shown() === old)
  await new Promise(setTimeout)
  return performance.now() - start
}"""

# The same for the HoloViews spectrum, whose marks for X_{k+1} must have changed and been painted.
SPECTRUM = """async (label) => {
  const shown = () => JSON.stringify(layer("Spectrum", "after")), old = shown()
  const {repainted} = plot("Spectrum")
  const painted = new Promise((done) => repainted.connect(() => shown() !== old && done()))
  const start = performance.now()
  deep(`[data-do=${label.toLowerCase()}]`).click()
  await painted
  await new Promise(setTimeout)
  return performance.now() - start
}"""

# The milliseconds of script that each of 40 moves of a slider takes, until its picture is drawn.
SLIDE = """async (selector) => {
  const slider = deep(selector), times = []
  for (let move = 1; move <= 40; move++) {
    await new Promise(requestAnimationFrame)
    const start = performance.now()
    slider.value = slider.max * (1 - move / 40)
    slider.dispatchEvent(new Event("input"))
    await new Promise(setTimeout)
    times.push(performance.now() - start)
  }
  return times
}"""

# The same for a drag, from the pointer's move until the ghost is drawn in its new place.
WATCH_DRAG = """() => {
  window.moves = []
  addEventListener("pointermove", (event) => {
    const start = performance.now(), old = drawn("plane", "ghost").x[0]
    setTimeout(() => drawn("plane", "ghost").x[0] != old && moves.push(performance.now() - start))
  }, true)
}"""

# The same for 40 moves of the handle in a part, which the pointer must already hold.
WATCH_HANDLE = """() => {
  window.moves = []
  addEventListener("pointermove", () => {
    const start = performance.now()
    setTimeout(() => moves.push(performance.now() - start))
  }, true)
}"""

# The bars are drawn with every still, and name its step.
SHOWS_STEP = """(k) => {
  const index = [...String(k)].map((digit) => "₀₁₂₃₄₅₆₇₈₉"[digit]).join("")
  return picture("bars")?.chart.title.includes(`X${index} `) && performance.now()
}"""

FIRST_PLOT = "picture('plane') && performance.now()"

#: A server that uses less of a core than this has no work left.
IDLE_PERCENT = 10


def step_times(tab: driver.Tab, rounds: int, script: str = STEP) -> list[float]:
    times = []
    for label in (["Step"] * 4 + ["Back"] * 4) * rounds:
        times.append(tab.page.evaluate(script, label))
        tab.page.wait_for_timeout(1700)  # The pace of Play.
    return times


def smoothness(tab: driver.Tab) -> str:
    """On eight atoms at step 1, whose face has a ghost."""
    tab.drawn("plane", "ghost")
    t, ghost = (median(tab.page.evaluate(SLIDE, name)) for name in (".t-slider", ".ghost-slider"))
    tab.press("Reset")
    atoms = tab.drawn("plane", "planted")
    x, y = tab.spot("plane", atoms["x"][0], atoms["y"][0])
    tab.page.mouse.move(x, y)
    tab.page.mouse.down()
    tab.page.evaluate(WATCH_DRAG)
    tab.page.mouse.move(x + 40, y + 20, steps=40)
    moves = tab.page.evaluate("moves")
    return (
        f"A move of the t slider takes {t:.1f} ms, and of the ghost's {ghost / t:.1f} times that. "
        f"The ghost followed {len(moves)} of 40 moves of a drag, in {median(moves) / t:.1f} times "
        "that."
    )


def drag_milliseconds(tab: driver.Tab, part: str, shift: tuple[int, int]) -> float:
    """The median move of a drag of X or of the objective."""
    x, y = tab.handle(part)
    tab.page.mouse.move(x, y)
    tab.page.mouse.down()
    tab.page.evaluate("moves = []")
    tab.page.mouse.move(x + shift[0], y + shift[1], steps=40)
    moves = tab.page.evaluate("moves")
    tab.page.mouse.up()
    tab.page.wait_for_timeout(2000)
    return median(moves)


def time_drags(browser: Any, url: str) -> None:
    """In each body of the gallery. X is dragged out to the boundary, and then along it."""
    print("| Body | The t slider | The objective | X inside | X on the boundary |")
    print("|---|--:|--:|--:|--:|")
    for name, exhibit in GALLERY.items():
        point = "_".join(map(str, exhibit.point))
        query = urlencode({"lmi": exhibit.pencil, "point": point, "step": 1})
        tab = driver.Tab(browser, f"{url}?{query}").ready()
        tab.until("picture('sphere')?.sphere")
        tab.page.wait_for_timeout(1500)
        slider = median(tab.page.evaluate(SLIDE, ".t-slider"))
        tab.page.evaluate(WATCH_HANDLE)
        drags = [("sphere", (-60, -40)), ("body", (12, 6)), ("body", (170, 60))]
        times = [drag_milliseconds(tab, *drag) for drag in drags]
        times[-1] = drag_milliseconds(tab, "body", (-70, -50))
        ratios = " | ".join(f"{time / slider:.1f} ×" for time in times)
        print(f"| {name} | {slider:.1f} ms | {ratios} |", flush=True)
        tab.context.close()


def first_plot(tab: driver.Tab) -> float:
    return tab.page.wait_for_function(FIRST_PLOT, polling=20).json_value() / 1000


def link_seconds(browser: Any, url: str, server: Any, n: int, s: int, k: int) -> float:
    """From the request for a link until its step is drawn: the median of three new tabs.

    Each meets an idle server, which goes on drawing a closed tab's other steps for some seconds.
    """
    times = []
    for _ in range(3):
        tab = driver.Tab(browser, f"{url}?n={n}&d=2&s={s}&step={k}")
        times.append(tab.page.wait_for_function(SHOWS_STEP, arg=k, polling=20).json_value() / 1000)
        tab.ready().context.close()
        while server.cpu_percent(interval=1) > IDLE_PERCENT:
            pass
    return median(times)


def engine_seconds(n: int, s: int, k: int) -> float:
    """For the first k steps of the same run."""
    cone = explorer.MomentCone(n=n, d=2)
    planted = cone.sample(s=s, seed=0)
    matrix = cone.matrix(planted.points, planted.weights)
    return timed(lambda: list(islice(explorer.steps(matrix, cone), k)), 0.5)[0]


def time_links(browser: Any, url: str, server: Any) -> None:
    """A link to step 8, or 7 at n=4, on a simplex at the dimension count and on the whole cone."""
    base = link_seconds(browser, url, server, 3, 10, 4)
    print(f"A link to a step at n=3 takes {base:.2f} s.")
    print("| n | s | Engine | Link | Allowed |\n|--:|--:|--:|--:|--:|")
    for n in range(4, 11):
        cone = explorer.MomentCone(n=n, d=2)
        for s in (explorer.thresholds(cone).dimension_count, cone.size):
            k = min(8, n + 3)
            engine, link = engine_seconds(n, s, k), link_seconds(browser, url, server, n, s, k)
            allowed = base + 1.5 * engine + 0.5
            print(f"| {n} | {s} | {engine:.2f} s | {link:.2f} s | {allowed:.2f} s |", flush=True)


def time_steps(browser: Any, url: str) -> None:
    """The first picture, Step and the sliders, for one visitor."""
    fresh, cached = [], []
    for _ in range(4):
        tab = driver.Tab(browser, url)
        fresh.append(first_plot(tab))
        tab.ready().page.goto(url)
        cached.append(first_plot(tab))
        tab.ready().context.close()
    print(f"First plot on a warm server: {median(fresh[1:]):.2f} s in a new browser profile,")
    print(f"  {median(cached[1:]):.2f} s with scripts cached")
    tab = driver.Tab(browser, url, moving=True).ready()
    tab.page.wait_for_timeout(1500)
    times = step_times(tab, 2)
    print(f"Step to redraw: median {median(times):.0f} ms, worst {max(times):.0f} ms")
    times = step_times(tab, 1, SPECTRUM)
    print(f"Step to the spectrum: median {median(times):.0f} ms, worst {max(times):.0f} ms")
    tab.context.close()
    tab = driver.Tab(browser, url + "?n=2&d=3&s=8&seed=5&step=1").ready()
    tab.page.wait_for_timeout(1500)
    print(smoothness(tab))
    tab.context.close()


def time_visitors(browser: Any, url: str, server: Any) -> None:
    """Step and the memory of the `server`, with ten visitors."""
    time.sleep(15)  # Earlier tabs' sessions expire.
    before = server.memory_info().rss / 2**20
    tabs = [driver.Tab(browser, url, moving=True).ready() for _ in range(8)]
    tabs.append(driver.Tab(browser, url + "?page=transition&sweep_n=6").ready())
    tabs[-1].enter("Trials", 2000)
    tabs[-1].press("Start")
    tabs.append(driver.Tab(browser, url + "?n=11&s=78").ready())
    times = [tab.page.evaluate(STEP, "Step") for _ in range(3) for tab in tabs[:8]]
    peak, workers = server.memory_info().rss / 2**20, len(driver.workers_of(server))
    for tab in tabs:
        tab.context.close()
    time.sleep(25)
    print(
        f"Ten visitors, one sweeping and one at n=11, s=78: Step takes "
        f"{median(times):.0f} ms (worst {max(times):.0f}). Server memory {before:.0f}, "
        f"{peak:.0f}, then {server.memory_info().rss / 2**20:.0f} MB. "
        f"Workers {workers}, then {len(driver.workers_of(server))}."
    )


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        driver.panel_serve(Path(folder) / "log") as (url, server),
        driver.chromium() as browser,
    ):
        driver.Tab(browser, url).ready().context.close()  # This warms the server.
        parts = {
            "steps": time_steps,
            "visitors": partial(time_visitors, server=server),
            "links": partial(time_links, server=server),
            "drags": time_drags,
        }
        for name in sys.argv[1:] or parts:
            parts[name](browser, url)


if __name__ == "__main__":
    main()
