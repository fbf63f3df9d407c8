"""What every spectrahedral cone {X ⪰ 0 : ⟨A_i, X⟩ = 0} answers.

A cone holds geometry alone. What is known of one matrix is in `geometry/input.py`, and cones whose
rays are points have the further interface of `point_cone.py`.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from copy import copy
from functools import cached_property
from typing import NamedTuple, Self, TypeAlias

import numpy as np
from scipy import sparse

from explorer import limits
from explorer.algebra.exact_matrices import Rational
from explorer.algebra.monomials import Forms
from explorer.algebra.pencils import Pencil
from explorer.algebra.variables import usual_names
from explorer.errors import InputError, MatrixLike
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.wording import Wording
from explorer.numerics.symmetric import Array, norm, triangle, unpack

#: Counts from here on are not written out in a message.
UNPRINTED_COUNT = 10**15

#: How nearly exact entries must satisfy constraints that are themselves given in floating point.
CONSTRAINT_ROUNDING = 1e-11

#: A matrix with a row for each constraint, dense or sparse.
Constraints: TypeAlias = Array | sparse.csr_array


class Scaling(NamedTuple):
    """Divide X by `mass`, and substitute (x − centre)/spread for x."""

    mass: float
    centre: Array
    spread: Array
    #: As `spread.remoteness` gives it.
    remoteness: float = 1.0


class Pattern(NamedTuple):
    """Which moment each entry of X holds."""

    #: (N, N): the number of the moment.
    products: Array
    #: (N, N): False for an entry that must be 0.
    held: Array


class Cone(ABC):
    """The PSD matrices of `size` rows in a linear subspace of codimension `constraint_count`."""

    size: int
    constraint_count: int
    #: Where rows are monomials: the number of variables, and the highest degree.
    n: int = 0
    d: int = 0
    #: Set where the rank-one rays are exactly the values of these forms at homogeneous points.
    forms: Forms | None = None

    #: Set where the cone is the one over a spectrahedron.
    pencil: Pencil | None = None
    wording = Wording()
    #: Whether this is a `PointCone`, in which a point x gives the ray v(x) v(x)ᵀ.
    has_atoms = False
    #: Whether the entries are moments of points, so that X may or may not have a measure.
    has_measures = False
    #: False where the simplest rays can have any rank, so that `is_high` needs more than the rank.
    rays_by_rank = True
    #: False where no ray has rank 1, so that none need be sought.
    has_rank_ones = True
    #: Whether `subspace` is cheap enough to start a face computation from.
    explicit_subspace = False
    #: The variables' names, where a file or a problem gave them.
    own_names: tuple[str, ...] = ()
    #: Where a file's rows were homogeneous, the name of the variable that is set to 1.
    unit_name = ""

    @property
    def dimension(self) -> int:
        """Dimension of the linear subspace."""
        return triangle(self.size) - self.constraint_count

    @property
    def variables(self) -> tuple[str, ...]:
        """The name of each of the n variables."""
        return self.own_names or usual_names(self.n)

    def with_variables(self, names: Sequence[str], unit_name: str = "") -> Self:
        """An equal cone whose variables have these names. With none, they have the usual ones."""
        if names and not len(names) == len(set(names)) == self.n:
            raise InputError(f"The {self.n} variables need {self.n} different names.")
        named = copy(self)
        named.own_names, named.unit_name = tuple(names), unit_name
        return named

    def named_like(self, other: "Cone") -> Self:
        """An equal cone whose variables have the names of another's."""
        return self.with_variables(other.own_names, other.unit_name)

    @property
    def labels(self) -> list[str]:
        """A name for each row."""
        return [str(row + 1) for row in range(self.size)]

    @property
    @abstractmethod
    def definition(self) -> dict[str, Array]:
        """The arrays by which a file names this cone."""

    @property
    def stored_names(self) -> dict[str, Array]:
        """The part of a `definition` that keeps the variables' own names."""
        return {"variables": np.array(self.own_names)} if self.own_names else {}

    # The linear subspace.

    @property
    @abstractmethod
    def constraints(self) -> Constraints:
        """Orthonormal packed constraints, dense or sparse: (m, N(N+1)/2)."""

    @property
    def pattern(self) -> Pattern | None:
        """The moment in each entry, if the subspace is of that kind."""
        return None

    @abstractmethod
    def project(self, matrix: Array) -> Array:
        """The nearest matrix that satisfies the linear constraints, for a symmetric one."""

    def coordinates(self, matrix: Array) -> Array:
        """The nearest such matrix to a square one, as a vector of the same norm."""
        return self.project(np.add(matrix, matrix.T, dtype=float) / 2).ravel()

    def from_coordinates(self, coordinates: Array) -> Array:
        """The matrix of these `coordinates`, in their precision."""
        return coordinates.reshape(self.size, self.size)

    def subspace(self) -> Array:
        """An orthonormal basis of the matrices that satisfy the constraints: (dimension, N, N)."""
        return unpack(np.linalg.svd(self.constraints)[2][self.constraint_count :])

    def defect(self, matrix: Array) -> float:
        """Distance from the linear constraints."""
        return norm(matrix - self.project(matrix))

    def rank_one_defects(self, units: Array) -> Array:
        """How far each v vᵀ is from the constraints, for unit columns (N, s)."""
        return np.array([self.defect(np.outer(unit, unit)) for unit in units.T])

    @abstractmethod
    def exact_violation(self, whole: Array) -> str:
        """Where a whole symmetric matrix breaks the constraints in exact arithmetic, or ""."""

    def satisfied_by(self, matrix: Rational) -> bool:
        """Whether exact symmetric entries meet the constraints, as nearly as those are known."""
        rounded = matrix.rounded()
        return self.defect(rounded) <= CONSTRAINT_ROUNDING * norm(rounded)

    @abstractmethod
    def whole_equations(self, columns: Array) -> Array:
        """The constraints on R C Rᵀ for whole columns R (N, r), as whole rows.

        Each row has an entry for each C_ab with a ≤ b, up to a factor that depends only on a and b.
        """

    def as_matrix(self, given: MatrixLike) -> MatrixLike:
        """X, from any other form in which this cone takes it."""
        return given

    def check_steps(self) -> None:
        """Raises `InputError` where Algorithm 1 would take too long on this cone."""
        check_size(self.size)

    def disagreement(self, matrix: Array, allowed: float) -> str:
        """A sentence on a fault of X over this relative size, if the cone can name it; or ""."""
        return ""

    def is_high(self, factor: Array) -> bool:
        """Whether the extreme ray F Fᵀ is more than the cone's simplest kind."""
        return bool(factor.shape[1] > 1)

    def theorem_against(self, rank: int) -> str:
        """A theorem about this kind of cone by which no extreme ray has this rank, or ""."""
        return ""

    def atoms_of_rays(self, factors: Sequence[Array]) -> Atoms:
        """The points whose matrices these F Fᵀ are, in a cone where those have several columns."""
        return Atoms(np.empty((0, self.n)), np.empty(0))

    # Conditioning; see `frames`.

    @property
    def conditioned(self) -> "Cone":
        """The copy of this cone, with rows multiplied by its `scale`, in which the engine works."""
        return self

    def conditioned_for(self, matrix: Array) -> "Cone":
        """`conditioned`, for an exact X whose rows may differ greatly in size."""
        return self.conditioned

    @cached_property
    def scale(self) -> Array:
        """(N,): the factor on each row."""
        return np.ones(self.size)

    def scalings(
        self, matrix: Array, relative: bool = False, noise_units: Array | None = None
    ) -> list[Scaling]:
        """A scaling that standardises X; and where it differs, one that magnifies no noise.

        `relative` says that each entry's error is relative to its size. `noise_units` (n,) are
        units of the variables in which the error is absolute.
        """
        return [Scaling(float(np.abs(matrix).max()) or 1.0, np.zeros(self.n), np.ones(self.n))]

    def substitution(self, slopes: Array, offsets: Array) -> Array:
        """T of (N, N) with v(slopes · x + offsets) = T v(x)."""
        return np.eye(self.size)


class GradedCone(Cone):
    """A cone whose rows have degrees, so that those of low degree form a smaller cone."""

    @abstractmethod
    def rows_up_to(self, degree: int) -> Array:
        """The numbers of the rows of at most this degree."""

    @abstractmethod
    def leading_block(self, degree: int) -> "GradedCone":
        """The cone of `rows_up_to(degree)`."""

    def block_of(self, matrix: Array, degree: int) -> Array:
        """The part of X that lies in `leading_block(degree)`."""
        rows = self.rows_up_to(degree)
        return matrix[np.ix_(rows, rows)]


def with_degrees(cone: Cone) -> GradedCone:
    """The same cone, for a question that needs leading blocks. Raises `InputError` without any."""
    if not isinstance(cone, GradedCone):
        raise InputError("Only a moment matrix of one block has a leading block of a degree.")
    return cone


def check_size(size: int) -> None:
    """Raises `InputError` if a matrix of this many rows is too large."""
    if size > limits.MAX_SIZE:
        rows = f"{size:,}" if size < UNPRINTED_COUNT else "over 10¹⁵"
        raise InputError(f"Too large: N = {rows} rows, and the limit is {limits.MAX_SIZE:,}.")
