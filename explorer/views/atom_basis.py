"""A run in the basis of the atoms that X was built from.

Let V hold the atoms' vectors, each times the root of its weight. If they are independent, each
matrix of the face of X is V C Vᵀ for one s × s matrix C. X is the identity, and an atom is one cell
of the diagonal. The cells off the diagonal are Kang and Yang's mixed terms.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from explorer.checks.moments import columns_at
from explorer.checks.target import Target
from explorer.engine.step import Step
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.point_cone import with_points
from explorer.geometry.frames import Frame
from explorer.numerics.symmetric import Array, packed_congruence, triangle, unit

RayKind = Literal["planted atom", "foreign atom", "high-rank ray"]

#: Atoms up to which their basis is drawn.
MAX_BASIS_ATOMS = 300

#: An entry of C under this share of the largest is error, and no mixed term.
NO_MIXED_TERM = 1e-4

#: The same for a ray of the paper's method, which misses the constraints by more than `POLISHED`.
UNPOLISHED_MIXED_TERM = 0.03
POLISHED = 1e-13

#: Angles are found from a symmetric matrix of up to this many rows, in about 0.2 s.
MAX_ANGLE_ROWS = 1100

#: They come from their squares, so a sine under this cannot be told from 0.
LEAST_SINE = 1e-7

#: On a simplex an atom has all its weight or none, so this tells the two apart.
HALF_WEIGHT = 0.5


@dataclass(frozen=True, eq=False)
class AtomBasis:
    """Independent atoms that add up to X."""

    frame: Frame
    #: V of (N, s), in the frame.
    columns: Array
    #: Whether X was built from them. Otherwise they were certified as its only decomposition.
    planted: bool
    _atoms: dict[int, int | None] = field(default_factory=dict)
    _sines: dict[int, Array | None] = field(default_factory=dict)

    @property
    def size(self) -> int:
        """The number of atoms."""
        return int(self.columns.shape[1])

    @cached_property
    def _inverse(self) -> Array:
        """Columns are scaled first, so that a light atom costs no digits."""
        lengths = np.linalg.norm(self.columns, axis=0)
        return np.linalg.pinv(self.columns / lengths) / lengths[:, None]

    def coordinates(self, factor: Array) -> Array:
        """The U with F = V U, for a factor F (N, r) of a matrix of the face."""
        return self._inverse @ (self.frame.forward @ factor)

    def matrix_of(self, factor: Array) -> Array:
        """The C with F Fᵀ = V C Vᵀ."""
        inner = self.coordinates(factor)
        return inner @ inner.T

    def atom_of(self, step: Step) -> int | None:
        """Which of the atoms the step's ray is, if it is one of them."""
        if step.k not in self._atoms:
            self._atoms[step.k] = self._single_cell(step) if step.ray_rank == 1 else None
        return self._atoms[step.k]

    def _single_cell(self, step: Step) -> int | None:
        sizes = np.abs(self.coordinates(step.ray_factor)[:, 0])
        mixed = np.delete(sizes, sizes.argmax()).max(initial=0) / sizes.max()
        allowed = NO_MIXED_TERM if step.check.defect <= POLISHED else UNPOLISHED_MIXED_TERM
        return int(sizes.argmax()) if mixed <= allowed else None

    def kind_of(self, step: Step) -> RayKind:
        """Whether a step's ray is one of these atoms, another atom, or of a higher rank."""
        if step.ray_rank > 1:
            return "high-rank ray"
        return "foreign atom" if self.atom_of(step) is None else "planted atom"

    def lost_at(self, steps: Sequence[Step]) -> int | None:
        """The number of the first step whose ray has a mixed term. Recovery is lost there."""
        return next((step.k for step in steps if self.atom_of(step) is None), None)

    def sines(self, step: Step) -> Array | None:
        """How far each combination of mixed terms is from the Hankel pattern, descending.

        These are the sines of the principal angles between the symmetric matrices on the range of
        X_k and the pattern, less the r zeros of its atoms. X_k must be a sum of the atoms. The
        result is None where the cone is too large.
        """
        if step.k not in self._sines:
            present = np.diag(self.matrix_of(step.before.factor)) > HALF_WEIGHT
            self._sines[step.k] = _mixed_sines(self.frame, self.columns[:, present])
        return self._sines[step.k]


def atom_basis(target: Target, first: Step, planted: Atoms | None) -> AtomBasis | None:
    """The basis of the planted atoms, or else of certified ones.

    None if neither spans the range.
    """
    cone, rank = target.cone, first.face_rank
    if not cone.has_atoms or rank > MAX_BASIS_ATOMS:
        return None
    if planted is not None and len(planted.weights) == rank and (planted.weights > 0).all():
        columns = columns_at(with_points(cone), planted)
    elif planted is None and target.margin and first.simplex and first.face_dim == rank:
        corners = first.before.factor
        # The heaviest comes first, as corners are numbered.
        columns = corners[:, np.argsort(-(corners**2).sum(axis=0), kind="stable")]
    else:
        return None
    basis = AtomBasis(target.frame, target.frame.forward @ columns, planted is not None)
    error = np.abs(basis.matrix_of(first.before.factor) - np.eye(basis.size)).max()
    return basis if basis.size == rank and error <= NO_MIXED_TERM else None


def _mixed_sines(frame: Frame, columns: Array) -> Array | None:
    """How far the atoms' mixed terms are from the pattern, as sines, largest first."""
    cone, rank = frame.point_cone, columns.shape[1]
    basis = np.linalg.qr(unit(columns, 0))[0]
    if min(triangle(rank), cone.dimension) > MAX_ANGLE_ROWS or cone.size > MAX_BASIS_ATOMS:
        return None
    if triangle(rank) < cone.dimension:
        misses = cone.constraints @ packed_congruence(basis)
        squares = np.linalg.eigvalsh(misses.T @ misses)
    else:
        # Seen from the pattern, these are the squared cosines. The further angles are right ones.
        cosines = np.linalg.eigvalsh(cone.weighted_gram(basis @ basis.T))
        squares = np.r_[1 - cosines[::-1], np.ones(triangle(rank) - cone.dimension)]
    sines = np.sqrt(np.clip(squares[rank:], 0, 1))[::-1]
    return np.where(sines < LEAST_SINE, 0, sines)


@dataclass(eq=False)
class RunBasis:
    """The basis of one run, which is found once, when the run has its first step."""

    target: Target
    planted: Atoms | None
    _found: list[AtomBasis | None] = field(default_factory=list)

    def of(self, steps: Sequence[Step]) -> AtomBasis | None:
        """The basis, once the run has a first step; None if it has no such basis."""
        if steps and not self._found:
            self._found.append(atom_basis(self.target, steps[0], self.planted))
        return self._found[0] if self._found else None
