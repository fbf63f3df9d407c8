"""`find_measure`: atoms for X, a proof that there are none, or what was tried."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from explorer.algebra.problem import Problem
from explorer.algebra.text.reading import problem_in
from explorer.checks.membership import Indefinite, checked_input, in_range, refusal
from explorer.checks.moments import NEARLY_MATCHED, own_errors
from explorer.checks.set_proofs import SetCertificate
from explorer.checks.spectrum import Spectrum
from explorer.checks.target import Target
from explorer.engine.settings import Settings
from explorer.errors import InputError, MatrixLike
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.base import Cone
from explorer.geometry.input import Input
from explorer.numerics.symmetric import Array
from explorer.questions.measures.attempts import Attempts
from explorer.questions.measures.extension import by_extension
from explorer.questions.measures.one_variable import by_quadrature, on_a_grid, too_few_digits
from explorer.questions.measures.question import CHECKED_EXACTLY, Finding, Question
from explorer.questions.measures.squares import by_a_square, by_an_exact_zero
from explorer.recovery.quadrature import in_one_variable
from explorer.recovery.rank_choice import Start, choose_rank

#: In one variable, the general search and its proofs have digits enough up to this degree.
FEW_NODES = 8


def find_measure(
    X: MatrixLike,
    cone: Cone,
    *,
    constraints: object = (),
    seed: int = 0,
    tolerance: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> Finding:
    """Find atoms whose moment matrix is X, or an exact proof that there are none.

    Args:
        X: A symmetric (N, N) matrix of moments. It may be indefinite.
        cone: The cone of X.
        constraints: Text such as "x >= 0" or ["x^2 + y^2 <= 1"], which the atoms must meet.
        seed: Decides where the search starts.
        tolerance: The relative noise level of X. By default it is estimated.
        progress: Is called with a sentence at each stage of a long search.

    Returns:
        A `Finding`. Its `verdict` is "measure", with as few `atoms` as could be found;
        "no-measure", with a `certificate`; or "undecided".

    Example:
        >>> cone = explorer.MomentCone(n=1, d=2)
        >>> X = cone.matrix([-1, 2])
        >>> explorer.find_measure(X, cone).verdict
        'measure'
        >>> explorer.find_measure(X, cone, constraints="x >= 0").verdict
        'no-measure'
    """
    settings = Settings(seed=seed, tolerance=tolerance)
    return measure_of("X", X, cone, settings, progress, constraints)


def measure_of(
    name: str,
    given: MatrixLike,
    cone: Cone,
    settings: Settings,
    progress: Callable[[str], None] | None,
    constraints: object = (),
) -> Finding:
    """`find_measure`, whose summary calls the matrix by this `name`."""
    data = checked_input(given, cone, exactly=True)
    cone = data.point_cone
    problem = problem_in(cone.n, cone.own_names, 0, constraints) if constraints else None
    found = _answer(name, data, settings, progress, problem)
    if problem is None:
        return found
    if problem.nudged and isinstance(found.certificate, SetCertificate):
        others = (_answer(name, data, settings, progress, p) for p in problem.nudged)
        found = _for_an_irrational_set(found, others, cone)
    read = ", ".join(problem.texts[1:])
    return replace(found, summary=f"{found.summary} The set was read as: {read}.")


def _for_an_irrational_set(found: Finding, nudged: Iterable[Finding], cone: Cone) -> Finding:
    """A proof is about the rounded set. It stands only if sets on both sides have proofs too."""
    if all(other.verdict == "no-measure" for other in nudged):
        rounded = (
            "This was checked with the set's irrational numbers rounded up, down and to the "
            "nearest double. The proof is for the last of these."
        )
        return replace(found, summary=found.summary.replace(CHECKED_EXACTLY, rounded))
    summary = "Undecided: the answer depends on how the set's irrational numbers are rounded."
    return Finding("undecided", Atoms.none(cone.n), None, summary, cone.variables)


def _answer(
    name: str,
    data: Input,
    settings: Settings,
    progress: Callable[[str], None] | None,
    problem: Problem | None,
) -> Finding:
    """The finding for one reading of the set."""
    tolerance, cone = settings.tolerance, data.cone
    asked = Question(name, data, problem, tolerance, settings.seed, progress or (lambda _: None))
    if not data.matrix.any():
        summary = f"{name} is zero: the measure with no atoms."
        return Finding("measure", Atoms.none(cone.n), None, summary, cone.variables)
    outside = refusal(data, tolerance)
    if outside and not isinstance(outside, Indefinite):
        raise outside
    if outside or (data.listed and in_one_variable(cone)):
        return _finding(asked, None, bool(outside))
    target, start = choose_rank(data, tolerance, None)
    found = _finding(asked, (target, start), False)
    if data.listed or tolerance or target.noise.source == "roundoff":
        return found
    # What was taken for noise may be exact after all. Then a measure can have every moment.
    loose = found.verdict == "measure" and asked.misfit(found.atoms) > NEARLY_MATCHED
    if loose or found.verdict == "undecided":
        with suppress(InputError):  # That search may be too large.
            whole = _finding(replace(asked, data=replace(data, listed=True)), None, False)
            return whole if whole.verdict == "measure" else found
    return found


def _finding(asked: Question, opened: tuple[Target, Start] | None, outside: bool) -> Finding:
    """Try the cheap proofs and rules, and then the general search.

    `opened` is X's rank and first face, if they have been sought. `outside` says that X is
    indefinite.
    """
    cone = asked.cone
    errors = _errors(asked, opened[0] if opened else None)
    found = by_a_square(asked, errors)
    if not found and in_one_variable(cone) and (not opened or opened[0].noise.source == "roundoff"):
        found = by_quadrature(asked) or by_an_exact_zero(asked, errors)
        found = found or on_a_grid(asked)
        if found or not asked.problem or cone.d > FEW_NODES:
            return found or asked.undecided(too_few_digits(asked))
    found = found or by_an_exact_zero(asked, errors) or by_extension(asked, errors)
    if found or outside:
        return found or asked.undecided(
            f"{asked.name} is not PSD, but only by what rounding in its entries could explain. "
            "Give more digits, or a tolerance."
        )
    target, start = opened or choose_rank(in_range(asked.data), asked.tolerance, None)
    attempts = Attempts(asked, target)
    found = next(filter(None, attempts.findings(start)), None)
    if not found and in_one_variable(cone):
        found = by_quadrature(asked)
    return found or attempts.undecided()


def _errors(asked: Question, target: Target | None) -> Array:
    """(N, N): how far each entry may be off. A proof must outweigh that."""
    matrix, cone = asked.matrix, asked.cone
    errors = own_errors(asked.data, asked.tolerance) + np.abs(matrix - cone.project(matrix))
    if asked.data.listed or target is None or target.noise.source == "roundoff":
        return errors
    spectrum = Spectrum(target.frame, asked.data)
    rounded = spectrum.unequal > spectrum.roundoff or target.noise.source == "digits"
    if not asked.tolerance and not (spectrum.may_be_noisy and (rounded or target.noise.clear)):
        return errors
    sizes = np.abs(target.frame.backward) @ target.frame.cone.scale
    noise = max(target.noise_bound, spectrum.printed, spectrum.noise_at(asked.tolerance))
    return errors + noise * np.outer(sizes, sizes)
