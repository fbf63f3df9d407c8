"""What is known of a matrix travels with it, and equal cones give equal answers."""

import pickle

import numpy as np
import pytest

import explorer

#: Two atoms, of which the second shows only in the small moments.
LIST = "\n".join(repr(1e-4**k + 1e-9 * 3e-4**k) for k in range(7))


@pytest.fixture
def loaded(tmp_path):
    (tmp_path / "list.txt").write_text(LIST)
    return explorer.load(tmp_path / "list.txt")


def test_a_list_is_read_as_one_with_any_equal_cone(loaded):
    matrix, cone = loaded
    found = explorer.extract(matrix, cone)
    assert cone == explorer.MomentCone(n=1, d=3) and "Gauss rule" in found.summary
    assert explorer.extract(matrix, explorer.MomentCone(n=1, d=3)).summary == found.summary


def test_the_cone_of_a_list_says_nothing_of_another_matrix(loaded):
    _, cone = loaded
    other = cone.matrix([-1, 2], [0.75, 0.25])
    other[-1, -1] += 100
    assert explorer.extract(other, cone).points.round(6).tolist() == [[-1], [2]]


@pytest.mark.parametrize(
    "passed_on",
    [
        lambda matrix, cone: matrix.copy(),
        lambda matrix, cone: 2 * matrix,
        lambda matrix, cone: pickle.loads(pickle.dumps(matrix)),
        lambda matrix, cone: explorer.decompose(matrix, cone).matrix,
        lambda matrix, cone: explorer.DecompositionModel.from_matrix(matrix, cone).matrix,
    ],
)
def test_a_list_stays_one_when_it_is_passed_on(loaded, passed_on):
    assert "Gauss rule" in explorer.extract(passed_on(*loaded), loaded[1]).summary


def test_a_list_is_an_ordinary_array_otherwise(loaded):
    matrix, plain = loaded[0], np.asarray(loaded[0])
    assert repr(matrix) == repr(plain) and matrix.tolist() == plain.tolist()
    assert type(matrix.max()) is np.float64 and type(matrix.sum(axis=0)) is np.ndarray
    assert type(np.trace(matrix)) is np.float64 and (matrix @ plain == plain @ plain).all()
