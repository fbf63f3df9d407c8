"""Block-diagonal moment matrices, as sparse relaxations give."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import block_diag

from explorer import limits
from explorer.algebra.polynomials import Exponents
from explorer.algebra.printing import monomial_labels
from explorer.errors import InputError, MatrixLike, real_array
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.base import Cone, check_size
from explorer.geometry.cones.monomial_cone import exponent_rows
from explorer.geometry.cones.pattern import PatternCone
from explorer.geometry.cones.wording import OF_BLOCKS
from explorer.numerics.symmetric import TINY, Array, frozen, is_table, norm, triangle

#: A monomial, as its variables and their powers. Its size does not grow with n.
Sparse = tuple[tuple[int, int], ...]

#: Against a verified ray's norm: a part of it that is smaller counts as 0.
RAY_ROUNDING = 1e-6


class BlockCone(PatternCone):
    """PSD block-diagonal matrices, whose blocks are moment matrices of one list of moments.

    A matrix of this cone may be given whole, or as a list of its blocks.

    Args:
        blocks: For each block, the exponents of its rows, (rows, n), over all n variables.

    Example:
        >>> cone = explorer.BlockCone([[[0, 0], [1, 0]], [[0, 0], [0, 1]]])
        >>> [block.tolist() for block in cone.blocks_of(cone.matrix([[2, 3]]))]
        [[[1.0, 2.0], [2.0, 4.0]], [[1.0, 3.0], [3.0, 9.0]]]
    """

    wording = OF_BLOCKS
    # A point's ray has one rank in each block, so this is no `PointCone`.
    has_measures = True
    rays_by_rank = False

    def __init__(self, blocks: Iterable[ArrayLike]) -> None:
        listed = list(blocks) if isinstance(blocks, Iterable) else []
        self.blocks = tuple(frozen(exponent_rows(rows)) for rows in listed)
        if len(widths := {rows.shape[1] for rows in self.blocks}) != 1:
            raise InputError(
                "A BlockCone needs blocks whose exponents all run over the same variables."
            )
        ends = np.cumsum([0, *map(len, self.blocks)]).tolist()
        self.n, self.size = widths.pop(), ends[-1]
        check_size(self.size)
        #: Where each block's rows are in X.
        self.slices = tuple(slice(*pair) for pair in pairwise(ends))
        self.d = int(self.monomials.sum(axis=1).max())
        if not 0 < self.d <= limits.MAX_DEGREE:
            raise InputError(f"The highest degree of a row must be from 1 to {limits.MAX_DEGREE}.")
        self._number: dict[Sparse, int] = {}
        #: For each block, which moment each entry holds.
        self.tables = tuple(self._table(b, rows) for b, rows in enumerate(self.blocks, 1))
        self.constraint_count = triangle(self.size) - len(self._number)
        # A point has a part in every block, unless a block's rows can all vanish.
        with_constant = [rows for rows in self.blocks if not rows.sum(axis=1).min()]
        self.has_rank_ones = len(with_constant) <= 1

    def _table(self, number: int, rows: Array) -> Array:
        """Which moment each entry of block `number` holds. New moments get the next numbers."""
        used = np.flatnonzero(rows.any(axis=0))
        if len(np.unique(rows[:, used], axis=0)) < len(rows):
            raise InputError(f"Block {number} names a monomial twice.")
        pairs = (rows[:, None, used] + rows[:, used]).reshape(len(rows) ** 2, len(used))
        distinct, places = np.unique(pairs.astype(np.uint8), axis=0, return_inverse=True)
        keys = (sparse_monomial(used, powers) for powers in distinct)
        numbers = np.array([self._number.setdefault(key, len(self._number)) for key in keys])
        return numbers[places].reshape(len(rows), len(rows))

    def __repr__(self) -> str:
        return f"BlockCone({len(self.blocks)} blocks, n={self.n}, size={self.size})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, BlockCone):
            return False
        return self.slices == other.slices and np.array_equal(self.monomials, other.monomials)

    def __hash__(self) -> int:
        return hash(self.monomials.tobytes())

    @cached_property
    def monomials(self) -> Array:
        """(N, n): the rows of all the blocks."""
        return frozen(np.concatenate(self.blocks))

    @property
    def labels(self) -> list[str]:
        return monomial_labels(self.monomials, self.variables)

    @property
    def definition(self) -> dict[str, Array]:
        sizes = np.array([len(rows) for rows in self.blocks])
        return {
            "block_monomials": self.monomials.astype(np.uint8),
            "block_sizes": sizes,
            **self.stored_names,
        }

    @cached_property
    def products(self) -> Array:
        return block_diag(*self.tables)

    @cached_property
    def zeros(self) -> Array:
        return ~block_diag(*(np.ones(table.shape, bool) for table in self.tables))

    @property
    def supports(self) -> list[Array]:
        """The variables of each block."""
        return [np.flatnonzero(rows.any(axis=0)) for rows in self.blocks]

    def check_steps(self) -> None:
        if self.size > limits.MAX_BLOCK_STEP_ROWS:
            raise InputError(
                f"Too large: blocks are decomposed up to {limits.MAX_BLOCK_STEP_ROWS} rows in all, "
                f"and these have {self.size:,}. `extract` finds their points."
            )

    def as_matrix(self, given: MatrixLike) -> MatrixLike:
        if not isinstance(given, list | tuple) or not given or real_array("X", given[0]).ndim <= 1:
            return given
        parts = [real_array(f"Block {b}", part) for b, part in enumerate(given, 1)]
        if len(parts) != len(self.blocks):
            raise InputError(f"X has {len(parts)} blocks, and the cone has {len(self.blocks)}.")
        for b, (part, table) in enumerate(zip(parts, self.tables, strict=True), 1):
            if part.shape != table.shape:
                raise InputError(
                    f"Block {b} has the shape {part.shape}, but {len(table)} monomials."
                )
        return block_diag(*map(_unrounded, given, parts))

    def blocks_of(self, matrix: Array) -> list[Array]:
        """The diagonal blocks of a whole (N, N) matrix."""
        return [matrix[rows, rows] for rows in self.slices]

    def matrix(self, points: ArrayLike, weights: ArrayLike | None = None) -> Array:
        """The blocks Σ w_i v(x_i) v(x_i)ᵀ, for points of (s, n). The weights default to 1."""
        points = real_array("The list of points", points)
        weights = np.ones(len(points)) if weights is None else real_array("The weights", weights)
        if not is_table(points) or points.shape[1] != self.n or weights.shape != points.shape[:1]:
            raise InputError(f"The points must have the shape (s, {self.n}), and the weights (s,).")
        pairs = zip(self.blocks, self.supports, strict=True)
        vectors = ((points[:, None, used] ** rows[:, used]).prod(axis=2) for rows, used in pairs)
        return block_diag(*((v.T * weights) @ v for v in vectors))

    def moments_of(self, matrix: Array) -> dict[Sparse, float]:
        """Each moment, as the mean of the entries that hold it."""
        numbers = self._flat(self.tables)
        values = self._flat(self.blocks_of(matrix))
        means = np.bincount(numbers, values) / np.bincount(numbers)
        return dict(zip(self._number, means.tolist(), strict=True))

    def exponents_of(self, monomial: Sparse) -> Exponents:
        """A sparse monomial as its n exponents."""
        powers = dict(monomial)
        return tuple(powers.get(j, 0) for j in range(self.n))

    def disagreement(self, matrix: Array, allowed: float) -> str:
        """Names two blocks that differ on a moment, against its size or else the mass."""
        parts = self.blocks_of(matrix)
        moments = self.moments_of(matrix)
        roots = [np.sqrt(np.abs(np.diag(part))) for part in parts]
        sizes = np.maximum(self._flat([np.outer(r, r) for r in roots]), abs(moments.get((), 0)))
        numbers = self._flat(self.tables)
        values = self._flat(parts)
        faults = np.abs(values - np.array(list(moments.values()))[numbers]) / (sizes + TINY)
        if faults.max() <= allowed:
            return ""
        copies = np.flatnonzero(numbers == numbers[faults.argmax()])
        ends = np.sort(copies[[values[copies].argmin(), values[copies].argmax()]])
        first, second = np.searchsorted(np.cumsum([t.size for t in self.tables]), ends, "right") + 1
        exponents = self.exponents_of(list(moments)[numbers[ends[0]]])
        who = f"Blocks {first} and {second}" if first != second else f"Two entries of block {first}"
        return (
            f"{who} disagree on the moment of "
            f"{monomial_labels(np.array([exponents]), self.variables)[0]}: {values[ends[0]]:.7g} "
            f"against {values[ends[1]]:.7g}."
        )

    def is_high(self, factor: Array) -> bool:
        """Whether some block has a rank over 1."""
        seconds = (np.linalg.svd(factor[rows], compute_uv=False)[1:] for rows in self.slices)
        return bool(max(s.max(initial=0) for s in seconds) > RAY_ROUNDING * norm(factor))

    def atoms_of_rays(self, factors: Sequence[Array]) -> Atoms:
        """The points of those rays whose blocks hold every first moment, and are a point's."""
        first_moments = [((j, 1),) for j in range(self.n)]
        points, weights = [], []
        for factor in factors:
            ray = factor @ factor.T
            moments = self.moments_of(ray)
            mass = moments.get((), 0.0)
            if mass <= RAY_ROUNDING**2 * norm(ray) or not moments.keys() >= set(first_moments):
                continue
            point = np.array([moments[key] for key in first_moments]) / mass
            if norm(self.matrix([point], [mass]) - ray) < RAY_ROUNDING * norm(ray):
                points.append(point)
                weights.append(mass)
        return Atoms(np.reshape(points, (-1, self.n)), np.array(weights))

    @staticmethod
    def _flat(parts: Sequence[Array]) -> Array:
        return np.concatenate([part.ravel() for part in parts])


def as_blocks(cone: Cone) -> BlockCone | None:
    """The same cone, if its matrices are made of blocks."""
    return cone if isinstance(cone, BlockCone) else None


def sparse_monomial(variables: Array, powers: Array) -> Sparse:
    """The monomial with these powers of these variables."""
    return tuple((j, k) for j, k in zip(variables.tolist(), powers.tolist(), strict=True) if k)


def _unrounded(given: MatrixLike, rounded: Array) -> Array:
    """A block with its integers or fractions as they were given, for exact arithmetic."""
    if hasattr(given, "toarray") or np.asarray(given).dtype.kind not in "iuO":
        return rounded
    return np.asarray(given, dtype=object)
