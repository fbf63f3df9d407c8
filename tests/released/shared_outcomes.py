"""How `decompose`, `extract` and `minimize` fare on each shared input, as one word."""

import json
from fractions import Fraction

import numpy as np

import explorer
from tests import oracles

SHARED = oracles.CASES.parent

#: From worst to best. "silent" makes no false claim, and "value" has the minimum without all
#: points.
GRADES = ("false", "silent", "value", "right")

#: The same for `decompose`.
RUN_GRADES = ("refused", "unverified", "complete")


def relaxations():
    return {path.stem: path for path in sorted((SHARED / "relaxations").glob("*.json"))}


def problems():
    path = SHARED / "problems.json"
    listed = json.loads(path.read_text()) if path.exists() else []
    return {problem["name"]: problem for problem in listed}


def same_points(found, points, tolerance):
    points = np.array(points, dtype=float)
    if found.shape != points.shape:
        return False
    distances = np.linalg.norm(points[:, None] - found, axis=2).min(axis=1)
    return bool((distances <= tolerance * (1 + np.linalg.norm(points, axis=1))).all())


def of_relaxation(path):
    """None where the file expects nothing that `extract` alone can show."""
    expected = json.loads(path.read_text())["expected"]
    if not expected.keys() & {"no_measure", "points"}:
        return None
    found = explorer.extract(*explorer.load(path))
    if "no_measure" in expected:
        return "right" if found.verdict == "none" else "false"
    if same_points(found.points, expected["points"], expected["tolerance"]):
        return "right"
    return "false" if len(found.points) else "silent"


def of_decomposition(path):
    try:
        result = explorer.decompose(*explorer.load(path))
    except explorer.InputError:
        return "refused"
    return "complete" if result.complete else "unverified"


def of_problem(problem):
    try:
        found = explorer.minimize(problem["minimize"], problem["constraints"])
    except explorer.InputError:
        return "silent"
    optimum, witness = problem["optimum"], problem["witness_value"]
    if optimum == "infeasible":
        return "false" if len(found.points) else "right" if found.status == optimum else "silent"
    known = [float(Fraction(witness))] if witness is not None else []
    known += [-np.inf] if optimum == "-inf" else [optimum] * isinstance(optimum, int | float)
    least = min(known, default=np.inf)
    slack = 1e-5 * (1 + abs(least)) if np.isfinite(least) else 0
    if found.bound > least + slack or (found.optimal and isinstance(optimum, str)):
        return "false"
    if found.value == -np.inf and optimum is not None:
        return "right" if optimum == "-inf" else "false"
    if not found.optimal:
        return "silent"
    if isinstance(optimum, int | float) and abs(found.value - optimum) > slack:
        return "false"
    if problem["points"] is None:
        return "value"
    if same_points(found.points, problem["points"], 1e-3):
        return "false" if found.continuum else "right"
    return "false" if found.complete or found.continuum else "value"
