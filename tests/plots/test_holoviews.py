"""Every public plot behaves as HoloViews, in Bokeh and in Matplotlib."""

import subprocess
import sys
from functools import cache

import holoviews as hv
import matplotlib
import numpy as np
import panel as pn
import pytest
from bokeh import models

import explorer
from explorer import plots
from tests import oracles

matplotlib.use("agg")

CONE = explorer.MomentCone(n=2, d=3)
MATRIX, PLANTED = oracles.planted_matrix(CONE, 9)
RESULT = explorer.decompose(MATRIX, CONE)
STUDY = explorer.stored_study(n=3, d=2)


@cache
def signed():
    ray = explorer.example("rank-7")
    return explorer.signed_atoms(ray.matrix, ray.cone, face=ray.face)


#: By name: its arguments, the labels of its axes, whether y is logarithmic, and one legend entry.
OVERLAYS = {
    "spectrum": ([RESULT.steps[0]], ("index", "eigenvalue"), True, "X₂"),
    "ray": ([RESULT.steps[0], CONE], ("column", "row"), False, None),
    "ray_spectrum": ([RESULT.steps[-1], CONE], ("index", "eigenvalue"), True, None),
    "nested_faces": ([RESULT, 1, PLANTED], ("x", "y"), False, "atoms of X"),
    "face_section": ([RESULT, 1], None, False, "objective"),
    "face_sizes": ([RESULT], ("step k", "dimension or rank"), False, "ray rank"),
    "ray_emergence": (
        [RESULT],
        ("step k", "face dimension"),
        False,
        "an atom is left in the range",
    ),
    "rank_intervals": ([RESULT], ("step k", "rank of the ray"), False, "atom (rank 1)"),
    "progress": ([RESULT], ("step k", "value"), True, "relative residual"),
    "recovered_atoms": ([RESULT, PLANTED], ("x", "y"), False, "planted"),
    "signed_atoms": ([signed], ("x", "y"), False, "negative weight"),
    "recovery_rate": ([STUDY], ("atoms s", "share of trials recovered"), False, "curved, s = 7"),
    "recovery_errors": ([STUDY], ("atoms s", "relative error"), True, "mean, weights"),
    "face_dimensions": ([STUDY], ("atoms s", "face dimension"), False, "s: a simplex"),
    "rank_histogram": ([STUDY, 10], ("rank of the ray", "rays"), True, "high-rank ray"),
    "rank_by_s": ([STUDY], ("atoms s", "rank of the ray"), False, "Pataki's bound: 6"),
    "rank_by_seed": (
        [STUDY, 9],
        ("trial (one seed each)", "rank of the ray"),
        False,
        "high-rank ray",
    ),
    "rank_by_step": ([STUDY, 9], ("step k", "rank of the ray"), False, "atom (rank 1)"),
    "atom_counts": ([], ("variables n", "atoms s"), False, "flat extension"),
}
LAYOUTS = {"atom_basis": [RESULT, 2, PLANTED], "ray_sum": [RESULT, 2]}


def made(name):
    return getattr(plots, name)(*(a() if a is signed else a for a in OVERLAYS[name][0]))


def of_bokeh(figure):
    items = [item for legend in figure.legend if legend.visible for item in legend.items]
    shown = [item for item in items if any(renderer.visible for renderer in item.renderers)]
    return {
        "title": figure.title.text,
        "labels": (figure.xaxis[0].axis_label or "", figure.yaxis[0].axis_label or ""),
        "log": isinstance(figure.y_scale, models.LogScale),
        "legend": sorted(item.label.value for item in shown),
        "ranges": [(r.start, r.end) for r in (figure.x_range, figure.y_range)],
    }


def of_matplotlib(axes):
    legend = axes.get_legend()
    return {
        "title": axes.get_title(),
        "labels": (axes.get_xlabel(), axes.get_ylabel()),
        "log": axes.get_yscale() == "log",
        "legend": sorted(text.get_text() for text in legend.get_texts()) if legend else [],
        "ranges": [axes.get_xlim(), axes.get_ylim()],
    }


def assert_same(first, second, ranges=True):
    assert {**first, "ranges": None} == {**second, "ranges": None}
    if ranges:
        np.testing.assert_allclose(first["ranges"], second["ranges"], rtol=1e-9)


def in_both(plot):
    """What the two backends show, once they are found to agree."""
    shown = of_bokeh(hv.render(plot, backend="bokeh"))
    assert_same(shown, of_matplotlib(hv.render(plot, backend="matplotlib").axes[0]))
    return shown


def test_this_file_covers_every_public_plot():
    others = {"save_html", "face_section_3d", "signed_atoms_3d"}
    assert set(plots.__all__) == OVERLAYS.keys() | LAYOUTS.keys() | others


@pytest.mark.parametrize("name", OVERLAYS)
def test_a_plot_keeps_its_axes_and_legend_under_an_overlay_and_takes_options(name):
    _, labels, log, entry = OVERLAYS[name]
    plot = made(name)
    alone = in_both(plot)
    assert alone["title"] and alone["log"] == log and labels in (None, alone["labels"])
    assert entry in alone["legend"] if entry else not alone["legend"]
    low, high = alone["ranges"][0]
    composed = plot * hv.VLine((low + high) / 2)
    assert_same(in_both(composed), alone)
    for backend in ("bokeh", "matplotlib"):
        options = {"xlim": (low - 1, high + 1), "xlabel": "mine", "title": "Mine"}
        composed.opts(**options, show_legend=False, backend=backend)
    changed = of_bokeh(hv.render(composed, backend="bokeh"))
    for shown in (changed, of_matplotlib(hv.render(composed, backend="matplotlib").axes[0])):
        assert (shown["title"], shown["labels"][0], shown["legend"]) == ("Mine", "mine", [])
        np.testing.assert_allclose(shown["ranges"][0], (low - 1, high + 1))


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_is_made_of_such_plots_and_saves_as_a_pdf(name, tmp_path):
    layout = getattr(plots, name)(*LAYOUTS[name])
    titles = [in_both(part * hv.VLine(1))["title"] for part in layout]
    figure = hv.render(layout, backend="matplotlib")
    assert [axes.get_title() for axes in figure.axes if axes.get_title()] == titles
    hv.save(layout, tmp_path / "figure.pdf", backend="matplotlib")
    assert (tmp_path / "figure.pdf").read_bytes().startswith(b"%PDF")


def test_a_plot_gives_its_data_back_and_its_elements_take_styles():
    plot = plots.recovery_rate(STUDY)
    table = plot.Random_line.I.dframe()
    assert table["atoms s"].tolist() == list(STUDY.summary.index)
    np.testing.assert_allclose(table["share of trials recovered"], STUDY.summary.rate)
    figure = hv.render(plot.opts(hv.opts.Curve(color="red", backend="bokeh")), backend="bokeh")
    assert [line.line_color for line in figure.select(models.Line)].count("red")


def test_a_face_is_a_pale_tint_in_matplotlib_too():
    face = hv.render(plots.face_section(RESULT), backend="matplotlib").axes[0].collections[0]
    assert face.get_facecolor()[0][3] < 0.3 and face.get_edgecolor()[0][3] == 1


FOLLOWERS = {
    "spectrum": lambda model: plots.spectrum(model.current),
    "ray": lambda model: plots.ray(model.current, model.cone),
    "ray_spectrum": lambda model: plots.ray_spectrum(model.current, model.cone),
    "face_section": lambda model: plots.face_section(model.result, model.k),
    "nested_faces": lambda model: plots.nested_faces(model.result, model.k, PLANTED),
    "atom_basis": lambda model: plots.atom_basis(model.result, model.k, PLANTED)[1],
}


def points_on_show(figure):
    scatters = [r for r in figure.renderers if r.visible and isinstance(r.glyph, models.Scatter)]
    columns = [r.data_source.data[r.glyph.y] for r in scatters]
    return sorted(np.concatenate([[], *columns]).tolist())


@pytest.mark.parametrize("name", FOLLOWERS)
def test_a_dynamic_map_follows_a_model_and_shows_what_a_fresh_plot_would(name):
    model = explorer.DecompositionModel.from_result(RESULT)
    following = hv.DynamicMap(pn.bind(lambda k: FOLLOWERS[name](model), model.param.k))
    figure = hv.renderer("bokeh").get_plot(following).state
    for k in (1, 2, len(RESULT.steps), 0, 1):
        model.k = k
        fresh = hv.render(FOLLOWERS[name](model), backend="bokeh")
        assert_same(of_bokeh(figure), of_bokeh(fresh))
        assert points_on_show(figure) == points_on_show(fresh)


def test_an_unfinished_model_is_told_to_run():
    with pytest.raises(explorer.InputError, match=r"run\(\)"):
        plots.face_section(explorer.DecompositionModel().result, 0)


@pytest.mark.slow
def test_plain_options_reach_bokeh_in_a_script_that_loads_no_extension():
    code = """
import explorer, holoviews as hv
from explorer import plots
plot = plots.atom_counts().opts(xlabel="mine")
print(hv.render(plot).xaxis[0].axis_label)
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "mine\n"
