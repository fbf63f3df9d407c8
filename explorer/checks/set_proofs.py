"""A proof that some moments have no measure on a set, in rational numbers alone.

The set is where each inequality g is ≥ 0 and each equality h is 0. With none it is all of Rⁿ.
"""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import reduce

from explorer.algebra.polynomials import Polynomial, added, applied, times
from explorer.algebra.printing import text_terms
from explorer.checks.moments import as_typed, exact_moments
from explorer.checks.proofs import FORMAT, Certificate, Gram, psd_fault, sign_fault, terms_json
from explorer.geometry.cones.point_cone import PointCone
from explorer.numerics.symmetric import Array
from explorer.writing import write_atomically


@dataclass(frozen=True)
class Square:
    """A sum of squares, times the inequalities with these numbers. It is ≥ 0 on the set."""

    constraints: tuple[int, ...]
    gram: Gram


@dataclass(frozen=True)
class Vanishing:
    """g · root · multiple, for the product g of these inequalities, where L(g · root²) = 0.

    Any measure on the set with L's moments lives where g · root is 0, so this has the mean 0.
    """

    constraints: tuple[int, ...]
    root: Polynomial
    multiple: Polynomial


@dataclass(frozen=True, repr=False)
class SetCertificate:
    """p = Σ squares + Σ h · multiple + Σ vanishing, so its mean is ≥ 0. Yet L(p) < 0."""

    inequalities: tuple[Polynomial, ...]
    equalities: tuple[Polynomial, ...]
    variables: tuple[str, ...]
    squares: tuple[Square, ...] = ()
    #: One for each equality, or none at all.
    multiples: tuple[Polynomial, ...] = ()
    vanishing: tuple[Vanishing, ...] = ()
    polynomial: Polynomial = field(default_factory=dict)
    #: The moments that the proof uses.
    functional: Polynomial = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Certificate for a polynomial of {len(self.polynomial)} terms>"

    def applied_to(self, moments: Polynomial) -> "SetCertificate":
        """With p worked out from its parts, and with those of the moments that it needs."""
        total = self._total()
        needed = {*total, *(e for condition in self._conditions() for e in condition)}
        return replace(self, polynomial=total, functional={e: moments[e] for e in sorted(needed)})

    @property
    def fault(self) -> str:
        """The first claim that fails, or "". The cheap checks come first."""
        if not all(square.gram.symmetric for square in self.squares):
            return "a Gram matrix is not symmetric"
        if fault := self.fault_on(self.functional):
            return fault
        if self._total() != self.polynomial:
            return "the terms do not add up to the polynomial"
        return psd_fault({f"Gram matrix {j}": s.gram.matrix for j, s in enumerate(self.squares, 1)})

    def fault_on(self, moments: Polynomial) -> str:
        """Why the proof, if it is valid, does not speak of these moments; or ""."""
        if fault := sign_fault(self.polynomial, moments):
            return fault
        if any(not c.keys() <= moments.keys() or applied(moments, c) for c in self._conditions()):
            return "a square that should have the mean 0 does not"
        return ""

    def claim(self, names: Sequence[str] = ()) -> str:
        """What a valid certificate shows, in words."""

        def listed(polynomials: tuple[Polynomial, ...], relation: str) -> list[str]:
            texts = (" ".join(text_terms(p, names or self.variables)) for p in polynomials)
            return [f"{text} {relation} 0" for text in texts]

        where = " and ".join(listed(self.inequalities, "≥") + listed(self.equalities, "="))
        where = f"where {where}" if where else "anywhere"
        return f"no measure {where} has the {len(self.functional)} moments of the file's functional"

    def _times_constraints(self, numbers: tuple[int, ...], *factors: Polynomial) -> Polynomial:
        return reduce(times, [*factors, *(self.inequalities[j] for j in numbers)])

    def _conditions(self) -> list[Polynomial]:
        return [self._times_constraints(v.constraints, v.root, v.root) for v in self.vanishing]

    def _total(self) -> Polynomial:
        """The sum of all the parts, which must be p."""
        return added(
            *(self._times_constraints(s.constraints, s.gram.expanded()) for s in self.squares),
            *map(times, self.equalities, self.multiples),
            *(self._times_constraints(v.constraints, v.root, v.multiple) for v in self.vanishing),
        )

    def to_json(self) -> str:
        """The text of the certificate's file."""
        parts = {
            "variables": self.variables,
            "polynomial": terms_json(self.polynomial),
            "inequalities": list(map(terms_json, self.inequalities)),
            "equalities": list(map(terms_json, self.equalities)),
            "squares": [{"constraints": s.constraints, **s.gram.to_json()} for s in self.squares],
            "multiples": list(map(terms_json, self.multiples)),
            "vanishing": [
                {
                    "constraints": v.constraints,
                    "root": terms_json(v.root),
                    "multiple": terms_json(v.multiple),
                }
                for v in self.vanishing
            ],
            "functional": terms_json(self.functional, "moments"),
        }
        return json.dumps({"format": FORMAT, "version": 2, **parts}) + "\n"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the JSON that `moment-explorer verify` checks."""
        write_atomically(path, self.to_json())


Proof = Certificate | SetCertificate


def fault_on_matrix(proof: Proof, matrix: Array, cone: PointCone) -> str:
    """Why a valid proof does not speak of X, or "". X's numbers are taken exactly, or as typed."""
    if cone.n != len(next(iter(proof.polynomial))):
        return "the matrix has another number of variables"
    moments = exact_moments(matrix, cone)
    if not proof.fault_on(as_typed(moments)):
        return ""
    return proof.fault_on(moments)
