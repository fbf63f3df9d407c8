"""The static site, opened from disk with the network off."""

import re
from collections import Counter

import pytest
from playwright.sync_api import expect

from explorer.cli import main
from explorer.questions.spectrahedra.gallery import GALLERY
from explorer.ui.lessons.markdown import lessons
from explorer.ui.site.pages import APP
from tests.browser import driver
from tests.browser.test_shell import assert_accessible

#: Whether an object that a word names is drawn.
DRAWN = """(object) => {
  const [part, layer] = object.split("/")
  const inside = layer ? ` [data-layer="${layer}"] > *` : ""
  return Boolean(document.querySelector(`[data-part=${part}]:not([hidden])${inside}`))
}"""


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("course") / "site"
    assert main(["site", str(folder)]) == 0
    return folder


@pytest.fixture
def open_page(browser, site):
    tabs = []

    def opened(name, **options):
        tabs.append(driver.Tab(browser, (site / f"{name}.html").as_uri(), offline=True, **options))
        return tabs[-1]

    yield opened
    for tab in tabs:
        tab.context.close()
    assert [fault for tab in tabs for fault in tab.faults] == []


def test_the_site_is_small_and_links_only_to_itself_and_to_the_app(site):
    assert sum(path.stat().st_size for path in site.iterdir()) < 25e6
    for page in site.glob("*.html"):
        for target in re.findall(r'(?:href|src)="([^"]*)"', page.read_text(encoding="utf-8")):
            assert target == "data:," or target.startswith(APP) or (site / target).is_file()


def test_next_leads_from_the_first_page_through_the_course(open_page):
    tab = open_page("index")
    tab.shown("ol a").first.click()
    for lesson in lessons().values():
        expect(tab.shown("h2")).to_have_text(lesson.title)
        expect(tab.shown(".needs-app a")).to_have_count(1 if lesson.needs_app else 0)
        tab.page.get_by_role("link", name="Next").click()
    expect(tab.shown("h2")).to_have_text("Glossary")


def test_peeling_off_minimisers_and_adding_x(open_page):
    tab = open_page("lesson-0")
    tab.sees("Optimal: the minimum is 0, at 4 points")
    for _ in range(3):
        tab.press("Step")
    expect(tab.shown("button.tile")).to_have_count(4)
    tab.press("Add + x")
    tab.sees("Optimal: the minimum is -3.78396")
    expect(tab.shown("button.tile")).to_have_count(1)
    assert "no proof" not in tab.page.locator(".above").text_content()
    tab.press("Reset the figure")
    tab.sees("Step 1 of 4")


def test_dragging_x_to_a_corner_an_edge_and_a_side(open_page):
    tab = open_page("lesson-1")
    for point, rank, dimension in [
        ((1, 1, 1), 1, 0),
        ((1, 0.3, 0.3), 2, 1),
        ((0.5, -0.5, 0.5), 2, 0),
    ]:
        tab.drag(tab.handle("body"), tab.spot_in_body(*point))
        tab.reads("point_rank", rank)
        tab.reads("point_dimension", dimension)
    tab.press("Reset the figure")
    tab.reads("point_rank", 3)


def test_sliding_t_and_drawing_new_objectives(open_page):
    tab = open_page("lesson-2")
    tab.sees("λ₂ reaches 0")
    tab.shown(".t-slider").fill("0")
    tab.sees("t = 0 of")
    for chords in (1, 2, 3):
        tab.press("New objective")
        expect(tab.page.locator("[data-layer=chord]")).to_have_count(chords)


def test_lighting_equal_entries_and_adding_atoms(open_page):
    tab = open_page("lesson-3")
    cells = tab.shown(".hankel td[class]")
    cells.nth(7).hover()
    colours = cells.evaluate_all("(all) => all.map((el) => getComputedStyle(el).backgroundColor)")
    assert sorted(Counter(colours).values()) == [3, 33]
    tab.press("4 atoms")
    tab.sees("X splits into 4 atoms, and in no other way")
    tab.press("5 atoms")
    tab.sees("Another objective may split X differently")
    tab.press("Hankel pattern")
    tab.press("Open the glossary")
    expect(tab.shown("h2")).to_have_text("Glossary")


def test_flatness_ends_before_the_simplex_does(open_page):
    tab = open_page("lesson-4")
    tab.press("6 atoms")
    tab.sees("X has rank 6, so X is flat")
    tab.press("7 atoms")
    tab.sees("X has rank 7, so X is not flat")
    tab.sees("X splits into 7 atoms, and in no other way")
    tab.press("8 atoms")
    tab.sees("of dimension 9")


def test_mixed_terms_survive_from_eleven_atoms_on(open_page):
    tab = open_page("lesson-9")
    tab.sees("0 of the 45 mixed terms")
    for _ in range(10):
        tab.press("Step")
        tab.sees("It is one cell of the diagonal")
    tab.press("11 atoms")
    tab.sees("5 of the 55 mixed terms")
    tab.press("Step")
    tab.sees("Recovery is lost")
    tab.press("12 atoms")
    tab.sees("16 of the 66 mixed terms")
    tab.reads("face_dim", 28)


def test_the_middle_band_widens_with_n(open_page):
    tab = open_page("lesson-5")
    tab.press("n=3")
    tab.sees("curved, s = 7")
    tab.press("n=10")
    for text in ("curved, s = 50 to 56", "Yang's bound, 18", "count, 49", "range bound, 55"):
        tab.sees(text)


def test_dragging_the_objective_out_of_a_cap(open_page):
    tab = open_page("lesson-8")
    box = tab.shown("[data-part=sphere] .picture").bounding_box()
    tab.page.mouse.move(*tab.handle("sphere"))
    tab.page.mouse.down()
    said = set()
    for step in range(-6, 7):
        x = box["x"] + box["width"] / 2 + step * box["height"] / 16
        tab.page.mouse.move(x, box["y"] + 0.4 * box["height"])
        said.add(tab.shown(".sentence").text_content())
    assert said == {
        "This objective picks a corner of rank 1.",
        "This objective picks an extreme ray of rank 2.",
    }


def test_lowering_the_ghost_far_and_near_and_deleting_an_atom(open_page):
    tab = open_page("lesson-7")
    for variant in ("Ghost far from all", "Ghost near an atom"):
        tab.press(variant)
        tab.reads("face_rank", 8)
        tab.shown(".ghost-slider").fill("0")
        tab.reads("face_rank", 7)
        tab.reads("face_dim", 1)
    tab.press("Delete an atom")
    expect(tab.shown(".ghost-slider")).to_have_count(0)


def test_asking_which_rays_come_from_a_measure(open_page):
    tab = open_page("lesson-6")
    tab.press("Run to end")
    tab.press("Is this ray from a measure?")
    expect(tab.shown(".finding")).to_contain_text("Ray 2. No measure")
    expect(tab.shown(".polynomial")).to_be_visible()
    tab.sees("That check passed with a margin")
    tab.press("Is X from a measure?")
    expect(tab.shown(".finding")).to_contain_text("8 atoms")
    tab.press("Back")
    tab.press("Present")
    tab.shown("[data-do=ask]").click()
    expect(tab.shown(".aside")).to_contain_text("Ray 1. A measure")


@pytest.mark.parametrize("number", lessons())
def test_each_word_lights_an_object_that_the_figure_draws(open_page, number):
    tab = open_page(f"lesson-{number}")
    words = tab.page.locator("[data-lights]")
    named = words.evaluate_all("(all) => all.flatMap((el) => el.dataset.lights.split(','))")
    words.first.hover()
    part = tab.page.locator(f"[data-part={named[0].split('/')[0]}]")
    expect(part).to_have_css("outline-width", "3px")
    expect(part).to_have_css("outline-style", "solid")
    tab.shown("h2").hover()
    expect(part).to_have_css("outline-style", "none")
    missing = {name for name in named if not tab.page.evaluate(DRAWN, name)}
    for move in ("[data-do=step]:enabled", "[data-variant]:last-child"):
        if tab.shown(move).count():
            tab.shown(move).click()
        missing = {name for name in missing if not tab.page.evaluate(DRAWN, name)}
    assert missing == set()


def test_the_gallery_and_the_twelve_cones(open_page):
    tab = open_page("gallery")
    for button, exhibit in zip(tab.shown("[data-variant]").all(), GALLERY.values(), strict=True):
        button.click()
        tab.sees(exhibit.notice)
        tab.press("Run to end")
        tab.sees("X splits into")
    for name, title in (("transitions", "Recovery errors"), ("histograms", "Rank against s")):
        tab = open_page(name)
        expect(tab.shown("figure")).to_have_count(12)
        tab.press("n=10, d=2")
        tab.sees(title)


@pytest.mark.parametrize(
    ("theme", "size", "phone"), [("light", (1366, 768), False), ("dark", (390, 844), True)]
)
def test_every_page_fits_the_screen_and_axe_finds_nothing(open_page, site, theme, size, phone):
    tab = open_page("index", size=size, phone=phone)
    tab.page.emulate_media(color_scheme=theme)
    for page in sorted(site.glob("*.html")):
        tab.page.goto(page.as_uri())
        expect(tab.shown("h2")).to_be_in_viewport()
        assert tab.page.evaluate("document.documentElement.scrollWidth") <= size[0], page.name
        assert_accessible(tab, page.name, least="minor")
