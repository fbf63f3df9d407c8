"""The shared loop, against closed forms and SciPy's solver."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

from explorer.numerics.least_squares import Stop, least_squares, least_squares_batch

TIMES = np.linspace(0, 1, 12)


@pytest.mark.parametrize("seed", range(5))
def test_a_noisy_fit_ends_where_scipys_does(seed):
    data = 2 * np.exp(-3 * TIMES) + 0.05 * np.random.default_rng(seed).standard_normal(12)

    def residual(x):
        return x[0] * np.exp(x[1] * TIMES) - data

    def trials(x, left):
        jacobian = np.exp(x[1] * TIMES)[:, None] * np.c_[np.ones(12), x[0] * TIMES]
        move = np.linalg.lstsq(jacobian, left)[0]
        return (x - move / 2**halvings for halvings in range(9))

    start = np.array([0.1, 4.0])
    found = least_squares(residual, trials, start, Stop(200, progress=1e-14), downhill=True)
    expected = optimize.least_squares(residual, [1, -1], xtol=1e-14, ftol=1e-14, gtol=1e-14)
    assert found.point == pytest.approx(expected.x, rel=1e-6)
    assert found.misfit == pytest.approx(np.sqrt(2 * expected.cost))


def test_newtons_method_that_diverges_keeps_its_best_point():
    def trials(x, left):
        yield x - left * (1 + x**2)

    found = least_squares(np.arctan, trials, np.array([1.5]), Stop(4))
    assert found.point == [1.5] and abs(found.last) > 30
    assert least_squares(np.arctan, trials, np.array([1.5]), Stop(4), downhill=True).last == [1.5]


@given(st.lists(st.floats(0.01, 100) | st.floats(-100, -0.01), max_size=9), st.integers(0, 30))
def test_each_start_of_a_batch_ends_as_it_would_alone(starts, iterations):
    def step(x, values, jacobians):
        return x - values / jacobians[:, 0]

    starts, stop = np.array(starts)[:, None], Stop(iterations)
    points, misfits = least_squares_batch(lambda x: (x**2 - 2, 2 * x[:, None]), step, starts, stop)
    for start, point, misfit in zip(starts, points, misfits, strict=True):
        alone = least_squares(lambda x: x**2 - 2, lambda x, r: [x - r / (2 * x)], start, stop)
        assert point == alone.last and misfit == abs(point**2 - 2)
        assert iterations < 20 or abs(point) == pytest.approx(2**0.5)


def test_a_misfit_that_is_no_number_stops_the_loop():
    assert Stop(9).reached([1.0, np.nan]) and not Stop(9).reached([1.0, 0.5])
