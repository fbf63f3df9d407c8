"""Fits of ever more atoms, by turns with proofs of ever higher degree."""

from collections.abc import Iterator
from math import ceil

import numpy as np

from explorer import limits
from explorer.algebra.polynomials import degree
from explorer.checks.measures import match_of_each_moment, match_within_noise
from explorer.checks.target import Target
from explorer.checks.tolerances import HORIZON, SOME_GAP, WIDE_GAP
from explorer.checks.uniqueness import Simplex
from explorer.engine.summary import count
from explorer.errors import InputError
from explorer.geometry.cones.moments import LEAST_QUARTIC_RANK
from explorer.geometry.faces import Face
from explorer.geometry.rank_bounds import ruled_out
from explorer.numerics.symmetric import Array, eigen_descending
from explorer.questions.measures.fitting import Fit
from explorer.questions.measures.on_a_set import FitOnSet, settled_on_set
from explorer.questions.measures.proof import powers_in_reach, prove
from explorer.questions.measures.question import Finding, Question
from explorer.questions.rays.signed_sums import sum_over, within_reach
from explorer.recovery.rank_choice import Start
from explorer.recovery.search import atoms_in, holds_rank_one

#: Atoms to spare in the first starts. Later ones have enough for any measure of full rank.
SPARE_ATOMS = 8


#: Multiply-adds that the factorisations of all starts may take together.
SEARCH_WORK = 2e11

#: Starts with just those atoms to spare, and rounds of three larger ones after them.
SMALL_STARTS = 6
LARGE_ROUNDS = 3

#: Iterations of a fit from a start, and of one from points that nearly fit.
ITERATIONS = 400
FEW_ITERATIONS = 15

#: Up to this many rows the first proof is cheap, and is tried after two starts.
CHEAP_PROOF_ROWS = 21

#: The atoms whose removal is tried, for fits of up to so many unknowns.
REMOVALS = ((60, 15), (400, 5), (np.inf, 2))

#: The least distance from the range at which a ray of rank 1 is sought.
LEAST_NEAR = 1e-6


class Attempts:
    """The general search for one question. It remembers what it tried, to say so at the end."""

    def __init__(self, asked: Question, target: Target) -> None:
        self._asked, self._target, self._progress = asked, target, asked.progress
        self._draw = np.random.default_rng(asked.seed)
        self._counts: list[int] = []
        self._stalled = np.empty(0)
        self._powers: list[int] = []
        self._matrix, cone = target.standardised(), asked.cone
        #: The fewest atoms that a measure can have.
        self._rank = target.noise.rank
        if not cone.top_is_given:
            values = np.linalg.eigvalsh(cone.block_of(self._matrix, cone.d - 1))
            self._rank = max(int((values > target.noise_bound).sum()), 1)
        #: Where every extreme ray is an atom, or the top moments are ours, nothing can be proved.
        high_ranks = (LEAST_QUARTIC_RANK, 3 * cone.d - 2)
        has_high_rays = not all(ruled_out(cone, rank) for rank in high_ranks)
        self._provable = cone.forms is not None and cone.top_is_given and has_high_rays
        #: Why the answer is undecided, if no attempt gives one.
        self._why = ""

    def findings(self, start: Start) -> Iterator[Finding | None]:
        """The result of each attempt, with the cheap and likely ones first."""
        asked, target, cone = self._asked, self._target, self._target.frame.point_cone
        if isinstance(start, Simplex) and start.atomic:
            yield self._accepted(cone.weighted_points(start.columns))
            if target.margin:
                outside = " outside the set," if asked.problem else ""
                self._why = (
                    f"its only decomposition has a ray{outside} at infinity or with no real point."
                )
                return
        if (self._rank + SPARE_ATOMS) * (cone.n + 1) > limits.MAX_MEASURE_UNKNOWNS:
            raise InputError(
                f"Too large: a search for {self._rank} atoms in {cone.n} variables has over "
                f"{limits.MAX_MEASURE_UNKNOWNS:,} unknowns."
            )
        powers = powers_in_reach(cone.n, cone.d) if self._provable else []
        if asked.cone.top_is_given and not self._holds_atoms():
            yield from map(self._proof, powers)
            return
        fit = self._fit()
        yield self._on_the_kernels_zeros(fit)
        for number, atoms in enumerate(self._atom_counts(fit)):
            yield self._measure(fit, atoms)
            if number == 1 and cone.size <= CHEAP_PROOF_ROWS:
                yield from map(self._proof, powers[:1])
        yield self._in_the_range(fit)
        yield from (self._proof(power) for power in powers if power not in self._powers)

    def _fit(self) -> Fit:
        """The least-squares problem of this question, with a goal that the noise allows."""
        asked, target, cone = self._asked, self._target, self._target.frame.point_cone
        noise = target.noise_bound * np.sqrt(cone.size)
        if target.noise.source != "roundoff":
            noise *= SOME_GAP
        if asked.cone.top_is_given and not asked.problem:
            return Fit(cone, self._matrix, self._rank, noise)
        return FitOnSet(cone, self._matrix, self._rank, noise, asked, target.frame)

    def _atom_counts(self, fit: Fit) -> Iterator[int]:
        """The atoms of each start: one start at least, and more while the work allows."""
        cone, few = fit.cone, self._rank + SPARE_ATOMS
        enough = max(ceil(1.25 * cone.dimension / (cone.n + 1)), few)
        larger = [enough, few + SPARE_ATOMS, ceil(1.5 * enough)]
        jacobian_rows = cone.dimension if isinstance(fit, FitOnSet) else 0
        work = 0.0
        for number, atoms in enumerate([few] * SMALL_STARTS + larger * LARGE_ROUNDS):
            unknowns = atoms * (cone.n + 1)
            work += 100 * unknowns**2 * (unknowns / 3 + jacobian_rows)
            if number and (work > SEARCH_WORK or unknowns > limits.MAX_MEASURE_UNKNOWNS):
                return
            yield atoms

    def _holds_atoms(self) -> bool:
        """Whether the range of X was found to hold a ray of rank 1."""
        cone, rank = self._target.frame.cone, self._target.noise.rank
        values, vectors = eigen_descending(self._matrix)
        near = max(LEAST_NEAR, SOME_GAP * np.sqrt(self._target.noise_bound / abs(values[rank - 1])))
        return rank == cone.size or holds_rank_one(cone, Face.of(vectors, rank), self._draw, near)

    def _measure(self, fit: Fit, atoms: int) -> Finding | None:
        """One start with this many atoms. Two in three go on from the last one that stalled."""
        self._counts.append(atoms)
        self._progress(f"Fitting {atoms} atoms (start {len(self._counts)})…")
        again = len(self._stalled) == atoms and len(self._counts) % 3 != 1
        start = fit.shaken(self._stalled, self._draw) if again else fit.start(atoms, self._draw)
        self._stalled = fit.solve(start, ITERATIONS)
        return self._fewest(fit, self._stalled)

    def _on_the_kernels_zeros(self, fit: Fit) -> Finding | None:
        """n polynomials in the kernel leave a measure no choice of atoms, so none need a search."""
        frame, cone = self._target.frame, fit.cone
        determined = cone.size - fit.rank == cone.n and self._asked.cone.top_is_given
        if not determined or not within_reach(cone):
            return None
        kernel = np.linalg.eigh(self._matrix)[1][:, : cone.n]
        found = sum_over(frame, self._target.matrix, kernel, kernel)
        if found is None or not (atoms := found.real & (found.weights.real > 0)).any():
            return None
        points = found.points[atoms].real * found.weights[atoms, None].real ** (0.5 / cone.d)
        return self._fewest(fit, fit.descend(points, fit.goal, FEW_ITERATIONS))

    def _in_the_range(self, fit: Fit) -> Finding | None:
        """Fits converge slowly on a singular X, whose range may hold the atoms plainly."""
        cone, rank = fit.cone, self._target.noise.rank
        values, vectors = eigen_descending(self._matrix)
        if not values[rank - 1] > 0:
            return None
        angle = self._target.noise_bound / values[rank - 1]
        columns = atoms_in(cone, Face.of(vectors, rank), np.sqrt(values[:rank]), angle)
        return None if columns is None else self._fewest(fit, cone.weighted_points(columns))

    def _fewest(self, fit: Fit, start: Array) -> Finding | None:
        """If these points fit: the finding with as few of them as still do."""
        if not fit.misfit(start) <= fit.goal:  # The goal is strict, and the checks may still pass.
            return self._accepted(start) if fit.misfit(start) <= WIDE_GAP * fit.goal else None
        points: Array | None = start
        best: Finding | None = None
        while points is not None:
            best = self._accepted(points) or best
            self._progress(f"{count(len(points), 'atom')} fit. Trying fewer…")
            tries = next(tries for unknowns, tries in REMOVALS if points.size <= unknowns)
            points = fit.fewer(points, tries)
        return best

    def _accepted(self, points: Array) -> Finding | None:
        """The finding, if these points are finite, lie on the set and have X's moments."""
        asked, target = self._asked, self._target
        horizon = np.clip(SOME_GAP * np.sqrt(target.noise_bound), *HORIZON)
        if not (np.abs(points[:, 0]) > horizon * np.linalg.norm(points, axis=1)).all():
            return None
        exact = asked.data.listed or (target.noise.source == "roundoff" and not asked.tolerance)
        atoms = settled_on_set(asked, target.frame.atoms_outward(points), refine=exact)
        if not asked.holds(atoms):
            return None
        if exact:
            match = match_of_each_moment(asked.data, atoms, asked.tolerance)
        else:
            match = match_within_noise(target, atoms, asked.tolerance, self._matrix)
        if match is None:
            return None
        others = f"No measure has fewer, as that is the rank of {asked.name}."
        if len(points) > self._rank:
            others = f"{asked.name} has rank {self._rank}, so there may be one with fewer."
        if points.size > target.cone.dimension:
            others += " So many atoms are never unique."
        return asked.measure(atoms, match, others)

    def _proof(self, power: int) -> Finding | None:
        """The finding, if a multiplier |x|^(2 power) gives a proof that there is no measure."""
        self._powers.append(power)
        self._progress(f"Seeking a proof, with a multiplier of degree {2 * power}…")
        if (certificate := prove(self._target, power)) is None:
            return None
        digits = len(str(max(map(abs, certificate.polynomial.values()))))
        return self._asked.no_measure(
            certificate,
            f"a polynomial of degree {degree(certificate.polynomial)}, with whole coefficients of "
            f"up to {count(digits, 'digit')}, is never negative, and yet {self._asked.name} gives "
            "it a negative mean. It is no sum of squares.",
        )

    def undecided(self) -> Finding:
        """The finding once every attempt has failed, which says what was tried."""
        fits = f"no atom was found in the range of {self._asked.name}"
        if self._counts:
            sizes = " to ".join(map(str, sorted({min(self._counts), max(self._counts)})))
            fits = f"{count(len(self._counts), 'fit')} of {sizes} finite atoms failed"
        proofs = "a proof is out of reach at this size"
        if self._powers:
            most = 2 * max(self._powers)
            proofs = f"multipliers of degree up to {most} gave no proof that outweighs the noise"
        elif not self._provable:
            proofs = "no proof is sought in this cone"
        if self._asked.problem:
            proofs = "no proof was found"
        advice = " Another seed may find a measure." if self._counts else ""
        return self._asked.undecided(self._why or f"{fits}, and {proofs}.{advice}")
