"""`find_measure`: atoms for X, a proof that there are none, or what was tried."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from math import ceil
from typing import Any

import numpy as np

from explorer import limits
from explorer.algebra.polynomials import degree
from explorer.algebra.printing import text_terms
from explorer.checks.membership import checked_matrix
from explorer.checks.proofs import Certificate
from explorer.checks.sums import restated, sum_fault
from explorer.checks.target import Target
from explorer.checks.tolerances import HORIZON
from explorer.checks.uniqueness import Simplex
from explorer.engine.display import html_table
from explorer.engine.settings import Settings
from explorer.engine.summary import count
from explorer.errors import InputError
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.moments import MomentCone
from explorer.geometry.faces import Face
from explorer.numerics.symmetric import Array, eigen_descending
from explorer.questions.measures.proof import powers_in_reach, prove
from explorer.questions.measures.search import Fit
from explorer.questions.rays.sample_ray import ruled_out
from explorer.questions.rays.sums import sum_over, within_reach
from explorer.recovery.opening import open_matrix
from explorer.recovery.search import holds_rank_one

#: Atoms to spare in the first starts. Later ones have enough for any measure of full rank.
SPARE_ATOMS = 8

#: Multiply-adds that the factorisations of all starts may take together.
SEARCH_WORK = 2e11


@dataclass(frozen=True, eq=False, repr=False)
class Finding:
    #: "measure", "no-measure" or "undecided".
    verdict: str
    #: Empty unless a measure was found.
    atoms: Atoms
    certificate: Certificate | None
    summary: str
    #: The names of the atoms' coordinates and of the polynomial's variables.
    variables: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Finding: {self.summary}>"

    def _repr_html_(self) -> str:
        if self.certificate:
            polynomial = " ".join(text_terms(self.certificate.polynomial, self.variables))
            return html_table([], [], self.summary) + html_table([], [], f"p = {polynomial}")
        rows = [
            [f"{value:.6g}" for value in row]
            for row in np.c_[self.atoms.weights, self.atoms.points]
        ]
        return html_table(["Weight", *self.variables], rows, self.summary)


def find_measure(
    X: Any,
    cone: Cone,
    *,
    seed: int = 0,
    tolerance: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> Finding:
    """Atoms whose moment matrix is X, as few as can be found; or an exact proof that none exist.

    tolerance: the relative noise level of X; estimated by default.
    progress: called with a sentence at each stage of a long search.
    """
    return measure_of("X", X, cone, Settings(seed=seed, tolerance=tolerance), progress)


def measure_of(
    name: str, given: Any, cone: Cone, settings: Settings, progress: Callable[[str], None] | None
) -> Finding:
    """`find_measure`, whose summary calls the matrix by this `name`."""
    found = _finding(name, checked_matrix(given, cone), cone, settings, progress)
    return replace(found, variables=cone.variables)


def _finding(
    name: str, matrix: Array, cone: Cone, settings: Settings, progress: Callable[[str], None] | None
) -> Finding:
    if not cone.has_atoms:
        raise InputError("The rows of this cone are not monomials, so it has no measures.")
    target, start = open_matrix(matrix, cone, settings.tolerance, None)
    search = _Search(name, target, settings.seed, progress or (lambda _: None))
    if start is None:
        return Finding(
            "measure", search.nothing, None, f"{name} is zero: the measure with no atoms."
        )
    if isinstance(start, Simplex) and start.atomic:
        if found := search.accepted(target.frame.cone.weighted_points(start.columns)):
            return found
        if target.margin:
            return search.undecided("its only decomposition has a ray at infinity or no real point")
    if (target.noise.rank + SPARE_ATOMS) * (cone.n + 1) > limits.MAX_MEASURE_UNKNOWNS:
        raise InputError(
            f"Too large: a search for {target.noise.rank} atoms in {cone.n} variables has over "
            f"{limits.MAX_MEASURE_UNKNOWNS:,} unknowns."
        )
    return next(filter(None, search.attempts()), None) or search.undecided("")


class _Search:
    def __init__(
        self, name: str, target: Target, seed: int, progress: Callable[[str], None]
    ) -> None:
        self._name, self._target, self._progress = name, target, progress
        self._draw = np.random.default_rng(seed)
        self._counts: list[int] = []
        self._stalled = np.empty(0)
        self._powers: list[int] = []
        cone = target.cone
        self.nothing = Atoms(np.empty((0, cone.n)), np.empty(0))
        self._matrix = target.standardised()
        #: Where every extreme ray is an atom, or the top moments are ours, nothing can be proved.
        self._provable = type(cone) is MomentCone and not all(
            ruled_out(cone, rank) for rank in (6, 3 * cone.d - 2)
        )

    def attempts(self) -> Iterator[Finding | None]:
        """Cheap and likely ones first."""
        target, cone, rank = self._target, self._target.frame.cone, self._target.noise.rank
        powers = powers_in_reach(cone.n, cone.d) if self._provable else []
        if not self._holds_atoms():
            yield from map(self._proof, powers)
            return
        noisy = target.noise.source != "roundoff"
        fit = Fit(
            cone, self._matrix, rank, target.noise_bound * np.sqrt(cone.size) * (1 + 9 * noisy)
        )
        yield self._on_the_kernels_zeros(fit)
        enough = max(ceil(1.25 * cone.dimension / (cone.n + 1)), rank + SPARE_ATOMS)
        counts = [rank + SPARE_ATOMS] * 6 + [enough, rank + 2 * SPARE_ATOMS, ceil(1.5 * enough)] * 3
        work = 0.0
        for number, atoms in enumerate(counts):
            unknowns = atoms * (cone.n + 1)
            work += 100 * unknowns**3 / 3
            if number and (work > SEARCH_WORK or unknowns > limits.MAX_MEASURE_UNKNOWNS):
                break
            yield self._measure(fit, atoms)
            if number == 1 and cone.size <= 21:
                yield from map(self._proof, powers[:1])
        yield from (self._proof(power) for power in powers if power not in self._powers)

    def _holds_atoms(self) -> bool:
        cone, rank = self._target.frame.cone, self._target.noise.rank
        values, vectors = eigen_descending(self._matrix)
        near = max(1e-6, 10 * np.sqrt(self._target.noise_bound / values[rank - 1]))
        return rank == cone.size or holds_rank_one(cone, Face.of(vectors, rank), self._draw, near)

    def _measure(self, fit: Fit, atoms: int) -> Finding | None:
        self._counts.append(atoms)
        self._progress(f"Fitting {atoms} atoms (start {len(self._counts)})…")
        again = len(self._stalled) == atoms and len(self._counts) % 3 != 1
        start = fit.shaken(self._stalled, self._draw) if again else fit.start(atoms, self._draw)
        self._stalled = fit.solve(start, 400)
        return self._fewest(fit, self._stalled)

    def _on_the_kernels_zeros(self, fit: Fit) -> Finding | None:
        """n polynomials in the kernel leave a measure no choice of atoms, so none need a search."""
        frame, cone = self._target.frame, self._target.frame.cone
        if not within_reach(cone) or cone.size - fit.rank != cone.n:
            return None
        kernel = np.linalg.eigh(self._matrix)[1][:, : cone.n]
        found = sum_over(frame, self._target.matrix, kernel, kernel)
        if found is None or not (atoms := found.real & (found.weights.real > 0)).any():
            return None
        points = found.points[atoms].real * found.weights[atoms, None].real ** (0.5 / cone.d)
        return self._fewest(fit, fit.descend(points, fit.goal, 15))

    def _fewest(self, fit: Fit, start: Array) -> Finding | None:
        """If these points fit: the finding with as few of them as still do."""
        points, best = start if fit.misfit(start) <= fit.goal else None, None
        while points is not None:
            best = self.accepted(points) or best
            self._progress(f"{count(len(points), 'atom')} fit. Trying fewer…")
            points = fit.fewer(points, 2 if points.size > 400 else 5 if points.size > 60 else 15)
        return best

    def accepted(self, points: Array) -> Finding | None:
        """The finding, if these points are finite and fit X within its tolerance."""
        target, frame = self._target, self._target.frame
        horizon = np.clip(10 * np.sqrt(target.noise_bound), *HORIZON)
        if not (np.abs(points[:, 0]) > horizon * np.linalg.norm(points, axis=1)).all():
            return None
        residual = target.residual(target.cone.vectors(frame.points_outward(points)))
        target = restated(target, residual)
        if sum_fault(target, frame.cone.vectors(points), residual, self._matrix):
            return None
        fewest = f"No measure has fewer, as that is the rank of {self._name}."
        if len(points) > target.noise.rank:
            fewest = f"{self._name} has rank {target.noise.rank}, so there may be one with fewer."
        if points.size > target.cone.dimension:
            fewest += " So many atoms are never unique."
        summary = (
            f"A measure: {count(len(points), 'atom')} with the moments of {self._name} to within "
            f"{residual:.1e} (tolerance {target.noise.tolerance:.1e}). {fewest}"
        )
        return Finding("measure", frame.atoms_outward(points), None, summary)

    def _proof(self, power: int) -> Finding | None:
        self._powers.append(power)
        self._progress(f"Seeking a proof, with a multiplier of degree {2 * power}…")
        if (certificate := prove(self._target, power)) is None:
            return None
        digits = len(str(max(map(abs, certificate.polynomial.values()))))
        summary = (
            f"No measure: a polynomial of degree {degree(certificate.polynomial)}, with whole "
            f"coefficients of up to {count(digits, 'digit')}, is nonnegative and yet negative on "
            f"{self._name}. It is no sum of squares. All this was checked in exact rational "
            "arithmetic."
        )
        return Finding("no-measure", self.nothing, certificate, summary)

    def undecided(self, why: str) -> Finding:
        fits = f"no atom was found in the range of {self._name}"
        if self._counts:
            sizes = " to ".join(map(str, sorted({min(self._counts), max(self._counts)})))
            fits = f"{count(len(self._counts), 'fit')} of {sizes} finite atoms failed"
        proofs = "a proof is out of reach at this size"
        if self._powers:
            most = 2 * max(self._powers)
            proofs = f"multipliers of degree up to {most} gave no proof that outweighs the noise"
        elif not self._provable:
            proofs = "no proof is sought in this cone"
        text = why or f"{fits}, and {proofs}"
        advice = " Another seed may find a measure." * bool(self._counts)
        return Finding("undecided", self.nothing, None, f"Undecided: {text}.{advice}")
