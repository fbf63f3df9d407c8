"""Changing an input in its last bits changes no verdict and no count of points."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer
from tests import oracles
from tests.files.test_bases import read

#: Variables, the top degree of the moments, and atoms.
SHAPES = st.one_of(
    st.tuples(st.just(1), st.integers(2, 8), st.integers(1, 7)),
    st.tuples(st.just(2), st.integers(2, 4), st.integers(1, 12)),
    st.tuples(st.just(2), st.integers(5, 6), st.integers(1, 8)),
    st.tuples(st.just(3), st.integers(2, 4), st.integers(1, 7)),
)


def moments_of(n, top, count, kind, seed):
    draw = np.random.default_rng(seed)
    points, weights = draw.uniform(-1, 1, (count, n)), draw.uniform(0.1, 1, count)
    if kind == "whole":
        points, weights = np.round(3 * points) + draw.integers(3), np.ceil(3 * weights)
    if kind == "short":
        points, weights = points.round(1), weights.round(1)
    rows = np.array(oracles.monomials(n, top))
    return rows, weights @ (points[:, None] ** rows).prod(axis=2)


def answers(rows, moments, as_list, questions):
    if as_list:
        loaded = read(json.dumps({"exponents": rows.tolist(), "moments": moments.tolist()}))
        matrix, cone = loaded.matrix, loaded.cone
    else:
        cone = explorer.MomentCone(n=rows.shape[1], d=int(rows.max()) // 2)
        matrix = cone.from_moments(rows, moments)
    results = [question(matrix, cone) for question in questions]
    return [(result.verdict, len(getattr(result, "atoms", result).points)) for result in results]


def nudged(moments, seed):
    return moments * (1 + np.random.default_rng(seed).integers(-2, 3, len(moments)) * 2.0**-52)


@pytest.mark.slow
@settings(max_examples=80)
@given(SHAPES, st.sampled_from(["random", "whole", "short"]), st.booleans(), st.integers(0, 10**6))
def test_verdicts_and_counts_do_not_rest_on_last_bits(shape, kind, as_list, seed):
    rows, moments = moments_of(*shape, kind, seed)
    as_list |= shape[1] % 2 == 1
    questions = explorer.decompose, explorer.extract, explorer.find_measure
    *before, measure = answers(rows, moments, as_list, questions)
    *after, again = answers(rows, nudged(moments, seed), as_list, questions)
    # The size of one measure of many is whatever a random search reached, and is not promised.
    assert (before, measure[0]) == (after, again[0])


@pytest.mark.parametrize("seed", range(12))
def test_filled_in_moments_add_no_points(seed):
    """Ten moments up to degree 3 in the plane take four points, however the top is filled in."""
    rows, moments = moments_of(2, 3, 12, "random", seed // 4)
    assert answers(rows, nudged(moments, seed), True, [explorer.extract]) == [("many", 4)]


@pytest.mark.parametrize("seed", range(12))
def test_a_ghost_is_never_counted_as_a_point(seed):
    rows, moments = moments_of(2, 6, 8, "random", seed // 4)
    assert answers(rows, nudged(moments, seed), False, [explorer.extract]) == [("likely", 8)]


@pytest.mark.parametrize("seed", range(4))
def test_whole_moments_stay_exact(seed):
    rows, moments = moments_of(1, 6, 7, "whole", seed)
    questions = explorer.extract, explorer.find_measure
    exact = answers(rows, moments, True, questions)
    assert answers(rows, nudged(moments, seed), True, questions) == exact
