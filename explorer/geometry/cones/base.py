"""What every spectrahedral cone {X ⪰ 0 : ⟨A_i, X⟩ = 0} answers.

The defaults need only the constraints. A cone with more structure overrides them.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from copy import copy
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from explorer import limits
from explorer.algebra.coordinates import Undetermined
from explorer.algebra.monomials import Forms, Monomials
from explorer.algebra.variables import usual_names
from explorer.errors import InputError
from explorer.geometry.atoms import Atoms
from explorer.numerics.symmetric import Array, norm, triangle, unpack

_NO_BLOCKS = "Only a moment matrix of one block has a leading block of a degree."
_NOT_EXACT = "This cone's constraints are known only in floating point."


class Scaling(NamedTuple):
    """Divide X by `mass`, and substitute (x − centre)/spread for x."""

    mass: float
    centre: Array
    spread: Array
    #: As `spread.remoteness` gives it.
    remoteness: float = 1.0


class Cone(ABC):
    """The PSD matrices of `size` rows in a linear subspace of codimension `constraint_count`."""

    size: int
    constraint_count: int
    #: Where rows are monomials: the number of variables, and the highest degree.
    n: int = 0
    d: int = 0
    #: Set where the rank-one rays are exactly the values of these forms at homogeneous points.
    forms: Forms | None = None
    #: What is said of a matrix outside the subspace.
    violation = "breaks the cone's constraints"
    #: Why a question about points or measures does not apply, where `has_atoms` is False.
    without_atoms = "The rows of this cone are not monomials, so it has no points and no measures."
    #: What the rays that `is_high` tells apart are called, where that is not by their rank.
    plain_ray, high_ray = "", "high-rank ray"
    #: False where no ray has rank 1, so that none need be sought.
    has_rank_ones = True
    #: Whether `subspace` is cheap enough to start a face computation from.
    explicit_subspace = False
    #: False where the moments of the top degree are one choice of many that fit the user's data.
    top_is_given = True
    #: The variables' names, where a file or a problem gave them.
    own_names: tuple[str, ...] = ()
    #: Where a file's rows were homogeneous, the name of the variable that is set to 1.
    unit_name = ""
    #: Whether X came from a list of moments. Each is then data, with an error relative to its size.
    listed = False
    #: (n,): where it is known, the units in which X's noise is absolute, as a solver's is.
    noise_units: Array | None = None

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

    def as_list(self, listed: bool = True) -> Self:
        marked = copy(self)
        marked.listed = listed
        return marked

    def with_noise_units(self, units: Array | None) -> Self:
        marked = copy(self)
        marked.noise_units = units
        return marked

    def like(self, other: "Cone") -> Self:
        """An equal cone with the names of another, and what that knows of its matrix."""
        named = self.with_variables(other.own_names, other.unit_name)
        return named.as_list(other.listed).with_noise_units(other.noise_units)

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
    def constraints(self) -> Any:
        """Orthonormal packed constraints, dense or sparse: (m, N(N+1)/2)."""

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

    def exact_violation(self, whole: Array) -> str:
        """Where a whole symmetric matrix breaks the constraints in exact arithmetic, or ""."""
        raise InputError(_NOT_EXACT)

    def whole_equations(self, columns: Array) -> Array:
        """The constraints on R C Rᵀ for whole columns R (N, r), as whole rows.

        Each row has an entry for each C_ab with a ≤ b, up to a factor that depends only on a and b.
        """
        raise InputError(_NOT_EXACT)

    def as_matrix(self, given: Any) -> Any:
        """X, from any other form in which this cone takes it."""
        return given

    def check_steps(self) -> None:
        """Raises `InputError` where Algorithm 1 would take too long on this cone."""
        check_size(self.size)

    def disagreement(self, matrix: Array, allowed: float) -> str:
        """A fault of X over this relative size, if the cone can name its cause."""
        return ""

    def is_high(self, factor: Array) -> bool:
        """Whether the extreme ray F Fᵀ is more than the cone's simplest kind."""
        return bool(factor.shape[1] > 1)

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
        return np.ones(self.size)

    def scalings(self, matrix: Array, relative: bool = False) -> list[Scaling]:
        """A scaling that standardises X; and where it differs, one that magnifies no noise.

        `relative`: each entry's error is known to be relative to its size.
        """
        return [Scaling(float(np.abs(matrix).max()) or 1.0, np.zeros(self.n), np.ones(self.n))]

    def substitution(self, slopes: Array, offsets: Array) -> Array:
        """T of (N, N) with v(slopes · x + offsets) = T v(x)."""
        return np.eye(self.size)

    # Atoms.

    @property
    def has_atoms(self) -> bool:
        """Whether the rows are monomials v(x), so that a point x gives the ray v(x) v(x)ᵀ."""
        return self.n > 0

    @property
    def has_measures(self) -> bool:
        """Whether the entries are moments of points, so that X may or may not have a measure."""
        return self.has_atoms

    @property
    def rows(self) -> Monomials:
        """The monomials v(x), as a table that can be evaluated."""
        raise InputError(self.without_atoms)

    def vectors(self, points: Array) -> Array:
        """v(x) of homogeneous points (s, n + 1), times `scale`, as columns: (N, s)."""
        raise InputError(self.without_atoms)

    def points_of(self, vectors: Array) -> Array:
        """The inverse of `vectors`, up to length and sign: the real point that fits best."""
        raise InputError(self.without_atoms)

    def weighted_points(self, vectors: Array) -> Array:
        """`points_of`, at the lengths that make their vectors as long as these."""
        raise InputError(self.without_atoms)

    def atoms_of(self, vectors: Array) -> Atoms:
        """The finite atoms whose matrices are the v vᵀ, for columns (N, s)."""
        raise InputError(self.without_atoms)

    def undetermined(self, points: Array | None = None) -> Undetermined:
        """What v(x) does not tell of one of the points (s, n); by default, of a generic one."""
        return Undetermined()

    def rows_up_to(self, degree: int) -> Array:
        """The rows of at most this degree."""
        raise InputError(_NO_BLOCKS)

    def leading_block(self, degree: int) -> "Cone":
        """The cone of `rows_up_to(degree)`."""
        raise InputError(_NO_BLOCKS)

    @property
    def given(self) -> Array:
        """(N, N): whether each entry is the user's, and was not filled in."""
        return np.ones((self.size, self.size), bool)

    def block_of(self, matrix: Array, degree: int) -> Array:
        rows = self.rows_up_to(degree)
        return matrix[np.ix_(rows, rows)]


def check_size(size: int) -> None:
    if size > limits.MAX_SIZE:
        rows = f"{size:,}" if size < 10**15 else "over 10¹⁵"
        raise InputError(f"Too large: N = {rows} rows, and the limit is {limits.MAX_SIZE:,}.")
