import json
import re

from playwright.sync_api import expect

import explorer
from tests import oracles


def test_the_atlas_draws_a_ray_and_its_polynomial(visit, tmp_path):
    tab = visit("?page=ranks&sweep_n=2&sweep_d=4")
    tab.press("No extreme ray has rank 2: a ray that is no atom has rank 10 at least (Blekherman).")
    expect(tab.shown(".notice").filter(has_text="Blekherman")).to_be_visible()
    tab.press("No trial met a ray of rank 11, but the sampler reaches one.")
    tab.sees("of rank 11")
    tab.press("▸ The ray's entries, spectrum and kernel")
    tab.sees("Kernel, as polynomials")
    expect(tab.field("Ray inspector").locator("option:checked")).to_contain_text("from the atlas")
    tab.press("Is this ray from a measure?")
    expect(tab.shown(".polynomial")).to_contain_text("x⁸")
    assert len(tab.layer("The proof's polynomial", "terms")["x"]) > 0
    cone = explorer.MomentCone(n=2, d=4)
    proof = json.loads(tab.download("Proof (.json)", tmp_path).read_text())
    oracles.assert_proof(proof, explorer.sample_ray(cone, rank=11), 2, 4)
    assert "x^{8}" in tab.download("LaTeX (.tex)", tmp_path).read_text()
    tab.press("Open in Decompose")
    tab.reads("ray_rank", 11)


def test_the_menu_leads_back_from_a_sampled_ray_to_a_trial(visit):
    tab = visit("?page=ranks&sweep_n=2&sweep_d=3")
    menu = tab.field("Ray inspector")
    tab.press("Decompositions meet rays of rank 7.")
    expect(menu.locator("option:checked")).to_contain_text("from the atlas")
    expect(tab.page.get_by_text("Why high ranks emerge")).to_be_hidden()
    menu.select_option(label="Rank 7: s=10, trial 0, step 4")
    tab.press("▸ The ray's entries, spectrum and kernel")
    tab.sees("Ray M₄, of rank 7")
    tab.sees("Why high ranks emerge")
    expect(menu).not_to_contain_text("from the atlas")


def test_lesson_six_ends_with_a_proof_and_a_measure(visit):
    tab = visit("?page=learn&lesson=6")
    tab.sees("Step 0 of 2")
    tab.press("Run to end")
    tab.sees("Kernel, as polynomials")
    tab.press("Is this ray from a measure?")
    expect(tab.shown(".finding")).to_contain_text("Ray 2. No measure")
    tab.press("Is X from a measure?")
    expect(tab.shown(".finding")).to_contain_text("A measure: 8 atoms")


def test_a_long_search_shows_progress_and_can_be_cancelled(visit):
    tab = visit("?n=10&d=2&s=84")
    tab.sees("66 × 66 matrix")
    tab.press("Is X from a measure?")
    tab.sees(re.compile("Fitting|Trying fewer"))  # The first fit can end before it is shown.
    tab.press("Cancel the search")
    tab.sees("The search was cancelled")
