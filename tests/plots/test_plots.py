import holoviews as hv
import numpy as np
import pytest

import explorer
from explorer import plots
from explorer.experiments.trials import Experiment
from explorer.plots import ranks, steps, transition
from explorer.plots.chart import redraw, to_holoviews
from tests import oracles

CONE = explorer.MomentCone(n=3, d=2)
MATRIX, PLANTED = oracles.planted_matrix(CONE, 9)
RESULT = explorer.decompose(MATRIX, CONE)
STUDY = explorer.stored_study(n=3, d=2)


def drawn(plot, layer):
    return hv.render(plot, backend="bokeh").select_one({"name": layer}).data_source.data


def test_the_spectrum_shows_the_eigenvalues_with_the_cut_between_them():
    plot = plots.spectrum(RESULT.steps[0])
    before, after = drawn(plot, "before")["y"], drawn(plot, "after")["y"]
    np.testing.assert_allclose(before[:9], np.linalg.eigvalsh(MATRIX)[::-1][:9], rtol=1e-8)
    assert before[8] > drawn(plot, "cut")["y0"][0] > max(before[9], after[8]) > 0


def test_the_heat_map_is_the_ray_with_row_one_on_top():
    step = RESULT.steps[-1]
    figure = hv.render(plots.ray(step, CONE), backend="bokeh")
    np.testing.assert_allclose(
        figure.select_one({"name": "ray"}).data_source.data["image"][0], step.ray
    )
    assert (
        figure.y_range.start > figure.y_range.end
        and figure.yaxis[0].formatter.args["names"][4] == "x²"
    )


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
        figure = hv.render(to_holoviews(chart(empty)), backend="bokeh")
        before = sum(len(next(iter(r.data_source.data.values()))) for r in figure.renderers)
        redraw(figure, chart(STUDY), chart(empty))
        assert sum(len(next(iter(r.data_source.data.values()))) for r in figure.renderers) > before


def test_stepping_keeps_the_zoom():
    first, second = (steps.spectrum_chart(step, top=5.0) for step in RESULT.steps[:2])
    figure = hv.render(to_holoviews(first), backend="bokeh")
    figure.x_range.start = 3
    redraw(figure, second, first)
    assert figure.x_range.start == 3
