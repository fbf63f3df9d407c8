"""Typing a spectrahedron, touching its faces, and dragging its objective."""

import runpy
from urllib.parse import urlencode

import numpy as np
import pytest
from playwright.sync_api import expect

from explorer.questions.spectrahedra.gallery import GALLERY
from tests.browser.test_shell import assert_accessible

#: The controls of the first screen in the release 4c77bab, at 1440 × 900.
RELEASED_CONTROLS = 48

CONTROLS = """() => {
  let count = 0
  const search = (root) => root.querySelectorAll("*").forEach((el) => {
    const box = el.getBoundingClientRect()
    count += el.matches("button, input, select, textarea") && box.width > 0 && box.top < innerHeight
    if (el.shadowRoot) search(el.shadowRoot)
  })
  search(document)
  return count
}"""


@pytest.fixture
def open_set(visit):
    """Visits a link, and waits until the pencil's field has moved the pictures to their place."""

    def opened(query, **options):
        tab = visit(query, **options)
        expect(tab.field("Pencil")).to_be_visible()
        tab.until("picture('body')")
        return tab

    return opened


def link(name, **more):
    point = "_".join(map(str, GALLERY[name].point))
    return "?" + urlencode({"lmi": GALLERY[name].pencil, "point": point, **more})


def has_face(tab, words, rank, dimension):
    tab.reads("point_face", words)
    tab.reads("point_rank", rank)
    tab.reads("point_dimension", dimension)


def the_engine_agrees(tab, rank, dimension):
    """Its readouts show again once it has the run of the point that was let go."""
    tab.reads("face_rank", rank)
    tab.reads("face_dim", dimension + 1)


def point_in_link(tab):
    return [float(value) for value in tab.query["point"].split("_")]


def test_a_typed_pencil_is_drawn_and_a_typing_error_leaves_it_standing(visit):
    tab = visit()
    tab.page.get_by_label("Example").first.select_option(label="Spectrahedron: a disc")
    has_face(tab, "the whole set", 2, 2)
    tab.enter("Pencil", "[1 a b; a 1 c; b c 1]")
    tab.until("picture('body')?.body.names.join('') == 'abc'")
    assert len(tab.drawn("body", "corners")["x"]) == 4
    tab.reads("share_1", "85%")
    tab.enter("Pencil", "[1 a b; a 1 c; b c <i>^2]")
    expect(tab.shown(".error")).to_contain_text("<i>")
    tab.sees("this is still the earlier run")
    tab.enter("Pencil", "[1 a; 2*a 1]")
    tab.sees("not symmetric")
    tab.enter("Pencil", "[[1, x], [x, y]]")
    tab.sees("It is unbounded")
    tab.enter("Point (x, y)", "2, 1")
    tab.sees("The point is outside the set")
    tab.enter("Point (x, y)", "1/2, 1/4")
    has_face(tab, "one extreme point", 1, 0)


def test_a_pasted_pencil_opens_and_is_saved_and_exported_like_any_run(visit, tmp_path):
    tab = visit()
    (tmp_path / "pencil.txt").write_text("[[1,x,y],\n [x,1,z],\n [y,z,1]]")
    tab.page.locator("input[type=file]").set_input_files(tmp_path / "pencil.txt")
    has_face(tab, "the whole set", 3, 3)
    assert runpy.run_path(tab.download("Python (.py)", tmp_path))["result"].complete
    saved, page = (tab.download(name, tmp_path) for name in ("Run (.npz)", "Page (.html)"))
    again = visit()
    again.page.locator("input[type=file]").set_input_files(saved)
    again.sees("is a saved run")
    has_face(again, "the whole set", 3, 3)
    alone = visit(url=page.as_uri(), offline=True)
    alone.drag(alone.handle("body"), alone.spot_in_body(1, 1, 1))
    has_face(alone, "a corner", 1, 0)
    alone.press("Step")
    alone.sees("F₁ dim 4 ⊃ F₂")


def test_x_snaps_to_an_edge_and_a_corner_and_the_link_keeps_it(open_set):
    tab = open_set(link("elliptope"))
    x, y = tab.spot_in_body(1, 0.3, 0.3)
    tab.drag(tab.handle("body"), (x + 3, y))
    has_face(tab, "an edge", 2, 1)
    the_engine_agrees(tab, 2, 1)
    lit = tab.drawn("body", "lit")
    ends = [
        tab.page.evaluate("p => spotOver('body', p)", p)
        for p in zip(lit["x"], lit["y"], strict=True)
    ]
    np.testing.assert_allclose(
        sorted(ends), sorted(tab.spot_in_body(1, s, s) for s in (1, -1)), atol=0.5
    )
    tab.until("location.search.includes('point=1_')")
    np.testing.assert_allclose(point_in_link(tab), [1, 0.3, 0.3], atol=0.05)
    tab.press("Step")
    tab.sees("F₁ dim 2 ⊃ F₂ dim 1")
    tab.until("location.search.includes('step=1')")
    again = open_set("?" + urlencode(tab.query))
    has_face(again, "a corner", 1, 0)
    x, y = again.spot_in_body(-1, -1, 1)
    again.drag(again.handle("body"), (x + 6, y - 6))
    again.until("location.search.includes('point=-1_-1_1&')")
    again.press("Put X inside")
    has_face(again, "the whole set", 3, 3)


def test_a_click_finds_a_curved_side_a_flat_one_and_a_crease(open_set):
    tab = open_set(link("cylinder"))
    for point, words, rank, dimension in [
        ((0.1, 0.1, 1), "a flat side", 3, 2),
        ((0, -1, 0), "an edge", 3, 1),
        ((0.6, -0.8, 1), "one extreme point", 2, 0),
    ]:
        tab.page.mouse.click(*tab.spot_in_body(*point))
        has_face(tab, words, rank, dimension)
        the_engine_agrees(tab, rank, dimension)
        assert tab.drawn("body", "exposing")["x"]


def test_keys_and_a_finger_move_x(open_set):
    tab = open_set(link("square"))
    tab.page.get_by_role("button", name="The point X").focus()
    for key, words, rank, dimension in [
        ("ArrowRight", "an edge", 3, 1),
        ("ArrowUp", "a corner", 2, 0),
    ]:
        for _ in range(20):
            tab.page.keyboard.press(key)
        has_face(tab, words, rank, dimension)
    tab.until("location.search.includes('point=1_1&')")
    phone = open_set(link("triangle"), size=(390, 844), phone=True)
    phone.shown("[data-part=body] .picture").scroll_into_view_if_needed()
    start, end = phone.handle("body"), phone.spot_in_body(0.5, -0.03)
    phone.touch([start], [np.add(start, end) / 2], [end])
    has_face(phone, "an edge", 2, 1)
    the_engine_agrees(phone, 2, 1)


def test_dragging_the_objective_moves_the_ray_and_takes_that_step(open_set):
    tab = open_set(link("square"))
    tab.reads("share_2", "100%")
    tab.page.mouse.move(*tab.handle("sphere"))
    tab.page.mouse.down()
    for pixel, corner in (((70, 70), (-1, 1)), ((70, 290), (-1, -1))):
        tab.page.mouse.move(*tab.page.evaluate("p => spotOver('sphere', p)", pixel), steps=3)
        tab.sees("This objective picks a corner of rank 2.")
        marks = tab.drawn("body", "marks")
        ray = tab.page.evaluate("p => spotOver('body', p)", [marks["x"][-1], marks["y"][-1]])
        np.testing.assert_allclose(ray, tab.spot_in_body(*corner), atol=1)
    tab.page.mouse.up()
    tab.until("location.search.includes('choices=1o') && location.search.includes('step=1')")
    tab.reads("point", "(x, y) = (1, 0.692)")


def test_any_small_face_offers_its_objectives_and_the_chain_follows_the_steps(visit):
    tab = visit()
    tab.drawn("plane", "squares")
    assert tab.page.evaluate(CONTROLS) < RELEASED_CONTROLS
    tab.press("Step")
    tab.sees("F₁ dim 4 ⊃ F₂ dim 3")
    tab.sees("exposes F₂")
    tab.press("2-D")
    assert tab.drawn("section", "exposing")["x0"]
    tab.press("All objectives")
    tab.sees("The objectives on F₁")
    tab.reads("share_1", "100%")
    tab.press("Run to end")
    tab.sees("F₃ dim 2 ⊃ F₄ dim 1 ⊃ {0}")
    tab.press("All objectives")
    tab.sees("The atoms' plane")


def test_more_variables_are_seen_by_sections(open_set):
    tab = open_set("?" + urlencode({"lmi": "[1 a b c; a 1 d e; b d 1 f; c e f 1]"}))
    tab.sees("It holds d, e, f fixed")
    tab.field("Axis 3 of the section").select_option("d")
    tab.until("drawn('body', 'corners').x.length == 4")
    tab.page.mouse.click(*tab.spot_in_body(1, 1, 1))
    has_face(tab, "an edge", 2, 1)  # The section's corner is no corner of the set.
    the_engine_agrees(tab, 2, 1)


@pytest.mark.parametrize(("theme", "size"), [("light", (1024, 768)), ("dark", (390, 844))])
def test_axe_finds_nothing_serious(open_set, theme, size):
    tab = open_set(link("pillow", theme=theme, step=1), size=size)
    tab.reads("share_3", "54%")
    assert_accessible(tab, "a spectrahedron")
    assert tab.page.evaluate("document.documentElement.scrollWidth <= innerWidth")
