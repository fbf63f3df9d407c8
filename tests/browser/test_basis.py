"""The atoms' basis on the stage, and the pages that show all 12 cones."""

import pandas as pd
from playwright.sync_api import expect

import explorer
from explorer import plots
from tests import oracles


def cell_picture(tab):
    return tab.shown("[data-part=cells] [data-layer=cells] image").get_attribute("href")


def test_from_four_variables_a_run_opens_in_its_atoms_basis(visit):
    tab = visit("?n=4&d=2&s=10&step=1")
    tab.sees("the planted atom b")
    tab.sees("0 of the 45 mixed terms of X₁ survive")
    expect(tab.shown("[data-part=plane]")).to_have_count(0)
    assert sorted(tab.drawn("cells", "cells")["diagonal"]) == [0] + [1] * 9
    at_the_end = cell_picture(tab)
    tab.slide("t-slider", 0.4)
    assert cell_picture(tab) != at_the_end
    tab.press("Step")
    tab.sees("0 of the 36 mixed terms of X₂ survive")
    tab.page.mouse.click(*tab.spot("ranks", 7, 5))
    tab.sees("Step 7 of 10")


def test_a_lost_run_says_where_and_keeps_its_ray_in_view(visit):
    tab = visit("?n=6&d=2&s=28&step=8")
    tab.sees("Recovery was lost at step 1.")
    tab.sees("182 of the 378 mixed terms of X₁ survive")
    tab.until("""() => deep('.tile.current')?.getBoundingClientRect().right
        <= deep('.sum').getBoundingClientRect().right""")
    tab.press("Reset")
    tab.press("Step")
    tab.sees("It is a foreign atom. Recovery is lost here.")


def test_the_other_picture_is_one_click_away_and_in_the_link(visit):
    tab = visit()
    tab.press("Atoms' basis")
    tab.sees("X in the atoms' basis")
    tab.until("location.search.includes('picture=basis')")
    again = visit("?n=4&d=2&s=13&step=2&picture=plane")
    again.until("drawn('plane', 'face')?.x.length > 3")
    again.press("Atoms' basis")
    again.sees("28 of the 78 mixed terms of X₁ survive")


def test_without_a_basis_the_allowed_ranks_take_its_place(visit):
    tab = visit("?n=4&d=2&s=20&step=1")
    expect(tab.shown("[data-part=cells]")).to_contain_text("The ranks that each face allows")
    expect(tab.shown("[data-part=ray]")).to_contain_text("Ray M₁")
    expect(tab.shown("[data-part=angles]")).to_have_count(0)


def test_an_exported_page_holds_both_pictures(visit, tmp_path):
    cone = explorer.MomentCone(n=4, d=2)
    matrix, planted = oracles.planted_matrix(cone, 6)
    plots.save_html(explorer.decompose(matrix, cone), tmp_path / "run.html", planted)
    tab = visit(url=(tmp_path / "run.html").as_uri(), offline=True)
    tab.press("Step")
    tab.sees("It is the planted atom")
    tab.press("Plane and section")
    tab.sees("The atoms' plane")


def test_a_cone_of_the_grid_opens_with_its_proof_and_its_own_downloads(visit, tmp_path):
    tab = visit("?page=transition")
    tab.page.get_by_role("button", name="n=10, d=2").click()
    tab.sees("the face of up to 49 generic atoms is a simplex")
    tab.sees("How many atoms, at d=3")
    path = tab.download("Summary (.csv)", tmp_path)
    assert path.name == "summary-n10-d2.csv" and set(pd.read_csv(path).n) == {10}
    tab.enter("n", 2)
    tab.sees("At n=2 and d=2, the face of up to 4 generic atoms is a simplex")
    tab.enter("n", 14)
    tab.sees("We have not proved")


def test_ray_ranks_leads_with_the_histogram_and_has_one_key(visit):
    tab = visit("?page=ranks")
    tab.page.get_by_role("button", name="n=6, d=2").click()
    tab.sees("Ranks of the rays, s=28")
    tab.sees("a ray of high rank, 19")
    expect(tab.shown("button.rank.ruled-out")).to_have_text(["2–5", "20–28"])
    expect(tab.page.get_by_text("Kang and Yang, with 28 atoms")).to_have_count(1)
    assert tab.page.evaluate("document.documentElement.scrollHeight") < 2100
