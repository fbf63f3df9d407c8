"""`extract_operators`: the states and operators that a matrix of words holds."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from explorer.algebra.printing import sentences
from explorer.checks.membership import checked_input, refusal
from explorer.checks.spectrum import Spectrum
from explorer.checks.tolerances import CLEAR_GAP
from explorer.checks.verdicts import OperatorsVerdict, of_operators
from explorer.engine.atoms import columns_of
from explorer.engine.display import html_table
from explorer.engine.result import Decomposition
from explorer.engine.settings import Settings
from explorer.engine.steps import Run
from explorer.engine.summary import count, describe_noise
from explorer.errors import InputError, MatrixLike
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.words import Part, WordCone, as_words
from explorer.geometry.frames import frames
from explorer.geometry.input import Input
from explorer.numerics.symmetric import Array, norm
from explorer.recovery.rank_rules import to_tolerance, widest_gaps

#: Cuts of each leading block that are tried, widest gap first.
CUTS = 2

#: Runs that seek a split into flat rays: at most so many, and so many face dimensions in all.
OBJECTIVES = 24
DIMENSIONS = 300

NO_RELATIONS = (
    "No relations were given, so any symmetric operators count. If yours obey some, such as "
    "A^2 = 1 or A*B = B*A, give those."
)

_CLAIMS: dict[OperatorsVerdict, str] = {
    "unique": "X splits into extreme rays in no other way (numerical certificate).",
    "likely": "The split seems to be the only one, but is not certified unique.",
    "partial": "",
    "many": "The face was not found to be simplicial, so this may be one split of many.",
}


@dataclass(frozen=True, eq=False, repr=False)
class Operators:
    """What `extract_operators` returns."""

    #: Heaviest first.
    parts: tuple[Part, ...]
    #: "unique" (certified), "likely", "many" (one split of many), "partial" (the only split has
    #: rays that are not flat) or "none".
    verdict: OperatorsVerdict
    summary: str

    @property
    def rows(self) -> list[list[str]]:
        """For each part, its state and then each row of each operator, as text."""

        def cells(values: Array) -> list[str]:
            return [f"{round(value, 8) + 0:.6g}" for value in values.tolist()]

        rows = []
        for part in self.parts:
            rows += [["weight", f"{part.weight:.6g}"], ["state", *cells(part.state)]]
            for name, operator in part.operators.items():
                rows += [["" if j else name, *cells(row)] for j, row in enumerate(operator)]
        return rows

    def __repr__(self) -> str:
        return f"<Operators: {self.summary}>"

    def _repr_html_(self) -> str:
        return html_table([], self.rows, self.summary)


def extract_operators(
    X: MatrixLike, cone: Cone, *, tolerance: float | None = None, seed: int = 0
) -> Operators:
    """Split a matrix of words into extreme rays, and find the operators of each flat one.

    The operators are checked against the moments and the relations. They are fixed up to a
    rotation.

    Args:
        X: An (N, N) matrix of the cone.
        cone: A `WordCone`.
        tolerance: The relative noise level of X. By default it is estimated.
        seed: Decides the objectives.

    Returns:
        `Operators`, with a `verdict`, a `summary` and `parts`. Each part has a `weight`, a unit
        `state` (k,), and `operators` from each name to a (k, k) matrix.

    Example:
        >>> chsh = explorer.example("chsh")
        >>> found = explorer.extract_operators(chsh.matrix, chsh.cone)
        >>> found.verdict, list(found.parts[0].operators)
        ('unique', ['A1', 'A2', 'B1', 'B2'])
    """
    data = checked_input(X, cone)
    matrix = data.matrix
    settings = Settings(seed=seed, tolerance=tolerance)
    if not isinstance(cone, WordCone):
        raise InputError(f"Operators need a WordCone, and not {cone}. For points, use `extract`.")
    if outside := refusal(data, settings.tolerance):
        raise outside
    if not matrix.any():
        return Operators((), "none", "No operators: X is zero.")
    tried = []
    for result in _runs(matrix, cone, settings):
        tried.append(found := _described(result, cone, settings.tolerance))
        if len(found.parts) == len(result.steps):
            return found
    some = [found for found in tried if found.parts]
    return some[0] if some else Operators((), "none", _why_none(matrix, cone, settings))


def _ranks(matrix: Array, cone: Cone, tolerance: float | None) -> list[int]:
    """Where the spectrum may be cut. A matrix of full rank is not flat."""
    data = Input(matrix, cone)
    spectrum = Spectrum(frames(data)[0], data)
    if tolerance:
        return [to_tolerance(spectrum, tolerance).rank]
    return [c.rank for c in widest_gaps(spectrum)[:CUTS] if spectrum.gaps[c.rank] >= CLEAR_GAP]


def _runs(matrix: Array, cone: WordCone, settings: Settings) -> Iterator[Decomposition]:
    """Complete ones: of X, and then of its shorter words, where a solver's leftovers are not."""
    for length in range(cone.d, 0, -1):
        with suppress(InputError):  # A block may lose a variable, or have too large a face.
            inner = cone.leading_block(length)
            block = cone.block_of(matrix, length)
            for rank in _ranks(block, inner, settings.tolerance):
                if rank < inner.size:
                    yield from (r for r in _splits(block, inner, settings, rank) if r.complete)


def _splits(matrix: Array, cone: Cone, settings: Settings, rank: int) -> Iterator[Decomposition]:
    """Runs on X at one rank. A face that is no simplex is split by several objectives."""
    data = checked_input(matrix, cone)
    run = Run(data, settings)
    if run.target.noise.rank != rank:
        settings = replace(settings, rank=rank)
        run = Run(data, settings)
    result = run.result()
    if not result.steps and settings.tolerance is None:
        # A solver's matrix can be as far from that rank as the root of its small eigenvalues.
        values = np.linalg.eigvalsh(matrix)[::-1]
        settings = replace(
            settings, rank=rank, tolerance=float(np.sqrt(abs(values[rank]) / values[0]))
        )
        result = Run(data, settings).result()
    yield result
    if result.steps and not result.steps[0].simplex:
        for more in range(1, min(OBJECTIVES, DIMENSIONS // result.steps[0].face_dim)):
            yield Run(data, replace(settings, seed=settings.seed + more)).result()


def _described(result: Decomposition, whole: WordCone, tolerance: float | None) -> Operators:
    """The operators of a complete run on a leading block of X, whose own cone is `whole`."""
    cone, steps = as_words(result.cone), result.steps
    assert cone is not None
    each = [cone.part_of(columns_of([step])) for step in steps]
    parts = tuple(sorted(filter(None, each), key=lambda part: -part.weight))
    if not parts:
        return Operators((), "none", "")
    # A certificate for a cut of our choosing, or for shorter words, says too little of X.
    verdict = of_operators(
        all_flat=len(parts) == len(steps),
        simplicial=steps[0].face_dim == len(steps) and steps[0].simplex is not None,
        certified=result.unique and cone.d == whole.d and result.settings.rank is None,
    )
    said = [_fit(result, cone, parts, whole.d)]
    if not whole.relations:
        said.append(NO_RELATIONS)
    said.append(_CLAIMS[verdict])
    source = "gap" if result.noise.source == "given" and not tolerance else result.noise.source
    if source != "roundoff":
        said.append(describe_noise(replace(result.noise, source=source), cone.size))
    if cone.d < whole.d:
        said.append("Longer words are set aside: solvers often leave them arbitrary.")
    return Operators(parts, verdict, sentences(*said))


def _fit(result: Decomposition, cone: WordCone, parts: tuple[Part, ...], letters: int) -> str:
    """How much of X these parts explain, and how well. X has words of this many `letters`."""
    sizes = " and ".join(map(str, sorted({len(part.state) for part in parts})))
    states = f"{count(len(parts), 'state')} with operators, of dimension {sizes}."
    relations = ""
    if cone.relations:
        relations = f" They meet the relations to within {max(map(cone.broken, parts)):.1e}."
    if others := len(result.steps) - len(parts):
        one = cone.labels.index("1")
        share = sum(part.weight for part in parts) / result.matrix[one, one]
        return (
            f"Only a part of X: {states} Their share of its mass is {share:.3g}.{relations} The "
            f"rest is {count(others, 'ray')} without flat operators. Solve the relaxation with "
            f"words of {letters + 1} letters."
        )
    columns = np.hstack([cone.factor_of(part) for part in parts])
    misfit = norm(columns @ columns.T - result.matrix) / norm(result.matrix)
    return (
        f"{states} They have the moments of up to {2 * cone.d} letters to within {misfit:.1e}."
        f"{relations}"
    )


def _why_none(matrix: Array, cone: WordCone, settings: Settings) -> str:
    """The summary for a matrix in which no flat ray was found."""

    def rank(length: int) -> int:
        with suppress(InputError):
            inner = cone.leading_block(length)
            block = cone.block_of(matrix, length)
            return next(iter(_ranks(block, inner, settings.tolerance)), inner.size)
        return len(cone.rows_up_to(length))

    whole, shorter = rank(cone.d), rank(cone.d - 1)
    why = "no flat ray of X could be verified."
    if whole > shorter:
        why = (
            f"X is not flat, and no flat ray was found in it. Its rank is {whole}, and only "
            f"{shorter} without its longest words."
        )
    if not cone.relations:
        why += f" {NO_RELATIONS}"
    return (
        f"No operators: {why} Solve the relaxation with words of {cone.d + 1} letters, or add a "
        "small multiple of X's trace to its objective. If X is noisy, give a tolerance."
    )
