"""A new cone is one class. With no change to the package it is decomposed, drawn and saved."""

import inspect
from pathlib import Path

import holoviews as hv
import numpy as np
import pytest
from bokeh.models import GlyphRenderer

import explorer
from explorer import plots
from tests.geometry.toeplitz import ToeplitzCone

CONE = ToeplitzCone(6)
ANGLES, WEIGHTS = [0.7, 2.1], [1.0, 0.5]
ON_A_FACE = CONE.matrix(ANGLES, WEIGHTS)
INSIDE = CONE.matrix([0.3, 1.1, 1.9, 2.8], [1, 1, 1, 1])


def angle_of(ray):
    return np.arccos(np.clip(ray[0, 1] / ray[0, 0], -1, 1))


def test_a_singular_matrix_gives_back_its_one_measure_as_caratheodory_and_fejer_say():
    run = explorer.decompose(ON_A_FACE, CONE)
    assert run.unique and run.ray_ranks == [2, 2] and "measure" not in run.summary
    found = sorted((angle_of(step.ray), step.t / CONE.size) for step in run.steps)
    np.testing.assert_allclose(found, list(zip(ANGLES, WEIGHTS, strict=True)), atol=1e-8)


@pytest.mark.parametrize("seed", range(8))
def test_every_ray_of_a_definite_matrix_is_one_frequency(seed):
    run = explorer.decompose(INSIDE, CONE, seed=seed)
    assert run.complete and not run.unique and run.steps[0].face_dim == CONE.size
    for step in run.steps:
        frequency = CONE.matrix([angle_of(step.ray)], [1 / CONE.size])
        np.testing.assert_allclose(step.ray, frequency, atol=1e-7)
    np.testing.assert_allclose(sum(step.t * step.ray for step in run.steps), INSIDE, atol=1e-9)


def test_it_has_exact_faces_and_its_own_refusals():
    face = explorer.minimal_face(np.ones((6, 6)) + (-1) ** CONE.products, CONE, exact=True)
    assert (face.rank, face.dimension, face.proved) == (2, 2, True)
    with pytest.raises(explorer.InputError, match="X is not Toeplitz"):
        explorer.decompose(np.diag(np.arange(1.0, 7)), CONE)
    with pytest.raises(explorer.InputError, match="no points"):
        explorer.extract(ON_A_FACE, CONE)


@pytest.mark.parametrize(
    "plot", [plots.face_section, plots.ray_sum, plots.face_sizes, plots.rank_intervals]
)
def test_it_is_drawn(plot):
    figure = hv.render(plot(explorer.decompose(INSIDE, CONE)), backend="bokeh")
    assert list(figure.select({"type": GlyphRenderer}))


def test_a_saved_run_opens_in_the_same_subspace(tmp_path):
    explorer.save_run(explorer.decompose(ON_A_FACE, CONE), tmp_path / "run.npz")
    again = explorer.load_run(tmp_path / "run.npz")
    assert again.unique and again.cone.dimension == CONE.size


def test_the_manual_shows_the_whole_class():
    source = inspect.getsource(ToeplitzCone)
    page = Path(__file__).parents[2] / "docs" / "architecture.md"
    assert source in page.read_text(encoding="utf-8") and source.count("\n") < 60
