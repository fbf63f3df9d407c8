"""`extract` on a `BlockCone`: each clique's points, joined and checked against every block."""

from collections.abc import Sequence
from math import log10

import numpy as np

from explorer import limits
from explorer.algebra.printing import monomial_labels, sentences
from explorer.checks.blocks import holds_point, refuse_faulty_blocks
from explorer.checks.membership import checked_input
from explorer.checks.verdicts import PointsVerdict, of_joined_points
from explorer.engine.settings import positive
from explorer.engine.summary import count
from explorer.errors import InputError
from explorer.geometry.cones.blocks import BlockCone
from explorer.geometry.cones.monomial_cone import cone_over
from explorer.numerics.symmetric import Array, frozen
from explorer.questions.extraction.extract_points import extract_points
from explorer.questions.extraction.result import Extraction, opening_sentences
from explorer.questions.joining import join
from explorer.questions.joining.cliques import Assembled, Clique, Symmetry, assembled, cliques_of

#: The share of the mass by which weights may miss those of the cliques.
WEIGHTS_AGREE = 1e-2

_NO_GUARANTEE = (
    "The cliques lack the running intersection property, so nothing guarantees that one measure "
    "has all the blocks."
)

#: Counts from here on are given as a power of ten.
UNPRINTED_TOTAL = 10**30


class _Stuck(Exception):
    """Why there are no points."""


def joined_points(matrix: Array, cone: BlockCone, tolerance: float | None) -> Extraction:
    """The whole points of a block-diagonal matrix. Raises `InputError` if its blocks disagree."""
    tolerance = None if tolerance is None else positive("tolerance", tolerance, below=1)
    refuse_faulty_blocks(matrix, cone, tolerance)
    cliques = cliques_of(cone)
    moments = cone.moments_of(matrix)
    symmetry = Symmetry(moments)
    parts = [assembled(clique, cone, moments, symmetry) for clique in cliques]
    try:
        found = [_of_clique(*pair, cone, tolerance) for pair in zip(cliques, parts, strict=True)]
        return _joined(matrix, cone, cliques, found, any(part.filled for part in parts))
    except _Stuck as why:
        cyclic = any(clique.parent is None for clique in cliques)
        return Extraction.empty(
            cone, sentences(f"No points: {why}", _NO_GUARANTEE if cyclic else "")
        )


def _name(clique: Clique, cone: BlockCone) -> str:
    return f"({', '.join(cone.variables[j] for j in clique.variables)})"


def _of_clique(
    clique: Clique, part: Assembled, cone: BlockCone, tolerance: float | None
) -> Extraction:
    """The points of one clique's matrix. Raises `_Stuck` unless they have every coordinate."""
    name, lack = _name(clique, cone), ""
    if part.missing is not None:
        label = monomial_labels(np.array([cone.exponents_of(part.missing)]), cone.variables)[0]
        lack = f" No block holds the moment of {label}, and no sign symmetry makes it 0."
    if len(part.rows) <= 1 or not part.rows.any(axis=0).all():
        raise _Stuck(f"the blocks of {name} cannot be completed to one matrix.{lack}")
    own = cone_over(part.rows).with_variables([cone.variables[j] for j in clique.variables])
    try:
        found = extract_points(checked_input(part.matrix, own), tolerance)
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
    """The whole points from each clique's own. `filled`: a symmetry gave some of the moments."""
    levels = join.levels_of(cliques, found)
    tree = all(c.parent is not None for c in cliques)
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
        weights = join.chained_weights(cliques, levels.labels, found, chosen)
        miss = 0.0
    else:
        weights, miss = join.fitted_weights(found, chosen)
    order = np.argsort(-weights, kind="stable")[: limits.MAX_LISTED_POINTS]
    points = np.where(labels >= 0, levels.values[labels], np.nan)[order]
    errors = np.where(labels >= 0, levels.errors[labels], np.nan).max(axis=0)
    degree = min(own.degree for own in found)
    verdict, claim = _claim(found, total, tree, filled, unused=bool((labels < 0).any()))
    how = f"joined over {count(len(cliques), 'clique')} and checked against every block"
    said = [opening_sentences(points, errors, degree, how), claim]
    if total > len(points):
        said.insert(0, f"There are {_many(total)} points in all, and {len(points)} are listed.")
    if miss > WEIGHTS_AGREE:
        said.append("No weights on them fit every block.")
    if degree < 2 * cone.d:
        said.append("Higher moments are set aside: solvers often leave them arbitrary.")
    return Extraction(
        points=frozen(points),
        weights=weights[order],
        degree=degree,
        verdict=verdict,
        summary=sentences(*said),
        route="join",
        errors=errors,
        variables=cone.variables,
    )


def _check_levels(
    matrix: Array,
    cone: BlockCone,
    cliques: list[Clique],
    found: list[Extraction],
    levels: join.Levels,
) -> None:
    """Raises `_Stuck` unless the cliques' points agree, stay distinct and fit their blocks.

    Each whole point is made of one point of each clique, so this checks the whole points too.
    """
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
) -> tuple[PointsVerdict, str]:
    """The verdict on `total` whole points, and its reason.

    `tree`: the cliques have the running intersection property. `filled`: a symmetry gave some of
    the moments. `unused`: some variable is in no block.
    """
    told_apart = any(len(own.points) >= total for own in found)
    spread = float(np.max([own.spread for own in found]))
    fixed = tree and not filled and told_apart and not np.isnan(spread)
    verdict = of_joined_points([own.verdict for own in found], all_placed=not unused, fixed=fixed)
    if verdict == "unique":
        return verdict, (
            "No other measure has these blocks (a numerical certificate for each clique), except "
            f"that each point could be a cluster with a spread of {spread:.1e}."
        )
    if verdict == "many":
        why = "a variable is in no block" if unused else "other measures have these moments too"
        return verdict, sentences(
            f"They are one choice of many: {why}.", "" if tree else _NO_GUARANTEE
        )
    if not tree:
        return verdict, _NO_GUARANTEE
    if filled:
        return verdict, (
            "The blocks do not change with some signs, so the missing moments were taken as 0. "
            "Mirror images are all listed, and other weights on them fit too."
        )
    if not told_apart:
        return verdict, (
            "They are isolated. The blocks may not fix their weights, so these are one choice."
        )
    return verdict, "They are isolated, but not certified unique."


def _many(total: int) -> str:
    return f"{total:,}" if total < UNPRINTED_TOTAL else f"over 10^{int(log10(total))}"
