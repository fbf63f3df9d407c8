"""Fits of ever more atoms, by turns with proofs of ever higher degree."""

from collections.abc import Iterator
from math import ceil

import numpy as np

from explorer import limits
from explorer.algebra.polynomials import degree
from explorer.checks.moments import NEARLY_MATCHED, columns_at, may_have_a_floor, own_tolerance
from explorer.checks.sums import STATED, restated, sum_fault
from explorer.checks.target import Target
from explorer.checks.tolerances import HORIZON, MAX_NOISE, WIDE_GAP
from explorer.checks.uniqueness import Simplex
from explorer.engine.summary import count
from explorer.errors import InputError
from explorer.geometry.cones.moments import MomentCone
from explorer.geometry.faces import Face
from explorer.geometry.rank_bounds import ruled_out
from explorer.numerics.symmetric import Array, eigen_descending
from explorer.questions.measures.on_a_set import FitOnSet, settled_on_set
from explorer.questions.measures.proof import powers_in_reach, prove
from explorer.questions.measures.question import Finding, Question
from explorer.questions.measures.search import Fit
from explorer.questions.rays.sums import sum_over, within_reach
from explorer.recovery.opening import Start
from explorer.recovery.search import atoms_in, holds_rank_one

#: Atoms to spare in the first starts. Later ones have enough for any measure of full rank.
SPARE_ATOMS = 8


#: Multiply-adds that the factorisations of all starts may take together.
SEARCH_WORK = 2e11


class Attempts:
    def __init__(self, asked: Question, target: Target) -> None:
        self._asked, self._target, self._progress = asked, target, asked.progress
        self._draw = np.random.default_rng(asked.seed)
        self._counts: list[int] = []
        self._stalled = np.empty(0)
        self._powers: list[int] = []
        self._matrix, cone = target.standardised(), target.cone
        #: The fewest atoms that a measure can have.
        self._rank = target.noise.rank
        if not cone.top_is_given:
            values = np.linalg.eigvalsh(cone.block_of(self._matrix, cone.d - 1))
            self._rank = max(int((values > target.noise_bound).sum()), 1)
        #: Where every extreme ray is an atom, or the top moments are ours, nothing can be proved.
        self._provable = type(cone) is MomentCone and not all(
            ruled_out(cone, rank) for rank in (6, 3 * cone.d - 2)
        )
        #: Why the answer is undecided, if no attempt gives one.
        self._why = ""

    def findings(self, start: Start) -> Iterator[Finding | None]:
        """Cheap and likely ones first."""
        asked, target, cone, rank = self._asked, self._target, self._target.frame.cone, self._rank
        if isinstance(start, Simplex) and start.atomic:
            yield self._accepted(cone.weighted_points(start.columns))
            if target.margin:
                outside = " outside the set," * bool(asked.problem)
                self._why = (
                    f"its only decomposition has a ray{outside} at infinity or with no real point."
                )
                return
        if (rank + SPARE_ATOMS) * (cone.n + 1) > limits.MAX_MEASURE_UNKNOWNS:
            raise InputError(
                f"Too large: a search for {rank} atoms in {cone.n} variables has over "
                f"{limits.MAX_MEASURE_UNKNOWNS:,} unknowns."
            )
        powers = powers_in_reach(cone.n, cone.d) if self._provable else []
        if target.cone.top_is_given and not self._holds_atoms():
            yield from map(self._proof, powers)
            return
        noisy = target.noise.source != "roundoff"
        given = cone, self._matrix, rank, target.noise_bound * np.sqrt(cone.size) * (1 + 9 * noisy)
        plain = target.cone.top_is_given and not asked.problem
        fit = Fit(*given) if plain else FitOnSet(*given, asked, target.frame)
        yield self._on_the_kernels_zeros(fit)
        enough = max(ceil(1.25 * cone.dimension / (cone.n + 1)), rank + SPARE_ATOMS)
        counts = [rank + SPARE_ATOMS] * 6 + [enough, rank + 2 * SPARE_ATOMS, ceil(1.5 * enough)] * 3
        work = 0.0
        for number, atoms in enumerate(counts):
            unknowns = atoms * (cone.n + 1)
            work += 100 * unknowns**2 * (unknowns / 3 + cone.dimension * (not plain))
            if number and (work > SEARCH_WORK or unknowns > limits.MAX_MEASURE_UNKNOWNS):
                break
            yield self._measure(fit, atoms)
            if number == 1 and cone.size <= 21:
                yield from map(self._proof, powers[:1])
        yield self._in_the_range(fit)
        yield from (self._proof(power) for power in powers if power not in self._powers)

    def _holds_atoms(self) -> bool:
        cone, rank = self._target.frame.cone, self._target.noise.rank
        values, vectors = eigen_descending(self._matrix)
        near = max(1e-6, 10 * np.sqrt(self._target.noise_bound / abs(values[rank - 1])))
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
        if (
            not within_reach(cone)
            or cone.size - fit.rank != cone.n
            or not self._asked.cone.top_is_given
        ):
            return None
        kernel = np.linalg.eigh(self._matrix)[1][:, : cone.n]
        found = sum_over(frame, self._target.matrix, kernel, kernel)
        if found is None or not (atoms := found.real & (found.weights.real > 0)).any():
            return None
        points = found.points[atoms].real * found.weights[atoms, None].real ** (0.5 / cone.d)
        return self._fewest(fit, fit.descend(points, fit.goal, 15))

    def _in_the_range(self, fit: Fit) -> Finding | None:
        """Fits converge slowly on a singular X, whose range may hold the atoms plainly."""
        cone, rank = self._target.frame.cone, self._target.noise.rank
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
            points = fit.fewer(points, 2 if points.size > 400 else 5 if points.size > 60 else 15)
        return best

    def _accepted(self, points: Array) -> Finding | None:
        """The finding, if these points are finite, lie on the set and have X's moments."""
        asked, target, frame = self._asked, self._target, self._target.frame
        horizon = np.clip(10 * np.sqrt(target.noise_bound), *HORIZON)
        if not (np.abs(points[:, 0]) > horizon * np.linalg.norm(points, axis=1)).all():
            return None
        exact = asked.cone.listed or (target.noise.source == "roundoff" and not asked.tolerance)
        atoms = settled_on_set(asked, frame.atoms_outward(points), refine=exact)
        misfit, outer = asked.misfit(atoms), columns_at(asked.cone, atoms)
        if not asked.holds(atoms):
            return None
        proviso = ""
        if exact:
            tolerance = own_tolerance(asked.matrix, asked.cone, asked.tolerance)
            if misfit > tolerance:
                return None
            fit = asked.each_moment(misfit, tolerance)
        else:
            target = restated(target, residual := target.residual(outer))
            if sum_fault(target, frame.forward @ outer, residual, self._matrix):
                return None
            tolerance = target.noise.tolerance
            noisy = "faults" if target.noise.source == "defect" else "smallest eigenvalues"
            loose = target.noise.source == "defect" or misfit > NEARLY_MATCHED
            proviso = f", if {asked.name}'s {noisy} are noise" * loose
            fit = asked.each_moment(misfit, max(tolerance, STATED[0] * misfit))
            if misfit > max(MAX_NOISE, tolerance):
                if not asked.tolerance and not may_have_a_floor(asked.matrix, outer):
                    return None
                proviso = f", if {asked.name}'s smaller moments are noise"
                fit = (
                    f"whose matrix is {asked.name} to within {residual:.1e} (tolerance "
                    f"{tolerance:.1e}). Those moments are not matched"
                )
        fewest = f"No measure has fewer, as that is the rank of {asked.name}."
        if len(points) > self._rank:
            fewest = f"{asked.name} has rank {self._rank}, so there may be one with fewer."
        if points.size > target.cone.dimension:
            fewest += " So many atoms are never unique."
        return asked.measure(atoms, fit, fewest, proviso)

    def _proof(self, power: int) -> Finding | None:
        self._powers.append(power)
        self._progress(f"Seeking a proof, with a multiplier of degree {2 * power}…")
        if (certificate := prove(self._target, power)) is None:
            return None
        digits = len(str(max(map(abs, certificate.polynomial.values()))))
        return self._asked.no_measure(
            certificate,
            f"a polynomial of degree {degree(certificate.polynomial)}, with whole coefficients of "
            f"up to {count(digits, 'digit')}, is nonnegative and yet negative on "
            f"{self._asked.name}. It is no sum of squares.",
        )

    def undecided(self) -> Finding:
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
        advice = " Another seed may find a measure." * bool(self._counts)
        return self._asked.undecided(self._why or f"{fits}, and {proofs}.{advice}")
