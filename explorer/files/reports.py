"""Results as CSV and JSON. Only plain names enter a CSV file, so a spreadsheet runs nothing."""

import csv
import io

import numpy as np

from explorer.algebra.variables import usual_names
from explorer.engine.result import Decomposition
from explorer.engine.step import Step
from explorer.files.formats.columns import keeps_its_columns
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.base import Cone
from explorer.geometry.kernel import kernel_basis
from explorer.questions.extract_operators import Operators
from explorer.questions.extraction.result import Extraction
from explorer.questions.minima.result import Minimum

#: An object for `json.dumps`.
Report = dict[str, object]


def atoms_csv(atoms: Atoms, cone: Cone) -> str:
    """Columns x1, ..., xn, weight, at_infinity. An atom at infinity is a direction, of weight 0.

    Variables with names of their own, other than x, y and z, head their columns themselves.
    """
    names = [f"x{j + 1}" for j in range(atoms.points.shape[1])]
    if cone.variables != usual_names(cone.n) and keeps_its_columns(cone.variables):
        names = list(cone.variables)
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow([*names, "weight", "at_infinity"])
    pairs = zip(atoms.points.tolist(), atoms.weights.tolist(), strict=True)
    writer.writerows([*point, weight, 0] for point, weight in pairs)
    writer.writerows([*direction, 0, 1] for direction in atoms.at_infinity.tolist())
    return buffer.getvalue()


def members(owner: object, names: str) -> Report:
    """These members, as JSON. A number that is not finite is null."""

    def plain(value: object) -> object:
        if isinstance(value, np.ndarray | float):
            return np.ma.masked_invalid(value).tolist()
        return value

    return {name: plain(getattr(owner, name)) for name in names.split()}


def result_report(result: Decomposition) -> Report:
    """What `decompose --json` prints."""
    cone, noise = result.cone, result.noise
    return {
        **members(result, "complete atomic unique verdict summary ray_ranks"),
        **members(result.atoms, "points weights at_infinity"),
        **members(result, "residual tolerance margin"),
        "t": [step.t for step in result.steps],
        "rank": noise.rank,
        "clear_gap": noise.clear,
        "variables": cone.variables,
        "n": cone.n or None,
        "d": cone.d or None,
    }


def extraction_report(found: Extraction, cone: Cone) -> Report:
    """What `extract --json` prints for points."""
    named = "verdict summary points weights degree route optimal digits errors"
    return members(found, named) | members(cone, "variables n d")


def operators_report(found: Operators, cone: Cone) -> Report:
    """What `extract --json` prints for a matrix of words."""
    parts = [
        members(part, "weight state")
        | {"operators": {name: a.tolist() for name, a in part.operators.items()}}
        for part in found.parts
    ]
    return members(found, "verdict summary") | {"parts": parts} | members(cone, "variables n d")


def minimum_report(found: Minimum) -> Report:
    """What `minimize --json` prints."""
    named = "optimal status variables order complete continuum summary bound value tolerance points"
    scope: Report = {"scope": None if found.scope is None else np.array(found.scope).tolist()}
    return members(found, f"{named} matrix") | scope | members(found.cone, "monomials")


def ray_report(step: Step, cone: Cone) -> Report:
    """One ray, as JSON that `load` reads. Version 2 is for blocks and words."""
    report = {
        "format": "moment-explorer-ray",
        "version": 1 if cone.rays_by_rank else 2,
        "matrix": step.ray.tolist(),
        "rank": step.ray_rank,
        "spectrum": step.ray_spectrum.tolist(),
        "kernel": kernel_basis(step.ray_factor).tolist(),
        "margin": step.check.margin,
        "defect": step.check.defect,
    }

    return report | {name: array.tolist() for name, array in cone.definition.items()}
