"""From labelled blocks, or a matrix with words, to X and its cone."""

from collections.abc import Sequence

import numpy as np

from explorer.algebra.printing import first_few
from explorer.checks.blocks import refuse_faulty_blocks
from explorer.errors import InputError, real_array
from explorer.files.content import Content, Loaded, check_shape_given
from explorer.files.labels import homogenising_variable, read_labels
from explorer.geometry.cones.blocks import BlockCone
from explorer.geometry.cones.monomial_cone import SHOWN_LABELS, exponent_rows
from explorer.geometry.cones.words import WordCone
from explorer.numerics.symmetric import Array


def from_words(content: Content, n: int | None, d: int | None) -> Loaded:
    """A matrix whose rows are words, with its `WordCone`."""
    cone = WordCone(content.words, content.relations)
    matrix = real_array("The matrix", content.matrix)
    check_shape_given(cone.n, cone.d, n, d)
    if matrix.shape != (cone.size, cone.size):
        raise InputError(f"The matrix has the shape {matrix.shape}, but {cone.size} words.")
    note = f"Rows are words in {', '.join(cone.variables)}, with {len(cone.relations)} relations."
    return Loaded(matrix, cone, "labels", (note,))


def from_blocks(
    blocks: Sequence[Content],
    names: tuple[str, ...],
    n: int | None,
    d: int | None,
    tolerance: float | None,
) -> Loaded:
    """Labelled blocks as one matrix. Raises `InputError` where two disagree on a moment."""
    for number, block in enumerate(blocks, 1):
        if block.matrix is None or not isinstance(block.labels, list | np.ndarray):
            raise InputError(f"Block {number} is no matrix with a monomial for each row.")
    matrices = [np.atleast_2d(real_array("A block", block.matrix)) for block in blocks]
    texts = [any(isinstance(label, str) for label in block.labels) for block in blocks]
    unit_name = ""
    if all(texts):
        rows, factors, names = _by_text(blocks)
        rows, names, unit_name = _without_homogenising(rows, names)
        matrices = [
            m / f / f[:, None] if m.shape == 2 * f.shape else m
            for m, f in zip(matrices, factors, strict=True)
        ]
    elif any(texts):
        raise InputError("The blocks must all be labelled alike: by text, or by exponents.")
    else:
        rows = [
            exponent_rows(np.atleast_2d(b.labels) if len(m) == 1 else b.labels)
            for b, m in zip(blocks, matrices, strict=True)
        ]
        if len({block.names for block in blocks}) > 1:
            raise InputError("The blocks' exponents must all run over the same variables.")
    cone, names = BlockCone(rows), names or blocks[0].names
    cone = cone.with_variables(names if len(set(names)) == len(names) == cone.n else (), unit_name)
    check_shape_given(cone.n, cone.d, n, d)
    matrix = np.asarray(cone.as_matrix(matrices))
    refuse_faulty_blocks(matrix, cone, tolerance)
    shown = first_few(cone.variables, SHOWN_LABELS)
    note = f"{len(rows)} blocks that share moments of {shown}."
    if unit_name:
        note += f" They are homogeneous, so {unit_name} is set to 1."
    return Loaded(matrix, cone, "labels", (note,))


def _without_homogenising(
    rows: list[Array], names: tuple[str, ...]
) -> tuple[list[Array], tuple[str, ...], str]:
    """The exponents and names without a variable such as h or x0 that stands for 1, and its name.

    It does if all rows have one degree, and each block has a row that is its power alone.
    """
    degrees = np.concatenate(rows).sum(axis=1)
    unit = homogenising_variable(names)
    if unit is None or len(names) == 1 or np.ptp(degrees):
        return rows, names, ""
    if not all((own[:, unit] == degrees[0]).any() for own in rows):
        return rows, names, ""
    others = names[:unit] + names[unit + 1 :]
    return [np.delete(own, unit, axis=1) for own in rows], others, names[unit]


def _by_text(blocks: Sequence[Content]) -> tuple[list[Array], list[Array], tuple[str, ...]]:
    """Each block's exponents and factors, and the names. All labels are read as one list."""
    labels = [[str(label).strip() for label in block.labels] for block in blocks]
    distinct = list(dict.fromkeys(["1", *(label for own in labels for label in own)]))
    families = {block.family for block in blocks}
    if (basis := read_labels(distinct, min(families))) is None:
        raise InputError(
            "The blocks' labels were not understood as monomials. Write them like 1, x, x^2*y."
        )
    change = np.eye(len(distinct)) if basis.change is None else basis.change
    if len(families) > 1 or np.count_nonzero(change) > len(distinct):
        raise InputError("Blocks must be in one basis of monomials, which may be scaled.")
    place = {label: j for j, label in enumerate(distinct)}
    numbers = [[place[label] for label in own] for own in labels]
    return (
        [basis.exponents[own] for own in numbers],
        [np.diag(change)[own] for own in numbers],
        basis.names,
    )
