"""What the page says agrees with itself and with its pictures."""

import json

import numpy as np
import pytest
from playwright.sync_api import expect

import explorer

PROBLEM = "?minimize=(x^2-1)^2%2B(y^2-1)^2"


@pytest.mark.parametrize(
    ("field", "text", "cause"),
    [
        ("Subject to", "x^2 + y^2 <= 1; x >= 2", "Infeasible"),
        ("Minimise", "x^3 + y", "Unbounded"),
        ("Minimise", "x^2 + )", "at character"),
    ],
)
def test_a_refused_problem_leaves_only_what_is_called_earlier(visit, field, text, cause):
    tab = visit(PROBLEM)
    expect(tab.shown(".minimum b")).to_contain_text("Optimal")
    tab.enter(field, text)
    expect(tab.shown(".error")).to_contain_text(cause)
    expect(tab.shown(".minimum summary")).to_contain_text("The earlier problem, (x^2-1)^2")
    expect(tab.shown(".minimum")).not_to_contain_text("Optimal")
    tab.sees("still the earlier run")
    tab.enter(field, "x >= 0" if field == "Subject to" else "x^2 + y^2")
    expect(tab.shown(".minimum b")).to_contain_text("Optimal")
    expect(tab.page.get_by_text("still the earlier run")).to_be_hidden()


def test_an_answer_about_a_ray_names_the_ray(visit):
    tab = visit("?example=cube&step=1")
    for claim in ("1 atom with each moment of t₁M₁", "t₂M₂ gives it a negative mean"):
        tab.press("Is this ray from a measure?")
        expect(tab.shown(".finding")).to_contain_text(claim)
        expect(tab.shown(".finding")).not_to_contain_text("X")
        tab.page.keyboard.press("ArrowRight")
        tab.until("location.search.includes('step=2')")


def test_a_circle_has_infinitely_many_minimisers_and_no_ray_of_noise(visit):
    tab = visit("?minimize=(x^2%2By^2-1)^2&step=1")
    expect(tab.shown(".minimum b")).to_contain_text("at infinitely many points")
    tab.sees("Step 1 of 5")
    ray = tab.drawn("plane", "ray")
    assert np.hypot(ray["x"][0], ray["y"][0]) == pytest.approx(1, abs=1e-3)
    assert float(tab.shown("[data-readout=t]").text_content()) > 0.01


def test_what_is_left_is_one_number_and_the_shares_add_up(visit):
    tab = visit("?n=3&d=2&s=10&step=3")
    expect(tab.shown(".tile.rest")).to_contain_text(tab.shown("[data-readout=left]").text_content())
    tiles = tab.shown("button.tile, .tile.rest").all_text_contents()
    assert sum(float(text.split()[-1].rstrip("%")) for text in tiles) == pytest.approx(100)


def test_the_shown_weights_of_a_noisy_matrix_add_up(visit, tmp_path):
    cone = explorer.MomentCone(n=2, d=3)
    points = [[-0.8, -0.6], [0.7, -0.7], [0.9, 0.8], [-0.6, 0.7]]
    matrix = cone.matrix(points, [0.26, 0.26, 0.26, 0.22]).round(4)
    assert explorer.extract(matrix, cone).digits == 1
    path = tmp_path / "noisy.json"
    path.write_text(json.dumps({"matrix": matrix.tolist(), "monomials": cone.monomials.tolist()}))
    tab = visit()
    tab.page.locator("input[type=file]").set_input_files(path)
    expect(tab.shown(".found td:first-child")).to_have_text(["0.26", "0.26", "0.26", "0.22"])


def test_the_verdict_says_which_atoms_it_means(visit):
    expect(visit("?example=past-transition&step=9").shown(".verdict")).to_contain_text(
        "7 atoms. They are the atoms that X was built from. Another objective may"
    )


def test_lesson_three_draws_the_atoms_that_it_says_x_splits_into(visit):
    tab = visit("?page=learn&lesson=3")
    for count in (4, 5):
        tab.press("Add atom")
        tab.sees(f"X splits into {count} atoms")
        tab.until(f"drawn('plane', 'corners').x.length == {count}")


def test_lesson_zero_keeps_all_four_valleys_in_view(visit):
    tab = visit("?page=learn&lesson=0")
    valleys = tab.drawn("plane", "corners")
    tab.enter("Minimise", tab.field("Minimise").input_value() + " + x")
    tab.sees("Step 0 of 1")
    for axis in "xy":
        low, high = tab.page.evaluate(f"picture('plane').chart.{axis}.range")
        assert low < min(valleys[axis]) and max(valleys[axis]) < high


def test_kernel_polynomials_wrap_and_heat_maps_have_a_scale(visit):
    tab = visit("?n=4&d=2&s=15&step=99&picture=plane", size=(1366, 768))
    expect(tab.shown("[data-part=section] .scale text")).to_have_count(3)
    tab.sees("each on its own scale")
    tab.unfold_details()
    expect(tab.shown(".kernel p")).to_have_count(6)
    assert tab.shown(".kernel").evaluate("el => el.scrollWidth <= el.clientWidth")
