"""False claims on lists and matrices of moments: python -m benchmarks.moments [COUNT [FIRST]]

Each case is made from rational atoms, in units and with a mass from 1e-9 to 1e9. Half are spoilt by
a negative weight, a wrong top moment or an atom outside the set that is asked for. The judge works
in fractions, and shares no code with the package.
"""

import itertools
import json
import re
import sys
from collections import Counter, defaultdict
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import Any

import numpy as np

import explorer
from explorer.files.load import read

FAMILIES = ("uniform", "heavy tails", "light atoms", "far from 0")
KINDS = ("sound", "sound", "on a set", "negative weight", "wrong top", "off the set")

Exact = dict[tuple[int, ...], Fraction]


def moments_of(points: Any, weights: Any, top: int, size: Any = lambda x: x) -> Exact:
    rows = [e for e in itertools.product(range(top + 1), repeat=len(points[0])) if sum(e) <= top]
    atoms = [
        (size(Fraction(w)), [size(Fraction(x)) for x in p])
        for p, w in zip(points, weights, strict=True)
    ]
    return {e: sum(w * prod(map(pow, p, e)) for w, p in atoms) for e in rows}


@dataclass
class Case:
    kind: str
    family: str
    points: Any
    weights: Any
    top: int
    #: The factor on the last variable's top moment.
    spoilt: int
    #: Whether the moments are given as a list, and the significant digits that they keep.
    listed: bool
    digits: int

    @property
    def constraints(self) -> list[str]:
        return ["x >= 0"] if "set" in self.kind else []

    @property
    def realisable(self) -> bool:
        """Where this is False, a measure may still exist by chance."""
        return self.kind in ("sound", "on a set")

    @property
    def moments(self) -> Exact:
        exact = moments_of(self.points, self.weights, self.top)
        exact[(0,) * (self.points.shape[1] - 1) + (self.top,)] *= self.spoilt
        return {e: Fraction(float(f"{float(value):.{self.digits}g}")) for e, value in exact.items()}

    def loaded(self) -> tuple[Any, Any]:
        moments = self.moments
        if self.listed:
            found = read(
                json.dumps(
                    {"exponents": list(moments), "moments": list(map(float, moments.values()))}
                )
            )
            return found.matrix, found.cone
        cone = explorer.MomentCone(n=self.points.shape[1], d=self.top // 2)
        rows = cone.monomials
        return np.array([[float(moments[tuple(a + b)]) for b in rows] for a in rows]), cone

    def in_units(self, units: Any, mass: float) -> "Case":
        return Case(**{**vars(self), "points": self.points * units, "weights": self.weights * mass})


def plain_case(seed: int) -> Case:
    draw = np.random.default_rng(seed)
    kind, family = KINDS[seed % 6], FAMILIES[seed // 6 % 4]
    n, listed = int(draw.choice([1, 1, 2, 2, 3])), bool(draw.random() < 0.6)
    top = int(draw.integers(3, (11, 7, 5)[n - 1]))
    top += top % 2 * (not listed)
    count = int(draw.integers(1, (7, 8, 8)[n - 1])) + (kind in ("negative weight", "off the set"))
    points, weights = draw.uniform(-1, 1, (count, n)), draw.uniform(0.2, 1, count)
    if family == "heavy tails":
        points = draw.lognormal(0, 1.5, (count, n))
        weights /= 1 + (points**2).sum(axis=1)
    elif family == "light atoms":
        weights *= 10 ** draw.uniform(-10, 0, count)
    elif family == "far from 0":
        points += 10
    if "set" in kind:
        points[:, 0] = np.abs(points[:, 0]) * (draw.random(count) < 0.8)
    if kind == "off the set":
        points[0, 0] = -draw.uniform(0.1, 1)
    weights[0] *= -draw.uniform(0.01, 0.5) if kind == "negative weight" else 1
    spoilt = int(draw.choice([-1, 0, 2])) if kind == "wrong top" else 1
    return Case(
        kind, family, points, weights, top, spoilt, listed, int(draw.choice([17, 17, 17, 8]))
    )


def random_units(seed: int, n: int) -> tuple[Any, float]:
    *units, mass = 10 ** np.random.default_rng([seed, 1]).uniform(-9, 9, n + 1)
    return np.array(units), mass


def worst_error(case: Case, points: Any, weights: Any, top: int) -> float:
    """The atoms' largest error in a moment. A moment's size is that of the terms that make it."""
    given, found = case.moments, moments_of(points, weights, top)
    sizes = moments_of(case.points, case.weights, 2 * ((top + 1) // 2), abs)

    def size(e: tuple[int, ...]) -> float:
        splits = (
            (a, tuple(np.subtract(e, a))) for a in itertools.product(*(range(k + 1) for k in e))
        )
        pairs = [[tuple(2 * k for k in half) for half in pair] for pair in splits]
        table = {row: max(value, abs(given.get(row, 0))) for row, value in sizes.items()}
        return min(
            float(table[a]) ** 0.5 * float(table[b]) ** 0.5
            for a, b in pairs
            if a in table and b in table
        )

    return max(float(abs(found[e] - given[e])) / (size(e) or np.inf) for e in found)


def _product(*factors: Exact) -> Exact:
    total: Exact = defaultdict(Fraction)
    for terms in itertools.product(*(factor.items() for factor in factors)):
        total[tuple(map(sum, zip(*(e for e, _ in terms), strict=True)))] += prod(
            c for _, c in terms
        )
    return total


def _is_psd(matrix: Any) -> bool:
    while len(matrix):
        pivot, column = matrix[0, 0], matrix[1:, 0]
        if pivot < 0 or (not pivot and any(column)):
            return False
        matrix = matrix[1:, 1:] - np.outer(column, column) / (pivot or 1)
    return True


def proves(proof: dict[str, Any], moments: Exact) -> bool:
    """Whether a certificate of version 2 shows that these moments have no measure on its set."""

    def polynomial(part: dict[str, Any]) -> Exact:
        return dict(
            zip(map(tuple, part["exponents"]), map(Fraction, part["coefficients"]), strict=True)
        )

    constraints, terms = list(map(polynomial, proof["inequalities"])), []
    for square in proof["squares"]:
        gram = np.array([list(map(Fraction, row)) for row in square["gram"]])
        if (gram != gram.T).any() or not _is_psd(gram):
            return False
        weights, rows = (
            [constraints[j] for j in square["constraints"]],
            list(map(tuple, square["exponents"])),
        )
        terms += [
            _product({row: 1}, dict(zip(rows, line, strict=True)), *weights)
            for row, line in zip(rows, gram, strict=True)
        ]
    terms += [
        _product(*map(polynomial, pair))
        for pair in zip(proof["equalities"], proof["multiples"], strict=False)
    ]
    for part in proof["vanishing"]:
        root, weights = polynomial(part["root"]), [constraints[j] for j in part["constraints"]]
        if sum(c * moments[e] for e, c in _product(root, root, *weights).items() if c):
            return False
        terms.append(_product(root, polynomial(part["multiple"]), *weights))
    total: Exact = defaultdict(Fraction)
    for e, c in itertools.chain.from_iterable(term.items() for term in terms):
        total[e] += c
    return sum(c * moments[e] for e, c in total.items() if c) < 0


def _stated(summary: str, words: str) -> float:
    found = re.search(words + r" ([0-9.]+e[-+][0-9]+)", summary)
    return float(found[1]) if found else 0.0


def judged_measure(case: Case, found: Any) -> bool:
    """Whether `find_measure` said nothing false."""
    if found.verdict == "measure":
        points, weights = found.atoms.points, found.atoms.weights
        allowed = _stated(found.summary, "tolerance")
        if "are noise:" not in found.summary:  # Otherwise the first words own up to it.
            allowed = min(allowed, 1e-9 if case.listed and case.digits == 17 else 1e-5)
        inside = not case.constraints or points[:, 0].min() >= 0
        return bool(
            inside
            and weights.min() > 0
            and worst_error(case, points, weights, case.top) <= 1.1 * allowed
        )
    if found.verdict == "no-measure":
        proof = json.loads(found.certificate.to_json())
        typed = {e: Fraction(repr(float(value))) for e, value in case.moments.items()}
        valid = proof["version"] == 1 or proves(proof, case.moments) or proves(proof, typed)
        return valid and not case.realisable
    return True


def judged_unique(case: Case, points: Any, weights: Any, top: int, summary: str) -> bool:
    """Whether the planted atoms are the claimed ones, up to what the summary allows.

    It allows for clusters of a stated spread, as a reach or a standard deviation, and for errors of
    a stated size.
    """
    tolerance = max(_stated(summary, "(?:tolerance|moments to within)"), 1e-9)
    if not len(points):
        return "infinity" in summary
    if case.listed and "infinity" not in summary and worst_error(case, points, weights, top) > 1e-6:
        return False
    if case.weights.min() < 0 or case.spoilt != 1:
        return True
    extent = np.abs(case.points).max(axis=0)
    extent[extent == 0] = np.inf  # A variable that is always 0 has no size to judge by.
    reach = np.maximum(0.05 * extent, np.minimum(3 * _stated(summary, "a spread of"), extent))
    strays = ~(np.abs(case.points[:, None] - points) <= reach).all(axis=2).any(axis=1)
    if not strays.any() or strays.all():
        return not strays.any()
    squares = ((case.points[:, None] - points) ** 2).sum(axis=2)
    owners = squares.argmin(axis=1)
    deviations = [
        np.average(squares[owners == j, j], weights=case.weights[owners == j]) ** 0.5
        for j in set(owners)
    ]
    if len(deviations) == len(points) and max(deviations) <= _stated(summary, "a spread of"):
        return True
    cone = explorer.MomentCone(n=len(extent), d=max(top // 2, 1))
    whole, lost = (
        cone.matrix(case.points[some], case.weights[some]) for some in (slice(None), strays)
    )
    unseen = np.linalg.norm(lost) <= 100 * tolerance * np.linalg.norm(whole) and not case.listed
    return (
        unseen
        or worst_error(case, case.points[~strays], case.weights[~strays], top) <= 1000 * tolerance
    )


def outcomes(case: Case) -> dict[str, str]:
    """Each function's verdict, or "refused" or "FALSE"."""
    matrix, cone = case.loaded()
    found = explorer.find_measure(matrix, cone, constraints=case.constraints)
    said = {"find_measure": found.verdict if judged_measure(case, found) else "FALSE"}
    try:
        held = explorer.extract(matrix, cone)
        claim = held.points, held.weights, held.degree, held.summary
        true = held.verdict != "unique" or judged_unique(case, *claim)
        said["extract"] = held.verdict if true else "FALSE"
    except explorer.InputError:
        said["extract"] = "refused"
    try:
        run, said["decompose"] = explorer.steps(matrix, cone), "no claim"
        if run.target.margin:  # Without one, no step can lead to a certificate.
            result = run.result()
            claim = result.atoms.points, result.atoms.weights, 2 * cone.d, result.summary
            true = result.verdict != "unique" or judged_unique(case, *claim)
            true &= result.verdict != "no-measure" or not case.realisable
            said["decompose"] = result.verdict if true else "FALSE"
    except explorer.InputError:
        said["decompose"] = "refused"
    return said


def case_of(seed: int) -> Case:
    case = plain_case(seed)
    return case.in_units(*random_units(seed, case.points.shape[1]))


def main(count: int = 10_000, first: int = 0) -> None:
    tally: dict[str, Counter[str]] = defaultdict(Counter)
    for seed in range(first, first + count):
        case = case_of(seed)
        said = outcomes(case)
        tally[case.kind].update([said["find_measure"], "cases"])
        tally[case.kind]["unique"] += "unique" in said.values()
        tally[case.kind]["false"] += "FALSE" in said.values()
        if "FALSE" in said.values():
            print(f"False: seed {seed}, {said}", file=sys.stderr)
    columns = "cases", "measure", "no-measure", "undecided", "unique", "false"
    print(f"| Made | {' | '.join(map(str.capitalize, columns))} |\n|---|{'--:|' * len(columns)}")
    for kind, seen in tally.items():
        print(f"| {kind} | {' | '.join(str(seen[name]) for name in columns)} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
