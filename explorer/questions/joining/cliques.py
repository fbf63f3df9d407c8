"""From blocks to cliques: groups of variables that each have one moment matrix."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from explorer.algebra.monomials import graded_order
from explorer.geometry.cones.blocks import BlockCone, Sparse, sparse_monomial
from explorer.numerics.symmetric import Array


@dataclass(frozen=True, eq=False)
class Clique:
    """A largest set of variables that one block has."""

    variables: Array
    #: The blocks that have no other variables.
    blocks: list[int]
    #: Those that earlier cliques have too, as places in `variables`.
    shared: list[int]
    #: An earlier clique that has all of those, if there is one; −1 where there are none.
    parent: int | None


def cliques_of(cone: BlockCone) -> list[Clique]:
    """The largest sets of variables of any block, each sharing as many as can be with earlier ones.

    In this order each has a parent if, and only if, they have the running intersection property.
    """
    supports = [frozenset(used.tolist()) for used in cone.supports]
    sets: list[frozenset[int]] = []
    holders: dict[int, list[int]] = defaultdict(list)

    def holding(wanted: frozenset[int]) -> list[int]:
        """The numbers of the sets so far that have all these variables."""
        if not wanted:
            return list(range(len(sets)))
        return [c for c in holders[min(wanted)] if wanted <= sets[c]]

    for support in sorted(dict.fromkeys(supports), key=len, reverse=True):
        if not holding(support):
            for j in support:
                holders[j].append(len(sets))
            sets.append(support)
    members = defaultdict(list)
    for block, support in enumerate(supports):
        for c in holding(support):
            members[c].append(block)
    # Maximum cardinality search: `counts` is how many of a set's variables have been seen.
    cliques: list[Clique] = []
    seen: set[int] = set()
    places: dict[int, int] = {}
    counts = np.zeros(len(sets))
    for _ in sets:
        c = int(counts.argmax())
        variables, shared = sorted(sets[c]), sets[c] & seen
        parent = next((places[p] for p in holding(shared) if p in places), None) if shared else -1
        places[c], counts[c] = len(cliques), -np.inf
        cliques.append(
            Clique(
                np.array(variables),
                members[c],
                [variables.index(j) for j in sorted(shared)],
                parent,
            )
        )
        for j in sets[c] - seen:
            counts[holders[j]] += 1
        seen |= sets[c]
    return cliques


class Symmetry:
    """The changes of sign that leave every given moment alone."""

    def __init__(self, given: Iterable[Sparse]) -> None:
        #: A basis, by leading bit, of the given monomials' odd variables modulo 2.
        self._basis: dict[int, int] = {}
        for monomial in given:
            if odd := self._left(monomial):
                self._basis[odd.bit_length()] = odd

    def flips(self, monomial: Sparse) -> bool:
        """Whether one of them changes its sign, so that a symmetric measure has 0 for it."""
        return bool(self._left(monomial))

    def _left(self, monomial: Sparse) -> int:
        """The monomial's odd variables as bits, less what the basis can cancel."""
        odd = sum(1 << j for j, power in monomial if power % 2)
        while odd.bit_length() in self._basis:
            odd ^= self._basis[odd.bit_length()]
        return odd


@dataclass(frozen=True, eq=False)
class Assembled:
    """A clique's matrix, over its own variables."""

    matrix: Array
    rows: Array
    #: Whether a symmetry gave some entries.
    filled: bool
    #: A moment that is neither given nor flipped, for want of which higher rows were left out.
    missing: Sparse | None


def assembled(
    clique: Clique, cone: BlockCone, moments: dict[Sparse, float], symmetry: Symmetry
) -> Assembled:
    """The largest matrix of a clique whose moments are all given, or are 0 by a symmetry."""
    rows = np.unique(
        np.concatenate([cone.blocks[b][:, clique.variables] for b in clique.blocks]), axis=0
    )
    rows = rows[graded_order(rows)]
    distinct, places = np.unique(
        (rows[:, None] + rows).reshape(len(rows) ** 2, -1), axis=0, return_inverse=True
    )
    keys = [sparse_monomial(clique.variables, exponents) for exponents in distinct]
    places = places.reshape(len(rows), -1)
    values = np.array([moments.get(key, 0.0 if symmetry.flips(key) else np.nan) for key in keys])
    degrees = rows.sum(axis=1)
    unknown = np.isnan(values[places])
    needs = np.where(unknown, np.maximum.outer(degrees, degrees), np.inf)
    kept = places[np.ix_(degrees < needs.min(), degrees < needs.min())]
    missing = keys[places.ravel()[needs.argmin()]] if unknown.any() else None
    filled = any(keys[number] not in moments for number in np.unique(kept))
    return Assembled(values[kept], rows[: len(kept)], filled, missing)
