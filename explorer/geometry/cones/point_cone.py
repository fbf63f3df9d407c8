"""The interface of cones with points: X[α, β] = scale_α scale_β y[α + β]."""

from abc import abstractmethod
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from explorer import limits
from explorer.algebra.coordinates import Undetermined
from explorer.algebra.monomials import Monomials
from explorer.algebra.printing import monomial_labels
from explorer.errors import InputError, real_array, whole_number
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.base import Cone, GradedCone
from explorer.geometry.cones.pattern import PatternCone
from explorer.geometry.cones.wording import HANKEL
from explorer.numerics.symmetric import Array, is_table


class PointCone(PatternCone, GradedCone):
    """A cone whose rows are monomials v(x), so that a point x gives the ray v(x) v(x)ᵀ.

    A subclass sets `n`, `d`, `size` and `constraint_count`, and gives its `monomials`.
    """

    wording = HANKEL
    has_atoms = True
    has_measures = True
    #: False in the cone of moments that end at an odd degree, whose top entries are free.
    top_is_given = True

    @property
    @abstractmethod
    def monomials(self) -> Array:
        """(N, n): the exponents of each row."""

    @property
    def rows(self) -> Monomials:
        """The monomials v(x), as a table that can be evaluated."""
        return self._rows

    @cached_property
    def _rows(self) -> Monomials:
        return Monomials.of(self.monomials)

    @property
    def products(self) -> Array:
        return self.rows.products

    def vectors(self, points: Array) -> Array:
        """v(x) of homogeneous points (s, n + 1), times `scale`, as columns: (N, s)."""
        return (self.rows.evaluate(points) * self.scale).T

    @abstractmethod
    def points_of(self, vectors: Array) -> Array:
        """The inverse of `vectors`, up to length and sign: the real point that fits best."""

    @abstractmethod
    def atoms_of(self, vectors: Array) -> Atoms:
        """The finite atoms whose matrices are the v vᵀ, for columns (N, s)."""

    def undetermined(self, points: Array | None = None) -> Undetermined:
        """What v(x) does not tell of one of the points (s, n); by default, of a generic one."""
        return Undetermined()

    @property
    def given(self) -> Array:
        """(N, N): whether each entry is a moment of the cone, and is not free."""
        return np.ones((self.size, self.size), bool)

    @property
    def top_degree(self) -> int:
        """The highest degree of a moment that is `given`."""
        return 2 * self.d if self.top_is_given else 2 * self.d - 1

    def leading_block(self, degree: int) -> "PointCone":
        """The cone of `rows_up_to(degree)`. A subclass that can build one says how."""
        raise InputError(f"{type(self).__name__} has no cone for its leading blocks.")

    def weighted_points(self, vectors: Array) -> Array:
        """`points_of`, at the lengths that make their vectors as long as these."""
        points = self.points_of(vectors)
        lengths = np.linalg.norm(vectors, axis=0) / np.linalg.norm(self.vectors(points), axis=0)
        return points * lengths[:, None] ** (1 / self.d)

    def rows_up_to(self, degree: int) -> Array:
        return np.flatnonzero(self.monomials.sum(axis=1) <= degree)

    @property
    def labels(self) -> list[str]:
        return monomial_labels(self.monomials, self.variables)

    @property
    def definition(self) -> dict[str, Array]:

        return {"monomials": self.monomials.astype(np.uint8), **self.stored_names}

    def sample(self, s: int, seed: int = 0) -> Atoms:
        """Draw atoms as the paper does: points uniform on [−1, 1]ⁿ, and weights on [0, 1].

        Args:
            s: The number of atoms.
            seed: Decides the atoms. With one seed, the sample of s + 1 atoms extends that of s.

        Returns:
            `Atoms`.

        Example:
            >>> explorer.MomentCone(n=3, d=2).sample(s=5, seed=0).points.shape
            (5, 3)
        """
        s = whole_number("s", s, 0)
        if s * self.size > limits.MAX_ENTRIES:
            raise InputError(f"Too large: s may be at most {limits.MAX_ENTRIES // self.size:,}.")
        draw = np.random.default_rng(whole_number("seed", seed, 0)).random((s, self.n + 1))
        return Atoms(2 * draw[:, 1:] - 1, 1 - draw[:, 0])

    def matrix(self, points: ArrayLike, weights: ArrayLike | None = None) -> Array:
        """Build the moment matrix Σ w_i v(x_i) v(x_i)ᵀ, where v lists the rows' monomials.

        Args:
            points: The points x_i, (s, n). In one variable a plain list will do.
            weights: The weights w_i, (s,). By default each is 1.

        Returns:
            An (N, N) matrix.

        Example:
            >>> explorer.MomentCone(n=1, d=1).matrix([0, 2], [0.5, 0.5]).tolist()
            [[1.0, 1.0], [1.0, 2.0]]
        """
        points = real_array("The list of points", points)
        if points.size == 0 or (points.ndim == 1 and self.n == 1):
            points = points.reshape(-1, self.n)
        if not is_table(points) or points.shape[1] != self.n:
            raise InputError(f"The points have shape {points.shape}; it must be (s, {self.n}).")
        if len(points) * self.size > limits.MAX_ENTRIES:
            raise InputError(f"Too large: at most {limits.MAX_ENTRIES // self.size:,} atoms.")
        count = len(points)
        weights = np.ones(count) if weights is None else real_array("The list of weights", weights)
        if weights.shape != (count,):
            raise InputError(f"There are {count} points, but weights of shape {weights.shape}.")
        with np.errstate(over="ignore", invalid="ignore"):
            vectors = self.vectors(np.c_[np.ones(count), points])
            product = (vectors * weights) @ vectors.T
        if not np.isfinite(product).all():
            raise InputError("The moments of these atoms overflow: rescale the points or weights.")
        return (product + product.T) / 2

    def weighted_gram(self, weight: Array) -> Array:
        """⟨A_α, W A_β W⟩ for the matrices A of `subspace`, which are never formed: (D, D)."""
        units, index = self.unit_pattern[weight.dtype][0], self.products
        doubled = 2 * units - np.diag(np.diag(units))
        gram = np.zeros((self.dimension, self.dimension), weight.dtype)
        images = np.zeros((self.size, self.dimension), weight.dtype)
        rows = np.arange(self.size)[:, None]
        for row in range(self.size):
            images[rows, index] = units * weight[row]  # Column β is A_β W e_row.
            gram[index[row, row:]] += (doubled[row, row:, None] * weight[row:]) @ images
        return gram

    def kernel_equations(self, kernel: Array) -> Array:
        """The matrix that takes the `coordinates` of X to the entries of X K: (N k, D)."""
        units = self.unit_pattern[np.dtype(float)][0]
        index = self.products
        equations = np.zeros((self.size, self.dimension, kernel.shape[1]))
        equations[np.arange(self.size)[:, None], index] = units[:, :, None] * kernel
        return equations.transpose(0, 2, 1).reshape(-1, self.dimension)


def with_points(cone: Cone) -> PointCone:
    """The same cone, for a question about points. Raises `InputError` if it has none."""
    if not isinstance(cone, PointCone):
        raise InputError(cone.wording.without_points)
    return cone
