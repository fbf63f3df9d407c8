"""What people expect of a page that they can touch: phones, undo, zoom and a clicker."""

import numpy as np
import pytest
from playwright.sync_api import expect

import explorer
from explorer import plots

PHONE = {"size": (390, 844), "phone": True}
THREE = "?example=atoms&d=2&atoms=-0.8_0_0.5~0_0.6_0.5~0.8_0_0.5"


def planted(tab):
    data = tab.drawn("plane", "planted")
    return np.c_[data["x"], data["y"]]


def x_range(tab):
    return np.array(tab.page.evaluate("picture('plane').chart.x.range"))


def names(tab):
    layers = tab.page.evaluate("picture('plane').chart.layers.filter((l) => l.kind == 'text')")
    return {
        text: (x, y)
        for data in (layer["data"] for layer in layers)
        for text, x, y in zip(data["text"], data["x0"], data["y0"], strict=True)
    }


def test_a_phone_gets_its_own_width_and_can_drag_pinch_and_tap(visit):
    tab = visit(THREE, **PHONE)
    assert tab.page.evaluate("[innerWidth, document.documentElement.scrollWidth]") == [390, 390]
    start, end = tab.spot("plane", 0, 0.6), tab.spot("plane", 0.3, 1)
    tab.touch([start], [np.add(start, end) / 2], [end])
    tab.until("!location.search.includes('~0_0.6_')")
    np.testing.assert_allclose(planted(tab)[1], [0.3, 1], atol=0.02)
    x, y = tab.spot("plane", 0, -0.7)
    tab.touch(*([(x - apart, y), (x + apart, y)] for apart in (20, 30, 40)))
    assert np.ptp(x_range(tab)) == pytest.approx(1.3, rel=0.1) and len(planted(tab)) == 3
    tab.shown("[data-do=step]").tap()
    tab.sees("Step 1 of 3")


def test_the_exported_page_fits_a_phone_and_zooms(visit, tmp_path):
    cube = explorer.example("rank-7")
    plots.save_html(explorer.decompose(cube.matrix, cube.cone), tmp_path / "run.html")
    tab = visit(url=(tmp_path / "run.html").as_uri(), **PHONE)
    tab.shown("[data-do=step]").tap()
    tab.sees("Step 1 of 1")
    assert tab.page.evaluate("[innerWidth, document.documentElement.scrollWidth]") == [390, 390]
    before = np.ptp(x_range(tab))
    tab.shown("[data-do=further]").tap()
    assert np.ptp(x_range(tab)) == pytest.approx(1.6 * before)


def test_an_atom_keeps_its_letter_and_a_drag_is_undone_at_once(visit):
    tab = visit(THREE)
    assert names(tab)["b"] == (0, 0.6)
    expect(tab.shown("[data-do=undo]")).to_have_count(0)
    tab.drag(tab.spot("plane", 0, 0.6), tab.spot("plane", 1.1, 1.2), steps=12)
    tab.until("/~1[.][01]\\d*_1[.][12]/.test(location.search)")
    tab.until("Math.max(...drawn('plane', 'face').y) > 1.15")
    moved = tab.query["atoms"]
    np.testing.assert_allclose(names(tab)["b"], [1.1, 1.2], atol=0.02)
    tab.press("Add atom")
    tab.sees("Step 0 of 4")
    tab.press("Undo")
    tab.sees("Step 0 of 3")
    tab.page.keyboard.press("Control+z")
    tab.until("location.search.includes('~0_0.6_0.5')")
    expect(tab.shown("[data-do=undo]")).to_be_disabled()
    tab.page.keyboard.press("Control+Shift+z")
    tab.until("atoms => location.search.includes(atoms)", moved)
    tab.field("Example").select_option(label="Atoms on a line")
    expect(tab.shown("[data-do=redo]")).to_have_count(0)


@pytest.mark.parametrize(
    "query",
    [
        "?example=beyond-flat",
        "?n=2&d=3&s=8&step=1",
        "?n=6&d=2&s=18&step=2&picture=plane",
        "?example=elliptope",
    ],
)
def test_every_letter_offered_is_in_a_picture(visit, query):
    tab = visit(query)
    tab.drawn("section", "marks")
    seen = " ".join(tab.shown(".pictures .name").all_text_contents()).split()
    offered = tab.shown("[data-corner]").all_text_contents()
    assert set(offered) <= set(seen) and (len(offered) >= 7 or "elliptope" in query)


def test_zooming_and_panning_reach_a_far_atom(visit):
    tab = visit(THREE)
    tab.page.mouse.move(*tab.spot("plane", 0, 0))
    tab.page.mouse.wheel(0, 150)
    tab.until("picture('plane').chart.x.range[1] > 1.5")
    tab.press("Zoom out")
    before = x_range(tab)
    tab.drag(tab.spot("plane", 2, -2), tab.spot("plane", 0, -2))
    np.testing.assert_allclose(x_range(tab), before + 2, atol=0.1)
    tab.until("Math.max(...drawn('plane', 'curves').x.filter(Boolean)) > 4")
    tab.drag(tab.spot("plane", 0.8, 0), tab.spot("plane", 4, 1))
    tab.until("Math.max(...drawn('plane', 'face').x) > 3.9")
    np.testing.assert_allclose(x_range(tab), before + 2, atol=0.1)
    assert len(planted(tab)) == 3
    tab.press("Fit")
    tab.until("Math.abs(picture('plane').chart.x.range[0] + 2.5) < 0.4")


def test_the_presenter_has_the_tools_and_a_clicker_works(visit):
    tab = visit(THREE)
    tab.press("Present")
    for key, k in (("PageDown", 1), ("PageDown", 2), ("PageUp", 1)):
        tab.page.keyboard.press(key)
        tab.sees(f"Step {k} of 3")
    tab.press("Add atom")
    tab.sees("Step 1 of 4")
    tab.press("New objective")
    tab.until("location.search.includes('choices=1o1')")
    tab.press("3-D")
    expect(tab.shown(".solid-figure canvas")).to_be_in_viewport(ratio=1)
    expect(tab.shown("[data-do=present]")).to_have_text("Leave")
