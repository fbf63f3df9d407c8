"""A polynomial problem as a source: its examples, and the matrix that it leads to."""

import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from explorer.algebra.problem import Problem
from explorer.algebra.text.reading import read_problem
from explorer.checks.spectrum import Spectrum
from explorer.errors import InputError
from explorer.geometry.cones.base import Cone
from explorer.geometry.frames import Frame
from explorer.geometry.input import Input
from explorer.numerics.symmetric import Array
from explorer.questions.held_points import extracted
from explorer.questions.minima.minimize import solve_problem
from explorer.questions.minima.result import Minimum
from explorer.recovery.rank_choice import choose_rank
from explorer.recovery.rank_rules import to_tolerance

#: In the variables that the solver saw, this is its relative error.
SOLVER_ACCURACY = 1e-7

#: Other local minimisers are in the picture up to this many half-widths of the problem's box away.
NEAR_VALLEYS = 12.0


@dataclass(frozen=True)
class Question:
    """A problem as a user has typed it."""

    objective: str
    #: Parted by semicolons.
    constraints: str = ""
    #: None raises it until the answer is settled.
    order: int | None = None

    @property
    def listed(self) -> list[str]:
        """The text of each constraint."""
        return [text.strip() for text in re.split(r"(?<!\\);", self.constraints) if text.strip()]


QUESTIONS = {
    "Himmelblau's function": Question("(x^2 + y - 11)^2 + (x + y^2 - 7)^2"),
    "The six-hump camel": Question("4x^2 - 2.1x^4 + x^6/3 + x*y - 4y^2 + 4y^4"),
    "Four valleys in a disc": Question("x^4 y^2 + x^2 y^4 - 3x^2 y^2 + 1", "x^2 + y^2 <= 4"),
    "Max-Cut of a triangle": Question("x*y + y*z + z*x", "x^2 = 1; y^2 = 1; z^2 = 1"),
    "A circle of minimisers": Question("(x^2 + y^2 - 1)^2"),
    # Floudas and Pardalos's test problem 4.6, which is tight from order 4.
    "A loose relaxation": Question(
        "-x - y",
        "y <= 2x^4 - 8x^3 + 8x^2 + 2; y <= 4x^4 - 32x^3 + 88x^2 - 96x + 36; 0 <= x <= 3; "
        "0 <= y <= 4",
        2,
    ),
}


@dataclass(frozen=True, eq=False)
class Answer:
    """A solved problem, with the matrix that the app decomposes for it."""

    problem: Problem
    minimum: Minimum
    #: What is decomposed, and a line on what that is.
    matrix: Array
    cone: Cone
    notice: str
    #: Where to cut the matrix's spectrum, if the solver's error would otherwise pass for a ray.
    rank: int | None = None

    @property
    def points_of_interest(self) -> Array:
        """(m, n): the points that a picture of the problem should hold."""
        found = self.minimum
        if found.valleys is None or found.box is None:
            return found.points
        near = (np.abs(found.valleys - found.box[0]) <= NEAR_VALLEYS * found.box[1]).all(axis=1)
        return np.r_[found.points, found.valleys[near]]


@lru_cache(maxsize=32)
def answer(question: Question) -> Answer:
    """Raises `InputError` where the relaxation has no matrix to show."""
    problem = read_problem(question.objective, question.listed)
    found = solve_problem(problem, question.order)
    matrix, cone = found.matrix, found.cone
    if matrix is None and found.optimal:
        notice = "The solver gave no matrix, so X is that of the points found, with equal weights."
        return Answer(problem, found, cone.matrix(found.points), cone, notice)
    if matrix is None or found.status not in ("optimal", "gap"):
        raise InputError(found.summary)
    if found.weights is not None:
        best = "maximisers" if problem.maximise else "minimisers"
        notice = f"X is the moment matrix of the solver's {best}. Each step peels one off."
        return Answer(problem, found, cone.matrix(found.points, found.weights), cone, notice)
    extraction = extracted(Input(matrix, cone), None)
    degree = max(extraction.degree // 2, 1) if extraction else cone.d
    notice = f"X is the solver's moment matrix, up to degree {2 * degree}."
    block = cone.block_of(matrix, degree)
    small = cone.leading_block(degree)
    return Answer(problem, found, block, small, notice, _solver_rank(block, small, found))


def _solver_rank(matrix: Array, cone: Cone, found: Minimum) -> int | None:
    """The rank to the solver's accuracy, where the matrix alone would suggest a higher one."""
    assert found.box is not None
    data = Input(matrix, cone)
    spectrum = Spectrum(Frame(cone, 1.0, *found.box), data)
    rank = to_tolerance(spectrum, SOLVER_ACCURACY).rank
    return rank if rank < choose_rank(data, None, None)[0].noise.rank else None
