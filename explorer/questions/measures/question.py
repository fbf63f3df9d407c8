"""What `find_measure` was asked, and its three kinds of answer."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from explorer.algebra.printing import text_terms
from explorer.algebra.problem import Problem
from explorer.algebra.scaled import Scaled
from explorer.checks.minima import feasible
from explorer.checks.moments import columns_at, own_misfit
from explorer.checks.set_proofs import Proof, SetCertificate
from explorer.engine.display import html_table
from explorer.engine.summary import count
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.base import Cone
from explorer.geometry.frames import frames
from explorer.numerics.symmetric import Array

CHECKED_EXACTLY = "All this was checked in exact rational arithmetic."


@dataclass(frozen=True, eq=False, repr=False)
class Finding:
    #: "measure", "no-measure" or "undecided".
    verdict: str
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
    #: What the summary calls the matrix.
    name: str
    matrix: Array
    cone: Cone
    #: Its constraints give the set on which the measure must lie. None is all of Rⁿ.
    problem: Problem | None
    tolerance: float | None
    seed: int
    progress: Callable[[str], None]

    @cached_property
    def scaled(self) -> Scaled:
        """The constraints, in variables of the moments' own size."""
        assert self.problem is not None
        frame = frames(self.cone, self.matrix)[0]
        return Scaled(self.problem, frame.centre, frame.spread)

    @property
    def where(self) -> str:
        return " on the set" * bool(self.problem)

    def misfit(self, atoms: Atoms) -> float:
        return own_misfit(self.matrix, self.cone, columns_at(self.cone, atoms))

    def holds(self, atoms: Atoms) -> bool:
        if self.problem is None:
            return True
        return all(feasible(self.scaled, point) for point in self.scaled.inward(atoms.points))

    def measure(self, atoms: Atoms, fit: str, fewest: str, proviso: str = "") -> Finding:
        summary = (
            f"A measure{self.where}{proviso}: {count(len(atoms.weights), 'atom')} {fit}. {fewest}"
        )
        return Finding("measure", atoms, None, summary.strip(), self.cone.variables)

    def each_moment(self, misfit: float, tolerance: float) -> str:
        return (
            f"with each moment of {self.name} to within {misfit:.1e} of its size "
            f"(tolerance {tolerance:.1e})"
        )

    def no_measure(self, proof: Proof, why: str) -> Finding:
        where = self.where * isinstance(proof, SetCertificate)
        summary = f"No measure{where}: {why} {CHECKED_EXACTLY}"
        return Finding("no-measure", self.nothing, proof, summary, self.cone.variables)

    def undecided(self, why: str) -> Finding:
        return Finding("undecided", self.nothing, None, f"Undecided: {why}", self.cone.variables)

    @property
    def nothing(self) -> Atoms:
        return Atoms(np.empty((0, self.cone.n)), np.empty(0))
