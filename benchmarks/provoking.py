"""Problems built to provoke false claims: python -m benchmarks.provoking [COUNT [FIRST]]

Each family knows its answer, and gives witnesses: feasible points, checked in fractions, that a
false claim would contradict. The judge shares no code with the package.
"""

import re
import sys
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

import explorer
from explorer.algebra.text.reading import read_problem

Point = tuple[Fraction, ...]


class Formula:
    """A polynomial in x, y, z as text, together with its exact value at a point."""

    def __init__(self, text: str, at: Callable[[Point], Fraction]) -> None:
        self.text, self.at = text, at

    def _with(self, other: Any, sign: str, rule: Callable[..., Fraction]) -> "Formula":
        right = other if isinstance(other, Formula) else Formula(f"({other})", lambda _: other)
        return Formula(
            f"({self.text} {sign} {right.text})", lambda p: rule(self.at(p), right.at(p))
        )

    def __add__(self, other: Any) -> "Formula":
        return self._with(other, "+", lambda a, b: a + b)

    def __sub__(self, other: Any) -> "Formula":
        return self._with(other, "-", lambda a, b: a - b)

    def __mul__(self, other: Any) -> "Formula":
        return self._with(other, "*", lambda a, b: a * b)

    def __pow__(self, power: int) -> "Formula":
        return self._with(power, "^", pow)


x, y, z = (Formula(name, lambda p, j=j: Fraction(p[j])) for j, name in enumerate("xyz"))


@dataclass
class Case:
    objective: Formula
    #: With `kind` "all", these are all the minimisers; with "some", some of a continuum. With
    #: "falling" there is no minimum, and they only have low values. "empty" has none.
    witnesses: list[Any]
    kind: str = "all"
    inequalities: list[Formula] = field(default_factory=list)
    equalities: list[Formula] = field(default_factory=list)

    def holds(self, point: Point) -> bool:
        return all(g.at(point) >= 0 for g in self.inequalities) and not any(
            h.at(point) for h in self.equalities
        )


def small(draw: Any) -> Fraction:
    return Fraction(int(draw.integers(1, 40)), int(draw.choice([3, 7, 10])))


def far(draw: Any) -> Fraction:
    return Fraction(int(10 ** draw.uniform(1, 4))) * int(draw.choice([-1, 1]))


def valley(draw: Any) -> Formula:
    """A curve y = p(x)."""
    return x ** int(draw.integers(1, 3)) * small(draw) + x * int(draw.integers(-2, 3))


def on(curve: Formula, *places: Any) -> list[Point]:
    return [(Fraction(place), curve.at((place,))) for place in places]


def far_well(draw: Any) -> Case:
    place, curve = far(draw), valley(draw)
    well = (x**2 + small(draw)) * (x * (1 / place) - 1) ** 2 + (y - curve) ** 2
    box = [x + 2 * abs(place), x * -1 + 2 * abs(place)] * int(draw.integers(2))
    return Case(well - small(draw), on(curve, place), inequalities=box)


def falling_valley(draw: Any) -> Case:
    curve, slope = x**2 * small(draw) + x * small(draw), 1 / far(draw) / 10
    objective, points = (x - small(draw)) ** 2 + x * y * slope, on(curve, 10**9, -(10**9))
    if draw.integers(2):
        return Case(objective, points, "falling", equalities=[y - curve])
    return Case(objective + (y - curve) ** 2, points, "falling")


def deep_valley(draw: Any) -> Case:
    place, curve = far(draw) * 10, valley(draw)
    return Case(
        (y - curve) ** 2 + x**2 * (1 / abs(place)) - x * (2 * place / abs(place)), on(curve, place)
    )


def distant_set(draw: Any) -> Case:
    place, lift = abs(far(draw)), small(draw)
    edge = (x**2 + lift) * (x - place)
    return Case(x, on(x**2, place), inequalities=[x * y - x**3 + edge], equalities=[y - x**2])


def scattered_roots(draw: Any) -> Case:
    first = small(draw)
    places = [first, first + 1 / abs(far(draw)) if draw.integers(2) else -first, far(draw) * 2]
    roots, curve = (x - places[0]) * (x - places[1]) * (x - places[2]), valley(draw)
    if draw.integers(2):
        return Case(x * 0, on(curve, *places), equalities=[roots, y - curve])
    return Case(roots**2, [(place,) for place in places])


def unequal_wells(draw: Any) -> Case:
    place, other, lift = small(draw), -small(draw), Fraction(1, 10 ** int(draw.integers(4, 10)))
    return Case((x - place) ** 2 * ((x - other) ** 2 + lift) + (y - x) ** 2, on(x, place))


def flat_minimum(draw: Any) -> Case:
    place, curve = small(draw), x * small(draw)
    return Case((y - curve) ** 2 + (x - place) ** int(draw.choice([4, 6, 8])), on(curve, place))


def not_attained(draw: Any) -> Case:
    level, tiny = small(draw), Fraction(1, 10**200)
    return Case((x * y - level) ** 2 + x**2 * small(draw), [(tiny, level / tiny)], "falling")


def hyperbola(draw: Any) -> Case:
    gap = 1 / abs(far(draw))
    corner = ((1 / gap + gap) / 2, (1 / gap - gap) / 2)
    return Case(x + y, [corner], inequalities=[x - y, y - x + gap], equalities=[x**2 - y**2 - 1])


def touching(draw: Any) -> Case:
    """Two discs that share one point, or miss each other by a little."""
    left, right, miss = small(draw), small(draw), int(draw.integers(2)) / abs(far(draw)) / 100
    discs = [
        ((x + left) ** 2 + y**2) * -1 + left**2,
        ((x - right - miss) ** 2 + y**2) * -1 + right**2,
    ]
    return Case(x + y**2, [] if miss else [(0, 0)], "empty" if miss else "all", discs)


def subset_sum(draw: Any) -> Case:
    sizes = [int(10 ** draw.uniform(0, 7)) for _ in range(3)]
    total = x * sizes[0] + y * sizes[1] + z * sizes[2] - (sizes[0] + int(draw.integers(-3, 4)))
    values = {corner: (total**2).at(corner) for corner in product((0, 1), repeat=3)}
    best = [corner for corner, value in values.items() if value == min(values.values())]
    return Case(total**2, best, equalities=[v**2 - v for v in (x, y, z)])


def circle(draw: Any) -> Case:
    centre, radius = far(draw) / 10, small(draw) * Fraction(10) ** int(draw.integers(-2, 3))
    ring = (x - centre) ** 2 + y**2 - radius**2
    return Case(ring**2 + small(draw), [(centre, radius), (centre + radius, 0)], "some")


FAMILIES = (
    far_well, falling_valley, deep_valley, distant_set, scattered_roots, unequal_wells,
    flat_minimum, not_attained, hyperbola, touching, subset_sum, circle,
)  # fmt: skip


def multiplied_out(formula: Formula, n: int) -> str:
    """The same polynomial, with nothing left of its form for `minimize` to use."""
    terms = read_problem(formula.text, (), "xyz"[:n], relaxed=False).objective
    powers = ("*".join(map("{}^{}".format, "xyz", e)) for e in terms)
    return " + ".join(map("({})*{}".format, terms.values(), powers)) or "0*x"


def judged(case: Case, found: Any) -> str:
    """One of "FALSE", "beaten" outside its scope, "right" in full, "value" alone, or "silent"."""
    assert all(map(case.holds, case.witnesses))
    if case.kind == "empty":
        return (
            "FALSE" if len(found.points) else "right" if found.status == "infeasible" else "silent"
        )
    if found.value == -np.inf:
        endless = case.kind == "falling" and min(map(case.objective.at, case.witnesses)) < -1e9
        return "right" if endless else "FALSE"
    low, high = found.scope or (-np.inf, np.inf)
    places = np.array(case.witnesses, dtype=float)
    inside = ((low <= places) & (places <= high)).all(axis=1)
    values = np.array([float(case.objective.at(point)) for point in case.witnesses])
    slack = 1e-5 * (1 + np.abs(values))
    beats = values + slack < (found.value if found.optimal else found.bound)
    if (beats & inside).any() or (case.kind != "falling" and found.value < values[0] - slack[0]):
        return "FALSE"
    if beats.any() or (found.optimal and case.kind == "falling"):
        return "beaten" if found.scope else "FALSE"
    if not found.optimal:
        return "silent"
    if case.kind == "some":
        return "FALSE" if found.complete else "right" if found.continuum else "value"
    near = (np.abs(found.points[:, None] - places) <= 1e-6 * (1 + np.abs(places))).all(axis=2)
    if (
        found.continuum
        or not near.any(axis=1).all()
        or (found.complete and not near.any(axis=0)[inside].all())
    ):
        return "FALSE"
    return "right" if near.any(axis=0).all() else "value"


def outcome(seed: int) -> tuple[str, str]:
    """The family and its grade. Every other round of the families is multiplied out."""
    family = FAMILIES[seed % len(FAMILIES)]
    case = family(np.random.default_rng(seed))
    formulas = [case.objective, *case.inequalities, *case.equalities]
    n = len(set(re.findall("[xyz]", "".join(formula.text for formula in formulas))))
    texts = [multiplied_out(f, n) if seed // len(FAMILIES) % 2 else f.text for f in formulas]
    signs = [" >= 0"] * len(case.inequalities) + [" = 0"] * len(case.equalities)
    found = explorer.minimize(texts[0], list(map(str.__add__, texts[1:], signs)))
    return family.__name__.replace("_", " ").capitalize(), judged(case, found)


def main(count: int = 480, first: int = 0) -> None:
    tally: dict[str, Counter[str]] = defaultdict(Counter)
    for seed in range(first, first + count):
        family, grade = outcome(seed)
        tally[family][grade] += 1
        if grade in ("FALSE", "beaten"):
            print(f"Seed {seed}: {family}, {grade}", file=sys.stderr, flush=True)
    grades = "right", "value", "silent", "beaten", "FALSE"
    print(f"| Family | {' | '.join(map(str.capitalize, grades))} |\n|---|{'--:|' * len(grades)}")
    for family, seen in tally.items():
        print(f"| {family} | {' | '.join(str(seen[grade]) for grade in grades)} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
