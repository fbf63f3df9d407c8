"""What `find_measure` was asked, and its three kinds of answer."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from explorer.algebra.printing import text_terms
from explorer.algebra.problem import Problem
from explorer.algebra.scaled import Scaled
from explorer.checks.measures import Match
from explorer.checks.minima import feasible
from explorer.checks.moments import columns_at, own_misfit
from explorer.checks.set_proofs import Proof, SetCertificate
from explorer.checks.verdicts import MeasureVerdict
from explorer.engine.display import html_table
from explorer.engine.summary import count
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.point_cone import PointCone
from explorer.geometry.frames import frames
from explorer.geometry.input import Input
from explorer.numerics.symmetric import Array

CHECKED_EXACTLY = "All this was checked in exact rational arithmetic."


@dataclass(frozen=True, eq=False, repr=False)
class Finding:
    """What `find_measure` returns."""

    verdict: MeasureVerdict
    #: Empty unless a measure was found.
    atoms: Atoms
    certificate: Proof | None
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


@dataclass(frozen=True, eq=False)
class Question:
    """One call of `find_measure`. Its last three methods put a checked answer into words."""

    #: What the summary calls the matrix.
    name: str
    data: Input
    #: Its constraints give the set on which the measure must lie. None is all of Rⁿ.
    problem: Problem | None
    tolerance: float | None
    seed: int
    progress: Callable[[str], None]

    @property
    def matrix(self) -> Array:
        """X."""
        return self.data.matrix

    @property
    def cone(self) -> PointCone:
        """The cone of X."""
        return self.data.point_cone

    @cached_property
    def scaled(self) -> Scaled:
        """The constraints, in variables of the moments' own size."""
        assert self.problem is not None
        frame = frames(self.data)[0]
        return Scaled(self.problem, frame.centre, frame.spread)

    def misfit(self, atoms: Atoms) -> float:
        """The atoms' largest error in a moment, against that moment's size."""
        return own_misfit(self.data, columns_at(self.cone, atoms))

    def holds(self, atoms: Atoms) -> bool:
        """Whether every atom lies on the set."""
        if self.problem is None:
            return True
        return all(feasible(self.scaled, point) for point in self.scaled.inward(atoms.points))

    def measure(self, atoms: Atoms, match: Match, others: str) -> Finding:
        """For atoms on the set that passed their check. `others` speaks of other measures."""
        where = " on the set" if self.problem else ""
        proviso = f", if {self.name}'s {match.noise} are noise" if match.noise else ""
        tolerance = f"(tolerance {match.tolerance:.1e})"
        if match.noise == "smaller moments":
            fit = (
                f"whose matrix is {self.name} to within {match.error:.1e} {tolerance}. "
                "Those moments "
                "are not matched"
            )
        else:
            fit = (
                f"with each moment of {self.name} to within {match.error:.1e} of "
                f"its size {tolerance}"
            )
        summary = f"A measure{where}{proviso}: {count(len(atoms.weights), 'atom')} {fit}. {others}"
        return Finding("measure", atoms, None, summary, self.cone.variables)

    def no_measure(self, proof: Proof, why: str) -> Finding:
        """For a proof that passed its check."""
        where = " on the set" if self.problem and isinstance(proof, SetCertificate) else ""
        summary = f"No measure{where}: {why} {CHECKED_EXACTLY}"
        return Finding("no-measure", Atoms.none(self.cone.n), proof, summary, self.cone.variables)

    def undecided(self, why: str) -> Finding:
        """For a search that found neither."""
        summary = f"Undecided: {why}"
        return Finding("undecided", Atoms.none(self.cone.n), None, summary, self.cone.variables)
