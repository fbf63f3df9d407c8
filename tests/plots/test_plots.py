import json
from itertools import combinations

import holoviews as hv
import numpy as np
import pytest
from scipy.linalg import eigvalsh

import explorer
from explorer import plots
from explorer.experiments.trials import Experiment
from explorer.geometry.example import TITLES
from explorer.plots.drawing.live_figure import live_figure, redraw
from explorer.plots.drawing.scene import Scene
from explorer.plots.faces.sections import step_drawing
from explorer.plots.matrices import spectra
from explorer.plots.matrices.sums import falling_rates
from explorer.plots.stage.film import Film
from explorer.plots.studies import ranks, transition
from explorer.views.plane import plane_of
from tests import oracles
from tests.plots.elements import drawn, elements_of

CONE = explorer.MomentCone(n=3, d=2)
MATRIX, PLANTED = oracles.planted_matrix(CONE, 9)
RESULT = explorer.decompose(MATRIX, CONE)
STUDY = explorer.stored_study(n=3, d=2)


def test_the_spectrum_shows_the_eigenvalues_with_the_cut_between_them():
    plot = plots.spectrum(RESULT.steps[0])
    before, after = drawn(plot, "before")["y"], drawn(plot, "after")["y"]
    np.testing.assert_allclose(before[:9], np.linalg.eigvalsh(MATRIX)[::-1][:9], rtol=1e-8)
    assert before[8] > drawn(plot, "cut")["y0"][0] > max(before[9], after[8]) > 0


def test_the_heat_map_is_the_ray_with_row_one_on_top():
    step = RESULT.steps[-1]
    plot = plots.ray(step, CONE)
    (image,) = elements_of(plot, "ray")
    assert image[2, 7] == step.ray[7, 2] and image[0, 9] == step.ray[9, 0]
    figure = hv.render(plot, backend="bokeh")
    assert figure.y_range.start > figure.y_range.end
    assert figure.yaxis[0].major_label_overrides[4] == "x²"


@pytest.mark.parametrize("n", [1, 2, 5])
def test_atoms_are_drawn_for_any_n(n):
    cone = explorer.MomentCone(n=n, d=2)
    matrix, planted = oracles.planted_matrix(cone, 2)
    plot = plots.recovered_atoms(explorer.decompose(matrix, cone), planted)
    found, true = (
        np.sort(drawn(plot, name + " lines" * (n > 2))["y"]) for name in ("recovered", "planted")
    )
    assert len(found) >= 2
    np.testing.assert_allclose(found, true, atol=1e-9)


def test_study_plots_show_the_tables():
    np.testing.assert_allclose(drawn(plots.recovery_rate(STUDY), "random")["y"], STUDY.summary.rate)
    np.testing.assert_allclose(
        drawn(plots.recovery_errors(STUDY), "random e_z")["y"], STUDY.summary.e_z
    )
    bars = drawn(plots.rank_histogram(STUDY, 10), "rays")
    assert (
        list(bars["y1"]) == STUDY.rays.query("s == 10")["rank"].value_counts().sort_index().tolist()
    )
    assert "Ranks ascend in 100 of the 100" in ranks.order_chart(STUDY, 10).caption


def test_every_plot_saves_to_a_file(tmp_path):
    made = [
        plots.face_section(RESULT, len(RESULT.steps)),
        plots.face_sizes(RESULT),
        plots.progress(RESULT),
        plots.ray_spectrum(RESULT.steps[0], CONE),
        plots.face_dimensions(STUDY),
        plots.rank_by_s(STUDY),
        plots.rank_by_seed(STUDY, 9),
        plots.rank_by_step(STUDY, 9),
    ]
    hv.save(hv.Layout(made), tmp_path / "plots.html", backend="bokeh")
    assert "Rank against seed" in (tmp_path / "plots.html").read_text()
    assert plots.face_section_3d(RESULT).data[0].type == "mesh3d"


def test_the_plane_and_the_sum_are_plot_functions():
    matrix, planted = oracles.planted_matrix(CONE, 5)
    result = explorer.decompose(matrix, CONE)
    corners = drawn(plots.nested_faces(result, 0, planted, axes=(2, 0)), "corners")
    found = np.c_[corners["x"], corners["y"]]
    assert oracles.atom_error(found, planted.points[:, [2, 0]]) < 1e-9
    images = [tile.data[::-1] for tile in elements_of(plots.ray_sum(result, 2), "tile")]
    assert len(images) == 3
    np.testing.assert_allclose(sum(images), matrix, atol=1e-12)
    for call in (lambda: plots.ray_sum(result, 6), lambda: plots.nested_faces(result, axes=(0, 3))):
        with pytest.raises(explorer.InputError):
            call()


def test_the_bars_are_the_eigenvalues_against_the_iterate():
    for step in RESULT.steps:
        inside = np.linalg.eigh(step.iterate)[1][:, -step.face_rank :]
        moved, whole = (
            inside.T @ m @ inside for m in (step.iterate - step.t / 3 * step.ray, step.iterate)
        )
        np.testing.assert_allclose(
            1 - falling_rates(step)[::-1] / 3, eigvalsh(moved, whole), atol=1e-8
        )


@pytest.mark.slow
@pytest.mark.parametrize("name", TITLES)
@pytest.mark.parametrize("solid", [False, True])
def test_every_example_has_a_film_whose_names_stay_apart_and_inside(name, solid):
    shown = explorer.example(name)
    steps = explorer.decompose(shown.matrix, shown.cone).steps
    scene = Scene.of(steps, shown.cone, shown.planted, shown.face)
    film = Film(scene, plane_of(shown.matrix, shown.cone, shown.planted), solid=solid)
    for k in range(len(steps) + 1):
        film.draw(k)
    stills = json.loads(film.text(range(len(steps) + 1)))["stills"].values()
    for chart in (
        still[part] for still in stills for part in ("plane", "section") if part in still
    ):
        names = [layer["data"] for layer in chart["layers"] if layer["kind"] == "text"]
        rows = [row for data in names for row in zip(*data.values(), strict=True)]
        low, high = np.transpose([chart["x"]["range"], chart["y"]["range"]])
        boxes = [
            ((row[:2] - low) / (high - low) * 360, np.array([4.3 * len(row[2]), 8])) for row in rows
        ]
        assert all((half <= at).all() and (at <= 360 - half).all() for at, half in boxes)
        assert all((abs(a - b) >= p + q).any() for (a, p), (b, q) in combinations(boxes, 2))


def test_results_and_steps_display_as_tables():
    assert RESULT._repr_html_().count("<tr>") == len(RESULT.steps) + 1
    assert f"<td>{RESULT.steps[0].t:.4g}</td>" in RESULT.steps[0]._repr_html_()


def test_a_study_with_no_trials_draws_and_then_fills_in():
    empty = explorer.Study(Experiment(3, 2), [])
    for chart in (
        transition.recovery_chart,
        transition.errors_chart,
        transition.dimension_chart,
        ranks.histogram_chart,
        ranks.heat_chart,
        lambda study: ranks.seeds_chart(study, 9),
        lambda study: ranks.order_chart(study, 9),
    ):
        figure = live_figure(chart(empty))
        before = sum(len(next(iter(r.data_source.data.values()))) for r in figure.renderers)
        redraw(figure, chart(STUDY), chart(empty))
        assert sum(len(next(iter(r.data_source.data.values()))) for r in figure.renderers) > before


def test_stepping_keeps_the_zoom():
    first, second = (spectra.spectrum_chart(step, top=5.0) for step in RESULT.steps[:2])
    figure = live_figure(first)
    figure.x_range.start = 3
    redraw(figure, second, first)
    assert figure.x_range.start == 3


def test_a_step_prints_as_one_readable_line():
    step = RESULT.steps[0]
    assert str(step) == (
        f"Step 1: face of rank 9 and dimension {step.face_dim}, ray of rank {step.ray_rank}, "
        f"t = {step.t:.4g}, residual {step.residual:.2g}"
    )


@pytest.mark.parametrize(
    "pencil",
    [
        # A triangle, whose matrices do not commute; and a square, which is no simplex.
        "[[x,0,0,0,0], [0,y,0,0,0], [0,0,1-x-y,0,0], [0,0,0,1-y,1-x-y], [0,0,0,1-x-y,1-x]]",
        "[[1+x,0,0,0], [0,1-x,0,0], [0,0,1+y,0], [0,0,0,1-y]]",
        # A tetrahedron, whose matrices do not commute.
        "[[x,0,0,0,0,0], [0,y,0,0,0,0], [0,0,z,0,0,0], [0,0,0,1-x-y-z,0,0], [0,0,0,0,x+z,z],"
        " [0,0,0,0,z,y+z]]",
    ],
)
def test_no_polytope_is_called_curved_and_no_simplex_is_denied(pencil):
    model = explorer.DecompositionModel(lmi=pencil)
    model.run()
    captions = [
        step_drawing(Scene.of(model.steps, model.cone), step.k, dimension).caption
        for step in model.steps
        for dimension in (2, 3)
    ]
    for text in [*captions, model.result.summary]:
        assert not any(
            claim in text for claim in ("curved", "round", "not a simplex", "is not simplicial")
        )
