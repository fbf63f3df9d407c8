"""What all pages share: history, themes, loading, narrow screens, accessibility and serving."""

import time

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser import driver

PAGES = {
    "Decompose": None,
    "Phase transition": "Why there",
    "Ray ranks": "Rank against step",
    "Learn": None,
}

# Preloading fetches every style sheet again, for rules on audio and on locking the orientation.
AXE = {"resultTypes": ["violations"], "preload": False}

FITS = (
    "views((m, v) => 'sizing_mode' in m && v.el.getBoundingClientRect().right > innerWidth + 1)"
    ".length == 0 && document.documentElement.scrollWidth <= innerWidth"
)


def turn_to(tab, page):
    tab.press(page)
    tab.until("title => title ? plot(title) : picture('plane')", PAGES[page])
    expect(tab.page.locator("header .loading")).to_have_text("")


def test_back_returns_to_the_page_and_steps_add_no_history(visit):
    tab = visit()
    length = tab.page.evaluate("history.length")
    for k in (1, 2):
        tab.press("Step")
        tab.until(f"location.search.includes('step={k}')")
    assert tab.page.evaluate("history.length") == length
    turn_to(tab, "Phase transition")
    tab.click_at("Recovery rate", 5, 1)
    tab.reads("face_dim", 5)
    tab.until("location.search.includes('s=5')")
    tab.page.go_back()
    expect(tab.shown("h2")).to_have_text("Phase transition")
    tab.page.go_back()
    tab.sees("Step 2 of 4")
    tab.page.go_forward()
    expect(tab.shown("h2")).to_have_text("Phase transition")


def test_a_page_turn_and_a_solid_figure_show_that_they_are_loading(visit, server):
    tab = visit()
    tab.sees("Step 0 of 4")
    server[1].suspend()
    try:
        tab.press("3-D")
        tab.sees("Computing…")
        tab.press("Ray ranks")
        tab.sees("Loading…")
    finally:
        server[1].resume()
    expect(tab.shown("h2")).to_have_text("Ray ranks")
    expect(tab.page.locator("header .loading")).to_have_text("")


def test_the_dark_theme_reaches_the_edges(visit):
    tab = visit()
    tab.press("Dark")
    for element in ("documentElement", "body"):
        tab.until(f"getComputedStyle(document.{element}).backgroundColor == 'rgb(18, 22, 29)'")


@pytest.mark.parametrize("size", [(1024, 768), (390, 844)])
def test_the_first_screen_fits_and_the_figure_comes_first(visit, size):
    tab = visit(size=size)
    expect(tab.shown("[data-part=plane] .picture")).to_be_in_viewport(ratio=1)
    tab.until(FITS)


def assert_accessible(tab, name, least="serious"):
    expect(tab.shown("h2")).to_have_count(1)
    if not tab.page.evaluate("'axe' in window"):
        tab.page.evaluate(Axe().axe_script)
    found = tab.page.evaluate("async (options) => (await axe.run(options)).violations", AXE)
    impacts = ["minor", "moderate", "serious", "critical"]
    serious = [v for v in found if v["impact"] in impacts[impacts.index(least) :]]
    assert [(v["id"], [n["html"][:150] for n in v["nodes"]]) for v in serious] == [], name


@pytest.mark.parametrize(("theme", "size"), [("light", (1024, 768)), ("dark", (390, 844))])
def test_each_page_fits_the_screen_and_axe_finds_nothing_serious(visit, theme, size):
    tab = visit(f"?theme={theme}&example=cube&step=2", size=size)
    expect(tab.shown("[data-part=plane] .picture")).to_be_in_viewport(ratio=1)
    tab.unfold_details()
    tab.press("▸ Method and tolerance")
    tab.sees("Kernel, as polynomials")
    for page in PAGES:
        turn_to(tab, page)
        tab.until(FITS)
        assert_accessible(tab, page)


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_nothing_serious_in_a_lesson(visit, theme):
    tab = visit(f"?theme={theme}&page=learn&lesson=0")
    for lesson in (1, 2, 3, 4, 9, 5, 8, 7, 6, "glossary"):
        tab.press("Next")
        tab.until(f"location.search.includes('lesson={lesson}')")
        tab.until("Bokeh.documents[0].is_idle")
        assert_accessible(tab, lesson)


def test_the_serve_command_waits_for_a_page_that_loads_slowly(visit, tmp_path):
    def delayed(route):
        time.sleep(12)  # Longer than an unused session lives.
        route.continue_()

    with driver.serving(["explorer", "serve"], "/", tmp_path / "log", cwd=tmp_path) as (url, _):
        slow = lambda page: page.route("**/bokeh.min.js*", delayed)  # noqa: E731
        tab = visit(url=url + "?example=cube", prepare=slow).ready()
        assert tab.page.evaluate("location.pathname") == "/explorer"  # As under `panel serve`.
        tab.press("Step")
        tab.until("location.search.includes('step=1')")
        tab.sees("The 8 corners give rank 7")
        tab.page.close()
