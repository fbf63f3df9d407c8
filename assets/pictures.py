"""Redraws the README's animation and the manual's pictures: python -m assets.pictures"""

import io
import tempfile
from contextlib import chdir
from pathlib import Path
from typing import Any

import holoviews as hv
from PIL import Image

from assets import animation
from tests.browser import driver
from tests.manual import pages

#: Milliseconds for a page's last pictures to settle.
SETTLING = 1500


def _save(screenshot: bytes, path: Path) -> None:
    Image.open(io.BytesIO(screenshot)).convert("RGB").save(path, optimize=True)
    print(path.relative_to(pages.ROOT))


def _plots(browser: Any, page: Path) -> None:
    """The pictures that follow code are drawn by that code."""
    if not any(example.picture for example in pages.examples(page)):
        return
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for name, plot in pages.run(page).items():
            hv.save(plot, "plot.html", resources="inline", toolbar=False)
            tab = driver.Tab(browser, Path("plot.html").resolve().as_uri(), offline=True)
            tab.until("window.Bokeh?.documents[0]?.is_idle")
            _save(tab.shown(".bk-Figure").screenshot(), page.parent / name)


def _screens(browser: Any, url: str, page: Path) -> None:
    """The pictures that link into the app show what the link opens."""
    for link, name in pages.links(page):
        if name and link.startswith(pages.APP):
            tab = driver.Tab(browser, link.replace(pages.APP, url), animation.SIZE).ready()
            tab.page.wait_for_timeout(SETTLING)
            _save(tab.page.screenshot(), page.parent / name)


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        driver.panel_serve(Path(folder) / "log") as (url, _),
        driver.chromium() as browser,
    ):
        for page in pages.PAGES:
            _plots(browser, page)
            _screens(browser, url, page)
        animation.record(browser, url, Path(__file__).with_name("decompose.gif"))


if __name__ == "__main__":
    main()
