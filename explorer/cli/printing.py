"""Tables for a terminal."""

from collections.abc import Sequence

from explorer.analysis.extraction.result import Extraction, table
from explorer.engine.result import Decomposition
from explorer.geometry.monomials import variable_names


def atom_lines(result: Decomposition) -> list[str]:
    atoms = result.atoms
    if not len(atoms.weights) + len(atoms.at_infinity):
        return []
    rows = [["weight", *variable_names(atoms.points.shape[1])]]
    for index in atoms.weights.argsort()[::-1]:
        rows.append([f"{value:.8g}" for value in (atoms.weights[index], *atoms.points[index])])
    rows += [["at infinity", *(f"{value:.8g}" for value in far)] for far in atoms.at_infinity]
    return _aligned(rows)


def point_lines(found: Extraction, names: Sequence[str] = ()) -> list[str]:
    """Only the digits that can be trusted."""
    header = ["weight", *(names or variable_names(found.points.shape[1]))]
    return _aligned([header, *table(found)]) if len(found.points) else []


def _aligned(rows: list[list[str]]) -> list[str]:
    return ["", *(" ".join(f"{cell:>15}" for cell in row) for row in rows)]
