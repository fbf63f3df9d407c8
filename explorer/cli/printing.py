"""Tables for a terminal."""

from explorer.engine.result import Decomposition
from explorer.geometry.monomials import variable_names


def atom_lines(result: Decomposition) -> list[str]:
    atoms = result.atoms
    if not len(atoms.weights) + len(atoms.at_infinity):
        return []
    rows: list[list[object]] = [["weight", *variable_names(atoms.points.shape[1])]]
    for index in atoms.weights.argsort()[::-1]:
        rows.append([f"{value:.8g}" for value in (atoms.weights[index], *atoms.points[index])])
    rows += [["at infinity", *(f"{value:.8g}" for value in far)] for far in atoms.at_infinity]
    return ["", *(" ".join(f"{cell:>15}" for cell in row) for row in rows)]
