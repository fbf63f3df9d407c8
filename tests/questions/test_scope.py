"""`minimize` says only what it has checked, and within limits of work and memory."""

import json
import os
import subprocess
import sys
import threading
import time
from concurrent.futures import BrokenExecutor
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer
from benchmarks import provoking
from explorer import processes
from explorer.algebra.polynomials import value_at
from explorer.algebra.text.reading import read_problem
from explorer.checks.regions import feasible_box, sublevel_box
from explorer.interrupt import Cancelled, stopping_on
from explorer.questions.minima.minimize import solve_problem, strongest
from explorer.questions.minima.one_order import Outcome
from explorer.questions.minima.search import first_search
from tests.cli.test_commands import run
from tests.seeds import survey

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("problem", "value", "points"),
    [
        ("(x^2+1)*(x/10-1)^2+(y-x^2)^2", 0, [[10, 100]]),
        ("(x^2-1)^2*(x-1000)^2", 0, [[-1], [1], [1000]]),
        ("0 s.t. x*(x-1)*(x-80)=0", 0, [[0], [1], [80]]),
        ("x+y s.t. x^2-y^2=1, 0<=x-y<=0.04", 25, [[12.52, 12.48]]),
        ("(x-4)^2*(x-4.008)^2*(x+3)^2", 0, [[-3], [4], [4.008]]),
        pytest.param("(x - 1/3)^20", 0, [[1 / 3]], marks=pytest.mark.slow),
        ("x s.t. (x-4)^5 >= 0", 4, [[4]]),
        ("x + y s.t. (x-1)^4 + y^2 <= 0", 1, [[1, 0]]),
        ("max x*y s.t. x + 2y <= 4, x, y >= 0", 2, [[2, 1]]),
    ],
)
def test_known_answers(problem, value, points, capfd):
    found = explorer.minimize(problem)
    assert found.optimal and not found.continuum and found.value == pytest.approx(value, abs=1e-8)
    np.testing.assert_allclose(found.points, points, atol=1e-8)
    assert found.summary.endswith(f"read as: {read_problem(problem).reading}.")
    assert capfd.readouterr() == ("", "")


def test_a_lower_point_that_turns_up_later_overturns_an_optimum():
    problem = read_problem("(x^2 - 1)^2")
    earlier = replace(solve_problem(problem), value=0.5, bound=-1.0, tolerance=3.0)
    found = strongest([Outcome(earlier, first_search(problem))]).minimum
    assert (found.status, found.value, found.complete) == ("gap", 0, False)


def test_a_maximum_has_an_upper_bound():
    found = explorer.minimize("max 3 - x^2 + x")
    assert found.value == 3.25 <= found.bound and "the maximum is 3.25" in found.summary
    assert explorer.minimize("maximize x^3").value == np.inf


def test_a_far_feasible_set_is_found():
    found = explorer.minimize("x", ["y = x^2", "x*y >= 100(x^2+1)"])
    assert found.value == pytest.approx(np.roots([1, -100, 0, -100]).real.max())


def test_only_an_exact_curve_gives_minus_infinity():
    found = explorer.minimize("(x-1)^2 - 0.01x*y", "y = x^2")
    assert found.value == -np.inf and "along x = τ, y = τ²" in found.summary
    deep = explorer.minimize("1e-12 x^4 - x^3")
    assert deep.value == pytest.approx(-0.25 * 7.5e11**3)


def test_the_first_sentence_names_the_box_in_python_and_the_command(capsys):
    problem = "x+y s.t. x^2-y^2=1, 0<=x-y<=0.04"
    found = explorer.minimize(problem)
    low, high = found.scope
    assert (low < found.points).all() and (found.points < high).all()
    first = found.summary.partition(". ")[0]
    assert first.startswith("Optimal within the box") and f"[{low[0]:g}, {high[0]:g}]" in first
    assert run(capsys, "minimize", problem)[1].startswith(first)
    assert json.loads(run(capsys, "minimize", problem, "--json")[1])["scope"] == [[*low], [*high]]


@pytest.mark.parametrize(
    "problem",
    [
        "4x^2 - 2.1x^4 + x^6/3 + x*y - 4y^2 + 4y^4",
        "x + y s.t. x^2 + y^2 <= 2",
        "x^2 + x*y + y^2 - x",
    ],
)
def test_a_claim_that_covers_every_rival_has_no_scope(problem):
    found = explorer.minimize(problem)
    assert found.complete and found.scope is None and "box" not in found.summary


def test_a_tolerance_that_one_would_notice_is_in_the_first_sentence():
    found = explorer.minimize("1e8 x^4 - 2e8 x^2 + 1e8")
    assert found.optimal and found.tolerance > 1e-5
    assert f"to within {found.tolerance:.1e}" in found.summary.partition(". ")[0]


TERMS = st.lists(st.tuples(st.integers(-9, 9), st.integers(0, 4), st.integers(0, 4)), max_size=5)
PLACES = st.fractions(-300, 300, max_denominator=7) | st.fractions(-2, 2, max_denominator=7)


@pytest.mark.slow
@settings(max_examples=150, deadline=None, derandomize=True)
@given(TERMS, TERMS, PLACES, PLACES, st.sampled_from([">=", "="]), st.sampled_from([0, 2, 4, 6]))
def test_a_box_holds_a_point_on_the_edge_of_its_set(objective, constraint, x, y, sign, top):
    def text(terms):
        return " + ".join(["0*x*y", *(f"{c}*x^{i}*y^{j}" for c, i, j in terms)])

    f, g = f"{text(objective)} + x^{top} + y^{top}", f"{text(constraint)} - (x - y)^{top}"
    level, edge = (value_at(read_problem(p).objective, (x, y)) for p in (f, g))
    problem = read_problem(f, f"{g} {sign} {edge}")
    with np.errstate(all="ignore"):
        low, high = sublevel_box(
            problem, feasible_box(problem), level, (np.ones(2), np.ones(2) / 3)
        )
    assert low[0] <= x <= high[0] and low[1] <= y <= high[1]


def test_a_box_closes_in_on_a_multiple_root():
    low, high = feasible_box(read_problem("x", "(x - 1/3)^6 + y^2 <= 0"))
    assert low[0] <= Fraction(1, 3) <= high[0] and (high - low).max() < 1e-3


@pytest.mark.parametrize("seed", survey(24, 3, also=[61, 88, 232, 1244, 1328]))
def test_a_sample_of_the_provoking_families(seed):
    assert provoking.outcome(seed)[1] not in ("FALSE", "beaten")


@pytest.mark.slow
def test_petersens_max_cut_is_raised_to_order_two():
    edges = [(j, (j + 1) % 5) for j in range(5)] + [(j, j + 5) for j in range(5)]
    edges += [(5 + j, 5 + (j + 2) % 5) for j in range(5)]
    cut = " + ".join(f"(1 - x{i}*x{j})/2" for i, j in edges)
    found = explorer.minimize(f"max {cut}", [f"x{j}^2 = 1" for j in range(10)])
    assert found.optimal and found.order == 2 and found.value == 12 and len(found.points) == 10


@pytest.mark.slow
def test_the_work_of_raising_orders_is_bounded_and_reported():
    said = []
    found = solve_problem(read_problem("x^12 + y^12"), progress=said.append)
    assert found.optimal and found.points.shape == (1, 2) and np.abs(found.points).max() < 1e-12
    assert "order 6" in said[1] and not any("order 8" in line for line in said)


def test_advice_names_only_an_order_that_is_accepted():
    cycle = " + ".join(f"x{j}*x{(j + 1) % 15}" for j in range(15))
    found = explorer.minimize(cycle, [f"x{j}^2 = 1" for j in range(15)])
    assert found.status == "gap" and "Try" not in found.summary
    assert (
        "Try order 2" in explorer.minimize("x*y + y*z + z*x", "x, y, z in {-1, 1}", order=1).summary
    )


def test_a_boxed_problem_is_never_unbounded():
    found = explorer.minimize("x*y + y*z + z*x", "x, y, z in [-1, 1]", order=1)
    assert found.status == "failed" and "unbounded" not in found.summary.lower()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the cap is Linux's")
def test_what_cannot_fit_under_a_cap_is_refused():
    import resource

    quartic = " + ".join(f"x{j}^4 + x{j}*x{(j + 1) % 14}" for j in range(14))
    done = subprocess.run(
        [sys.executable, "-m", "explorer", "minimize", quartic],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9,) * 2),
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2 and "GB of memory" in done.stderr


@pytest.mark.slow
def test_work_apart_can_die_or_be_cancelled_and_the_next_goes_on():
    with pytest.raises(BrokenExecutor):
        processes.apart(os._exit, 1)
    stop = threading.Event()
    stop.set()
    with stopping_on(stop), pytest.raises(Cancelled):
        processes.apart(time.sleep, 1000)
    assert processes.apart(os.getpid) != os.getpid()
