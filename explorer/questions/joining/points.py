"""`extract` on a `BlockCone`: each clique's points, joined and checked against every block."""

from collections.abc import Sequence
from math import log10
from typing import Any

import numpy as np

from explorer import limits
from explorer.algebra.printing import monomial_labels
from explorer.checks.blocks import holds_point, refuse_faulty_blocks
from explorer.checks.membership import checked_matrix
from explorer.engine.settings import positive
from explorer.engine.summary import count
from explorer.errors import InputError
from explorer.geometry.cones.blocks import BlockCone
from explorer.geometry.cones.partial import cone_over
from explorer.numerics.symmetric import Array, frozen
from explorer.questions.extraction.points import extract_points
from explorer.questions.extraction.result import Extraction, opening_sentences
from explorer.questions.joining import join
from explorer.questions.joining.cliques import Assembled, Clique, Symmetry, assembled, cliques_of

#: The share of the mass by which weights may miss those of the cliques.
WEIGHTS_AGREE = 1e-2

_NO_GUARANTEE = (
    "The cliques lack the running intersection property, so nothing guarantees that one measure "
    "has all the blocks."
)


class _Stuck(Exception):
    """Why there are no points."""


def joined_points(X: Any, cone: BlockCone, tolerance: float | None) -> Extraction:
    matrix = checked_matrix(X, cone)
    tolerance = None if tolerance is None else positive("tolerance", tolerance, below=1)
    refuse_faulty_blocks(matrix, cone, tolerance)
    cliques, moments = cliques_of(cone), cone.moments_of(matrix)
    symmetry = Symmetry(moments)
    parts = [assembled(clique, cone, moments, symmetry) for clique in cliques]
    try:
        found = [_of_clique(*pair, cone, tolerance) for pair in zip(cliques, parts, strict=True)]
        return _joined(matrix, cone, cliques, found, any(part.filled for part in parts))
    except _Stuck as why:
        cyclic = f" {_NO_GUARANTEE}" * any(clique.parent is None for clique in cliques)
        return Extraction.empty(cone, f"No points: {why}{cyclic}")


def _name(clique: Clique, cone: BlockCone) -> str:
    return f"({', '.join(cone.variables[j] for j in clique.variables)})"


def _of_clique(
    clique: Clique, part: Assembled, cone: BlockCone, tolerance: float | None
) -> Extraction:
    name, lack = _name(clique, cone), ""
    if part.missing is not None:
        label = monomial_labels(np.array([cone.exponents_of(part.missing)]), cone.variables)[0]
        lack = f" No block holds the moment of {label}, and no sign symmetry makes it 0."
    if len(part.rows) < 2 or not part.rows.any(axis=0).all():
        raise _Stuck(f"the blocks of {name} cannot be completed to one matrix.{lack}")
    own = cone_over(part.rows).with_variables([cone.variables[j] for j in clique.variables])
    try:
        found = extract_points(part.matrix, own, tolerance=tolerance)
    except InputError as error:
        raise InputError(f"In the clique {name}: {error}") from error
    if not len(found.points):
        raise _Stuck(f"in the clique {name}, {found.summary.partition(': ')[2]}{lack}")
    if not np.isfinite(found.points).all() or own.undetermined(found.points).signs:
        left = own.undetermined(found.points).sentence(own.variables)
        raise _Stuck(f"the rows of the clique {name} do not fix its points. {left}")
    return found


def _joined(
    matrix: Array, cone: BlockCone, cliques: list[Clique], found: list[Extraction], filled: bool
) -> Extraction:
    levels, tree = join.levels_of(cliques, found), all(c.parent is not None for c in cliques)
    _check_levels(matrix, cone, cliques, found, levels)
    most = limits.MAX_LISTED_POINTS if tree else limits.MAX_PARTIAL_POINTS
    labels, chosen, cut = join.joined(cliques, levels.labels, cone.n, most)
    if cut and not tree:
        raise _Stuck(
            f"the cliques' points combine in over {most:,} ways before their cycle closes."
        )
    if not len(labels):
        raise _Stuck("no point agrees with a point of every clique.")
    total = join.count_along_tree(cliques, levels.labels) if tree else len(labels)
    if tree:
        weights, miss = join.chained_weights(cliques, levels.labels, found, chosen), 0.0
    else:
        weights, miss = join.fitted_weights(found, chosen)
    order = np.argsort(-weights, kind="stable")[: limits.MAX_LISTED_POINTS]
    points = np.where(labels >= 0, levels.values[labels], np.nan)[order]
    errors = np.where(labels >= 0, levels.errors[labels], np.nan).max(axis=0)
    degree = min(own.degree for own in found)
    verdict, claim = _claim(found, total, tree, filled, unused=bool((labels < 0).any()))
    how = f"joined over {count(len(cliques), 'clique')} and checked against every block"
    sentences = [
        f"There are {_many(total)} points in all, and {len(points)} are listed."
        * (total > len(points)),
        opening_sentences(points, errors, degree, how),
        claim,
        "No weights on them fit every block." * (miss > WEIGHTS_AGREE),
        "Higher moments are set aside: solvers often leave them arbitrary." * (degree < 2 * cone.d),
    ]
    summary = " ".join(filter(None, sentences))
    return Extraction(
        frozen(points),
        weights[order],
        degree,
        verdict,
        summary,
        "join",
        errors,
        variables=cone.variables,
    )


def _check_levels(
    matrix: Array,
    cone: BlockCone,
    cliques: list[Clique],
    found: list[Extraction],
    levels: join.Levels,
) -> None:
    """A whole point is one of each clique's, so the check of every block is made on those."""
    if pair := join.unmatched(cliques, levels.labels):
        first, second = (_name(cliques[number], cone) for number in pair)
        curve = any(found[number].verdict == "many" for number in pair)
        why = (
            "One has points that are not isolated."
            if curve
            else "Solve it more accurately, or at a higher order."
        )
        raise _Stuck(f"the points of the cliques {first} and {second} do not all agree. {why}")
    blocks = cone.blocks_of(matrix)
    for clique, own, labels in zip(cliques, found, levels.labels, strict=True):
        if len(np.unique(labels, axis=0)) < len(labels):
            raise _Stuck(
                f"the noise does not let two points of {_name(clique, cone)} be told apart."
            )
        for b in clique.blocks:
            rows = cone.blocks[b][:, clique.variables]
            kept = 2 * rows.sum(axis=1) <= own.degree
            part = blocks[b][np.ix_(kept, kept)]
            for row, weight in zip(labels, own.weights, strict=True):
                if not holds_point(
                    part, rows[kept], levels.values[row], levels.errors[row], weight
                ):
                    raise _Stuck(f"a joined point is not in the range of block {b + 1}.")


def _claim(
    found: Sequence[Extraction], total: int, tree: bool, filled: bool, unused: bool
) -> tuple[str, str]:
    """The verdict and its reason. `filled`: a symmetry gave some of the moments."""
    if unused or any(own.verdict == "many" for own in found):
        why = "a variable is in no block" if unused else "other measures have these moments too"
        return "many", f"They are one choice of many: {why}." + f" {_NO_GUARANTEE}" * (not tree)
    if not tree:
        return "likely", _NO_GUARANTEE
    if filled:
        return "likely", (
            "The blocks do not change with some signs, so the missing moments were taken as 0. "
            "Mirror images are all listed, and other weights on them fit too."
        )
    if all(len(own.points) < total for own in found):
        return (
            "likely",
            "They are isolated. The blocks may not fix their weights, so these are one choice.",
        )
    spread = float(np.max([own.spread for own in found]))
    if np.isnan(spread):
        return "likely", "They are isolated, but not certified unique."
    return "unique", (
        "No other measure has these blocks (a numerical certificate for each clique), except that "
        f"each point could be a cluster with a spread of {spread:.1e}."
    )


def _many(total: int) -> str:
    return f"{total:,}" if total < 10**30 else f"over 10^{int(log10(total))}"
