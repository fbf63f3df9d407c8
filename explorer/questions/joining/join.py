"""Whole points from the cliques' points, where those agree on the variables that they share."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from explorer.numerics.symmetric import Array
from explorer.questions.extraction.result import Extraction
from explorer.questions.joining.cliques import Clique

#: Two coordinates agree within this many times their errors, added up.
AGREE = 2.0


@dataclass(frozen=True, eq=False)
class Levels:
    """Each variable's distinct values. Agreement is then exact, and transitive."""

    #: For each clique, (points, variables): the number of each coordinate's value.
    labels: list[Array]
    values: Array
    #: How far each value may be off.
    errors: Array


def levels_of(cliques: Sequence[Clique], found: Sequence[Extraction]) -> Levels:
    """Merge the values that the cliques' points give each variable, where their errors meet."""
    columns = [
        np.broadcast_arrays(clique.variables, own.points, own.errors)
        for clique, own in zip(cliques, found, strict=True)
    ]
    variable, value, error = (np.concatenate([c[j].ravel() for c in columns]) for j in range(3))
    order = np.lexsort((value, variable))
    variable, value, error = variable[order], value[order], error[order]
    new = np.r_[True, (np.diff(variable) > 0) | (np.diff(value) > AGREE * (error[1:] + error[:-1]))]
    level, starts = np.cumsum(new) - 1, np.flatnonzero(new)
    weights = (np.minimum.reduceat(error, starts)[level] / error) ** 2
    means = np.bincount(level, weights * value) / np.bincount(level, weights)
    errors = np.maximum(
        np.minimum.reduceat(error, starts),
        np.maximum.reduceat(np.abs(value - means[level]), starts),
    )
    ends = np.cumsum([own.points.size for own in found])[:-1]
    parts = np.split(level[np.argsort(order)], ends)
    return Levels(
        [part.reshape(own.points.shape) for part, own in zip(parts, found, strict=True)],
        means,
        errors,
    )


def joined(
    cliques: Sequence[Clique], labels: Sequence[Array], n: int, most: int
) -> tuple[Array, Array, bool]:
    """Every whole point that agrees with one point of each clique, up to `most` of them.

    Returns them as labels (s, n), the point of each clique in them (s, cliques), and whether some
    were dropped.
    """
    points = np.full((1, n), -1)
    chosen = np.zeros((1, len(cliques)), int)
    cut = False
    for number, (clique, own) in enumerate(zip(cliques, labels, strict=True)):
        agree = points[:, None, clique.variables[clique.shared]] == own[:, clique.shared]
        earlier, added = np.nonzero(agree.all(axis=2))
        cut |= len(added) > most
        points, chosen = points[earlier[:most]], chosen[earlier[:most]]
        points[:, clique.variables], chosen[:, number] = own[added[:most]], added[:most]
    return points, chosen, cut


def count_along_tree(cliques: Sequence[Clique], labels: Sequence[Array]) -> int:
    """How many whole points there are, without listing them. Every clique must have a parent."""
    ways, total = [[1] * len(own) for own in labels], 1
    for number, clique in reversed(list(enumerate(cliques))):
        sums: dict[tuple[int, ...], int] = defaultdict(int)
        for key, way in zip(labels[number][:, clique.shared].tolist(), ways[number], strict=True):
            sums[tuple(key)] += way
        if (parent := clique.parent) is None or parent < 0:
            total *= sums[()]
            continue
        keys = labels[parent][:, _in_parent(cliques, clique)].tolist()
        ways[parent] = [way * sums[tuple(key)] for way, key in zip(ways[parent], keys, strict=True)]
    return total


def unmatched(cliques: Sequence[Clique], labels: Sequence[Array]) -> tuple[int, int] | None:
    """A clique and its parent, if one has a point that agrees with none of the other's."""
    for number, clique in enumerate(cliques):
        if (parent := clique.parent) is not None and parent >= 0:
            sides = labels[number][:, clique.shared], labels[parent][:, _in_parent(cliques, clique)]
            if len({frozenset(map(tuple, side.tolist())) for side in sides}) > 1:
                return parent, number
    return None


def chained_weights(
    cliques: Sequence[Clique], labels: Sequence[Array], found: Sequence[Extraction], chosen: Array
) -> Array:
    """The weight of each whole point.

    The measure is the one in which a clique depends on earlier ones only through what they share.
    """
    weights = np.full(len(chosen), found[0].weights.sum())
    for clique, own, points, taken in zip(cliques, labels, found, chosen.T, strict=True):
        keys = own[:, clique.shared]
        weights *= (points.weights / ((keys[:, None] == keys).all(axis=2) @ points.weights))[taken]
    return weights


def fitted_weights(found: Sequence[Extraction], chosen: Array) -> tuple[Array, float]:
    """Those that come nearest to the cliques' own, and the share of the mass that they miss."""
    design = np.concatenate(
        [
            np.arange(len(own.weights))[:, None] == taken
            for own, taken in zip(found, chosen.T, strict=True)
        ]
    )
    wanted = np.concatenate([own.weights for own in found])
    weights = nnls(design.astype(float), wanted, maxiter=30 * design.shape[1])[0]
    return weights, float(np.abs(design @ weights - wanted).max() / found[0].weights.sum())


def _in_parent(cliques: Sequence[Clique], clique: Clique) -> Array:
    """Where a clique's shared variables stand among those of its parent."""
    return np.searchsorted(cliques[clique.parent or 0].variables, clique.variables[clique.shared])
