"""Pictures of signed atoms, ghosts, proofs and ranks."""

import json
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import explorer
from explorer import plots
from explorer.engine.settings import Settings
from explorer.experiments.paper import REPORTED
from explorer.geometry.rank_bounds import pataki_bound, rank_interval
from explorer.plots.drawing import colours
from explorer.plots.drawing.scene import Scene
from explorer.plots.stage.film import Film
from explorer.views.objectives import tallies
from explorer.views.plane import plane_of, space_of
from tests import oracles
from tests.plots.elements import drawn
from tests.seeds import survey

PLANE = explorer.MomentCone(n=2, d=3)


def film_of(matrix, cone, planted=None, face=None, solid=False, **options):
    steps = explorer.decompose(matrix, cone, **options).steps
    given = matrix, cone, planted
    return Film(Scene.of(steps, cone, planted, face), plane_of(*given), space_of(*given), solid)


def stills_of(*given, **options):
    return played(film_of(*given, **options))


def played(film):
    steps = film.steps
    for k in range(len(steps) + 1 if steps else 0):
        film.draw(k)
    return steps, list(json.loads(film.text(range(len(steps) + 1)))["stills"].values())


def layer(chart, name):
    return next((found for found in chart["layers"] if found["name"] == name), None)


def places(chart, name):
    data = layer(chart, name)["data"]
    return np.array([data[axis] for axis in "xyz" if axis in data], dtype=float).T


@pytest.mark.parametrize(("name", "part", "n"), [("rank-7", "plane", 2), ("rank-6", "space", 3)])
def test_a_cayley_bacharach_example_is_drawn_on_its_own_points(name, part, n):
    shown = explorer.example(name)
    for still in stills_of(shown.matrix, shown.cone, face=shown.face)[1]:
        positive = places(still[part], "positive")
        assert len(positive) == shown.cone.d**n - 1 and np.isin(positive, (-1, 0, 1)).all()
        assert places(still[part], "negative").tolist() == [[1] * n]
        assert layer(still["section"], "measures")


@pytest.mark.parametrize("seed", survey(6, 1))
@pytest.mark.parametrize(("n", "d"), [(2, 3), (3, 2), (4, 2), (2, 4)])
def test_a_high_rank_ray_is_never_drawn_as_an_atom(n, d, seed):
    cone = explorer.MomentCone(n=n, d=d)
    matrix, planted = oracles.planted_matrix(cone, cone.size, seed)
    film = film_of(matrix, cone, planted, seed=seed)
    (steps, flat), (_, solid) = played(film), played(replace(film, solid=True, stills={}))
    for step, stills in product((step for step in steps if step.ray_rank > 1), (flat, solid)):
        chart = stills[step.k]["plane"]
        kinds = ("positive", "negative", "pairs")
        assert sum(len(places(chart, kind)) for kind in kinds) == d**n
        for shown in chart["layers"]:
            tips = " ".join(shown["data"].get("tip", []))
            if shown["name"] in kinds or f"rank {step.ray_rank}" in tips:
                assert shown["style"]["fill_color"] == colours.HIGH_RANK
                assert shown["style"]["marker"] != "circle"


def test_a_ray_with_too_many_points_says_so():
    cone = explorer.MomentCone(n=7, d=2)
    chart = stills_of(explorer.sample_ray(cone, rank=6), cone)[1][1]["plane"]
    assert "128 points" in chart["caption"] and layer(chart, "ray")["style"]["marker"] == "diamond"


@pytest.mark.parametrize("options", [{"method": "paper"}, {"rule": "atoms"}])
def test_other_methods_get_signed_atoms_or_a_reason(options):
    matrix, planted = oracles.planted_matrix(PLANE, 10)
    steps, stills = stills_of(matrix, PLANE, planted, **options)
    for step in (step for step in steps if step.ray_rank > 1 and step.verified):
        chart = stills[step.k]["plane"]
        assert layer(chart, "negative") or "not drawn" in chart["caption"]


def test_the_slider_ends_where_an_eigenvalue_does_and_the_new_curve_misses_the_points():
    matrix, planted = oracles.planted_matrix(PLANE, 8, 5)
    view = stills_of(matrix, PLANE, planted)[1][0]["ghost"]
    found = explorer.signed_atoms(matrix, PLANE)
    ghost = PLANE.matrix(found.points[-1:])
    least = -1 / np.vdot(np.linalg.pinv(matrix, 1e-13), ghost)
    assert float(view["weights"][-1].replace("−", "-")) == pytest.approx(least, rel=5e-3)
    for weight, value in places(view["bars"], "falling")[:100:9]:
        assert np.linalg.eigvalsh(matrix + weight * ghost)[2] == pytest.approx(value, rel=1e-2)
    inside = found.points[np.abs(found.points).max(axis=1) < 1.25]
    old, new = (
        np.nanmin(np.linalg.norm(places(view["plane"], name)[:, None] - inside, axis=2), axis=0)
        for name in ("curves", "new curve")
    )
    assert old.max() < 0.02 < new.max()


def test_the_public_plots_show_the_points_and_the_proof():
    ray = explorer.sample_ray(PLANE, rank=7, seed=1)
    found, proof = explorer.signed_atoms(ray, PLANE), explorer.find_measure(ray, PLANE).certificate
    negative = drawn(plots.signed_atoms(found), "negative")
    np.testing.assert_allclose([*negative["x"], *negative["y"]], found.points[-1])
    plot = plots.signed_atoms(found, proof=proof)
    field, discs = drawn(plot, "p"), drawn(plot, "terms")["size"]

    def p(x, y):
        return float(
            sum(c * Fraction(x) ** i * Fraction(y) ** j for (i, j), c in proof.polynomial.items())
        )

    cells = np.c_[field["x"], field["y"]]
    assert field["value"].min() > 0 and field["value"][2] == pytest.approx(p(*cells[2]))
    terms = np.abs(found.weights) * [p(*point) for point in found.points]
    np.testing.assert_allclose(discs**2 / discs.max() ** 2, terms / terms.max(), rtol=1e-6)
    assert terms[-1] > terms[:-1].sum()


def test_the_public_plots_in_three_variables_and_their_refusals():
    cube = explorer.example("rank-6")
    found = explorer.signed_atoms(cube.matrix, cube.cone, face=cube.face)
    assert [len(trace.z) for trace in plots.signed_atoms_3d(found).data] == [7, 1]
    assert len(drawn(plots.signed_atoms(found, axes=(0, 2)), "positive")["x"]) == 7
    line, ray = explorer.example("line"), explorer.example("rank-7")
    for call, cause in (
        (lambda: plots.signed_atoms(explorer.signed_atoms(line.matrix, line.cone)), "whole curve"),
        (lambda: plots.signed_atoms_3d(explorer.signed_atoms(ray.matrix, ray.cone)), "three"),
        (lambda: plots.signed_atoms(found, proof="p"), "proof must be"),
    ):
        with pytest.raises(explorer.InputError, match=cause):
            call()


@pytest.mark.parametrize(("n", "d"), REPORTED)
def test_the_top_of_each_range_is_patakis_bound(n, d):
    equations = len(oracles.monomials(n, d)) * (len(oracles.monomials(n, d)) + 1) // 2
    equations -= explorer.MomentCone(n=n, d=d).dimension
    bound = max(rank for rank in range(100) if rank * (rank + 1) // 2 <= equations + 1)
    study = explorer.stored_study(n=n, d=d)
    assert pataki_bound(equations) == bound == REPORTED[n, d].ranks[1] == study.rays["rank"].max()


def test_the_least_rank_never_falls_under_a_regular_step():
    for rank in range(2, 70):
        for dimension in range(2, rank * (rank + 1) // 2 + 1):
            after = rank_interval(rank - 1, max(dimension - rank, 1))
            least, greatest = rank_interval(rank, dimension)
            assert after[0] >= least and (
                after[1] == greatest or dimension == rank * (rank + 1) // 2
            )


def test_each_high_rank_ray_lies_in_its_drawn_interval():
    cone = explorer.MomentCone(n=5, d=2)
    result = explorer.decompose(oracles.planted_matrix(cone, 21)[0], cone)
    plot = plots.rank_intervals(result)
    bars = drawn(plot, "allowed")
    assert list(drawn(plot, "Pataki")["y0"]) == [14.5] and max(result.ray_ranks) > 1
    for rank, low, high in zip(result.ray_ranks, bars["y0"], bars["y1"], strict=True):
        assert rank < high and (rank == 1 or low < rank)


def test_a_tally_counts_runs_that_can_be_opened_again():
    cube = explorer.example("cube")
    *_, tally = tallies(cube.matrix, cube.cone, Settings(seed=3), 12)
    assert (tally.runs, tally.high, set(tally.rays)) == (12, 12, {1, 6})
    for rank, (settings, k) in tally.first.items():
        again = explorer.decompose(cube.matrix, cube.cone, seed=3, choices=dict(settings.choices))
        assert again.steps[k - 1].ray_rank == rank


@pytest.mark.parametrize("seed", survey(12, 3))
@pytest.mark.parametrize(("n", "d", "s"), [(2, 3, 8), (3, 2, 7), (2, 2, 5)])
def test_rounding_error_gives_no_ghost_a_sign_and_spoils_no_still(n, d, s, seed):
    cone = explorer.MomentCone(n=n, d=d)
    planted = cone.sample(s, seed)
    scales = 10.0 ** np.random.default_rng(seed).integers(-2, 4, n)
    moved = cone.matrix(planted.points * scales + 5, planted.weights)
    for matrix in (moved, cone.matrix(planted.points, planted.weights).round(8)):
        steps, stills = stills_of(matrix, cone, seed=seed)
        if steps and steps[0].face_rank == s:
            assert "outside them" not in stills[0]["section"]["caption"]
            assert stills[0].get("ghost", {"weights": ["0"]})["weights"][0] == "0"
