"""A point's coordinates from some of its monomials, and which of them those leave open.

With v_α = c x^α, the sizes solve log|v_α| = log|c| + α · log|x|, and the signs solve the same
system modulo 2.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from explorer.algebra.monomials import Monomials
from explorer.numerics.symmetric import TINY, Array, unit

#: A monomial under this share of the largest counts as zero.
VANISHING = 1e-12


@dataclass(frozen=True)
class Undetermined:
    """Coordinates, by index, that can move freely; and others that are known only up to sign."""

    free: frozenset[int] = frozenset()
    signs: frozenset[int] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.free or self.signs)

    def __or__(self, other: "Undetermined") -> "Undetermined":
        free = self.free | other.free
        return Undetermined(free, (self.signs | other.signs) - free)

    def sentence(self, names: Sequence[str]) -> str:
        """What is left open, in a sentence with these names of the variables; or ""."""

        def listed(indices: frozenset[int]) -> str:
            return ", ".join(names[j] for j in sorted(indices))

        parts = [listed(self.free)] if self.free else []
        if self.signs:
            noun = "signs" if len(self.signs) > 1 else "sign"
            parts.append(f"the {noun} of {listed(self.signs)}")
        return f"These rows cannot determine {', or '.join(parts)}." if parts else ""


def undetermined(exponents: Array, nonzero: Array) -> Undetermined:
    """The coordinates and signs that rows with these exponents (N, n) leave open.

    It is for a point whose coordinates are 0 except where `nonzero` (n,).
    """
    vanishing = (exponents[:, ~nonzero] > 0).sum(axis=1)
    alive = exponents[vanishing == 0]
    seen = alive.any(axis=0)
    # A row shows that a coordinate is 0 only if its other factors are seen not to be.
    unseen = (exponents > 0) & ~seen
    shown = unseen[unseen.sum(axis=1) == 1].any(axis=0)
    steps = alive - alive[:1]
    reachable = np.diag(np.linalg.pinv(steps.T @ steps, 1e-10) @ (steps.T @ steps)) > 1 - 1e-6
    free = ~reachable & ~shown
    pivots = _echelon(steps, np.zeros(len(steps), int))
    fixed = [j for j, (row, _) in pivots.items() if row.sum() == 1]
    signs = set(np.flatnonzero(seen & ~free).tolist()) - set(fixed)
    return Undetermined(frozenset(np.flatnonzero(free).tolist()), frozenset(signs))


def point_of(rows: Monomials, vector: Array) -> Array:
    """The homogeneous unit x whose v(x) is most nearly parallel to a vector (N,)."""
    vector = vector / np.abs(vector).max()
    guesses = np.array([_by_ratios(rows, vector), _by_logarithms(rows.exponents[:, 1:], vector)])
    guesses = unit(np.c_[np.ones(2), guesses], 1)
    return guesses[misalignment(rows.evaluate(guesses).T, vector[:, None]).argmin()]


def misalignment(first: Array, second: Array) -> Array:
    """The distance between the directions of corresponding columns, whatever their signs."""

    def safe_unit(columns: Array) -> Array:
        columns = columns / np.maximum(np.abs(columns).max(axis=0), TINY)
        return columns / np.maximum(np.linalg.norm(columns, axis=0), 1)

    first, second = safe_unit(first), safe_unit(second)
    return np.minimum(*(np.linalg.norm(first + sign * second, axis=0) for sign in (1, -1)))


def _by_ratios(rows: Monomials, vector: Array) -> Array:
    """x_j = v_{α+e_j} / v_α, by least squares over such pairs of rows."""
    below = np.where(rows.shifted >= 0, vector[:, None], 0)
    return (below * vector[rows.shifted]).sum(axis=0) / ((below**2).sum(axis=0) + VANISHING**4)


def _by_logarithms(exponents: Array, vector: Array) -> Array:
    """The point whose monomials fit a vector up to a factor, from their logarithms."""
    sizes = np.abs(vector)
    present = sizes > VANISHING
    seen = exponents[present].any(axis=0)
    # Rows that vanish though their variables do not can only mean a point far away. They pull
    # toward it gently, in the directions that the other rows leave open.
    used = ~exponents[:, ~seen].any(axis=1)
    weights = np.where(present, np.maximum(sizes, 1e-6), 1e-9)[used]
    steps = (exponents - exponents[sizes.argmax()])[:, seen]
    logarithms = np.log(np.where(present, sizes, VANISHING**2))[used]
    solution = np.linalg.lstsq(steps[used] * weights[:, None], logarithms * weights, 1e-13)[0]
    order = np.argsort(-sizes)[: present.sum()]
    negative = (vector[order] * vector[order[0]] < 0).astype(int)
    flips = np.zeros(len(solution))
    for j, (_, odd) in _echelon(steps[order], negative).items():
        flips[j] = odd
    point = np.zeros(exponents.shape[1])
    point[seen] = np.exp(np.clip(solution, -60, 60)) * (1 - 2 * flips)
    return point


def _echelon(rows: Array, targets: Array) -> dict[int, tuple[Array, int]]:
    """Reduced equations modulo 2, by pivot. One that contradicts earlier ones is dropped."""
    table, pivots = np.c_[rows, targets] % 2, {}
    for j in range(rows.shape[1]):
        candidates = [i for i in np.flatnonzero(table[:, j]).tolist() if i not in pivots]
        if candidates:
            others = table[:, j] == 1
            others[candidates[0]] = False
            table[others] ^= table[candidates[0]]
            pivots[candidates[0]] = j
    return {j: (table[i, :-1], int(table[i, -1])) for i, j in pivots.items()}
