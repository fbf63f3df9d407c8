"""The ghost, signed atoms, and the ranks of many objectives."""

import numpy as np
from playwright.sync_api import expect

import explorer
from explorer import plots
from explorer.ui.lessons.markdown import lessons
from tests import oracles

PLANE = explorer.MomentCone(n=2, d=3)
EIGHT = np.array(lessons()[7].settings["atoms"])[:, :2]


def link(points):
    return "?example=atoms&d=3&atoms=" + "~".join(
        f"{x}_{y}_0.5" for x, y in np.array(points).tolist()
    )


def at(tab, name, part="plane"):
    data = tab.drawn(part, name)
    return np.c_[data["x"], data["y"]].astype(float)


def lower_the_ghost(tab):
    """From rank 8 to the ray of rank 7."""
    tab.reads("face_rank", 8)
    tab.shown(".ghost-slider").fill("50")
    tab.sees("no sum of atoms, and yet it is still PSD")
    tab.reads("face_rank", 8)
    expect(tab.page.locator("[data-layer='new curve']")).to_have_count(0)
    tab.shown(".ghost-slider").fill("0")
    tab.reads("face_rank", 7)
    tab.reads("face_dim", 1)
    expect(tab.shown("[data-layer='new curve'] path")).to_have_count(1)
    expect(tab.shown("[data-layer=positive] [data-marker=plus]")).to_have_count(8)
    expect(tab.shown("[data-layer=negative] [data-marker=inverted_triangle]")).to_have_count(1)


def test_the_ghost_follows_a_drag_and_the_slider_plays_with_no_server(visit, server):
    tab = visit(link(EIGHT))
    tab.drawn("plane", "ghost")
    server[1].suspend()
    try:
        tab.page.mouse.move(*tab.spot("plane", *EIGHT[3]))
        tab.page.mouse.down()
        tab.page.mouse.move(*tab.spot("plane", 1.0, -0.2), steps=4)
        atoms, (ghost,), curves = (at(tab, name) for name in ("planted", "ghost", "curves"))
        tab.page.mouse.up()
        found = explorer.signed_atoms(PLANE.matrix(atoms), PLANE).points
        np.testing.assert_allclose(ghost, found[-1], atol=1e-4)
        assert np.nanmin(np.linalg.norm(curves[:, None] - found, axis=2), axis=0).max() < 0.03
        lower_the_ghost(tab)
    finally:
        server[1].resume()
    tab.until("!location.search.includes('0.74_0.1_')")
    tab.reads("face_rank", 7)
    tab.press("Step")
    tab.reads("face_rank", 8)


def test_the_lesson_goes_from_eight_atoms_to_the_ray(visit):
    tab = visit("?page=learn&lesson=7")
    tab.sees("Eigenvalues, by the ghost's weight")
    lower_the_ghost(tab)
    tab.press("Delete atom")
    expect(tab.shown(".ghost-slider")).to_have_count(0)


def test_special_positions_get_a_true_picture_or_a_reason(visit):
    for name, why in oracles.NO_GHOST:
        tab = visit(link(oracles.SPECIAL[name]))
        tab.sees(why)
        expect(tab.shown(".ghost-slider")).to_have_count(0)
    tab = visit(link(oracles.SPECIAL["at infinity"]))
    tab.sees("at infinity: the ghost is there")
    expect(tab.shown("[data-layer=ghost] [data-marker=arrow]")).to_have_count(1)
    tab.shown(".ghost-slider").fill("0")
    tab.reads("face_rank", 7)


def test_going_past_the_transition_ends_in_signed_atoms_and_their_proof(visit):
    tab = visit()
    tab.press("Go past the transition")
    tab.sees("it is 8 atoms minus 1")
    signed = np.r_[at(tab, "positive"), at(tab, "negative")]
    tab.press("Is this ray from a measure?")
    owed = tab.layer("The proof's polynomial", "negative")
    np.testing.assert_allclose([*owed["x"], *owed["y"]], signed[-1], atol=1e-3)
    tab.press("Back")
    tab.sees("bulges past its measures")
    assert oracles.atom_error(at(tab, "points"), signed) < 1e-3


def test_the_cube_turns_in_three_dimensions(visit):
    tab = visit("?example=cube&step=2")
    tab.sees("The atoms' space")
    before, box = at(tab, "positive"), tab.shown("[data-part=plane] .picture").bounding_box()
    assert len(np.unique(before.round(), axis=0)) == 7
    tab.page.mouse.move(box["x"] + 20, box["y"] + 20)
    tab.page.mouse.down()
    tab.page.mouse.move(box["x"] + 80, box["y"] + 20, steps=3)
    tab.page.mouse.up()
    assert np.abs(at(tab, "positive") - before).max() > 20
    tab.press("Turn in 3-D")
    np.testing.assert_allclose(np.abs(at(tab, "positive")), 1)


def test_many_objectives_fill_a_histogram_whose_bars_open_their_runs(visit):
    tab = visit("?example=past-transition")
    tab.press("Try 100 objectives")
    tab.sees("of 100 runs met a high-rank ray")
    bars = tab.layer("Ranks under many", "rays")
    assert bars["rank"] == [1, 6]
    tab.click_at("Ranks under many", 6, 0.8)
    tab.reads("ray_rank", 6)
    tab.until("location.search.includes('choices=1o')")
    visit(tab.page.evaluate("location.search")).reads("ray_rank", 6)
    tab.sees("of 100 runs met a high-rank ray")
    tab.field("Example").select_option(label="The corners of a cube")
    expect(tab.page.get_by_text("Ranks under many objectives")).to_be_hidden()


def test_the_ranks_page_draws_the_bound_the_intervals_and_the_inspected_ray(visit):
    tab = visit("?page=ranks&sweep_n=2&sweep_d=3")
    tab.sees("Pataki's bound: 7")
    tab.until("layer('The ranks that each', 'allowed')?.y1.at(-1) == 7.5")
    assert len(at(tab, "negative")) == 1
    expect(tab.shown(".notes .status")).to_have_text(
        ["Theorem", "Observation", "Observation", "Theorem"]
    )


def test_the_exported_page_has_the_ghost_the_proof_and_other_objectives(visit, tmp_path):
    plots.save_html(explorer.decompose(PLANE.matrix(EIGHT), PLANE), tmp_path / "run.html")
    tab = visit(url=(tmp_path / "run.html").as_uri(), offline=True)
    lower_the_ghost(tab)
    tab.page.get_by_text("The ranks under 40 other objectives").click()
    tab.press("Open a ray of rank 7")
    tab.reads("ray_rank", 7)
    tab.sees("The proof's polynomial p")
    tab.press("Back to the saved run")
    tab.sees("Step 0 of")
