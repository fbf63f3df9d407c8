"""What `extract` returns."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from explorer.checks.moments import looks_rounded
from explorer.checks.target import Target
from explorer.checks.verdicts import PointsVerdict
from explorer.engine.display import html_table
from explorer.engine.summary import count
from explorer.geometry.cones.base import Cone
from explorer.geometry.input import Input
from explorer.numerics.symmetric import Array

#: Double precision holds no more digits than this.
MOST_DIGITS = 14

#: The sizes between which a number is written without an exponent.
SMALLEST_PLAIN = 1e-4
LARGEST_PLAIN = 1e9

#: Printed weights get further digits, up to this many, until they add up within this share.
WEIGHT_DIGITS = 4
WEIGHTS_ADD_UP = 0.005


@dataclass(frozen=True, eq=False, repr=False)
class Extraction:
    """The points that a matrix holds."""

    #: (s, n), heaviest first. A coordinate that the rows cannot determine is NaN.
    points: Array
    weights: Array
    #: The points match the moments up to this degree; 0 where there are none.
    degree: int
    #: "unique" (certified), "likely", "many" (one choice of many) or "none".
    verdict: PointsVerdict
    summary: str
    #: How they were found; "" where there are none.
    route: Literal["flat", "face", "search", "mean", "join", ""]
    #: (n,): how far each coordinate may be off.
    errors: Array
    #: Given the problem: whether the points are feasible and attain X's value of the objective.
    optimal: bool | None = None
    #: The name of each column of `points`.
    variables: tuple[str, ...] = ()
    #: With a certificate, how wide a cluster could pass for one of the points.
    spread: float = np.nan

    @classmethod
    def empty(cls, cone: Cone, summary: str, optimal: bool | None = None) -> "Extraction":
        """The answer with no points."""
        nothing = np.empty((0, cone.n)), np.empty(0)
        return cls(*nothing, 0, "none", summary, "", np.zeros(cone.n), optimal, cone.variables)

    def __repr__(self) -> str:
        return f"<Extraction of {len(self.points)} points: {self.summary}>"

    def _repr_html_(self) -> str:
        return html_table(["Weight", *self.variables], table(self), self.summary)

    @property
    def digits(self) -> int:
        """The significant digits that can be trusted in every coordinate."""
        return trusted_digits(self.points, self.errors)


def trusted_digits(points: Array, errors: Array) -> int:
    """Counted from a coordinate's largest value; from 1 where that is lost in the error."""
    known = np.isfinite(points).all(axis=0)
    if not len(points) or not known.any():
        return 0
    sizes = np.abs(points[:, known]).max(axis=0)
    errors = errors[known]
    sizes = np.where(sizes > 10 * errors, sizes, np.maximum(sizes, 1))
    return int(np.clip(np.log10(sizes / errors).min(), 0, MOST_DIGITS))


def rounded(value: float, error: float) -> str:
    """The digits of `value` that are larger than half of `error`; "?" for NaN."""
    if not np.isfinite(value):
        return "?"
    places = int(np.floor(-np.log10(error / 2)))
    value = round(float(value), places) + 0.0
    if value and not SMALLEST_PLAIN <= abs(value) < LARGEST_PLAIN:
        return f"{value:.{max(places + int(np.floor(np.log10(abs(value)))), 0)}e}"
    return f"{value:.{max(places, 0)}f}" if value else "0"


def table(found: Extraction) -> list[list[str]]:
    """A row of text for each point: its weight, then its coordinates."""
    weights = _weights_text(found.weights, max(min(found.digits, 8), 1))
    return [
        [weight, *map(rounded, point, found.errors)]
        for weight, point in zip(weights, found.points, strict=True)
    ]


def _weights_text(weights: Array, digits: int) -> list[str]:
    """To these digits; or to more, where so few would not add up to the total within 0.5%."""
    shown = [f"{weight:.{digits}g}" for weight in weights]
    adds_up = abs(sum(map(float, shown)) - weights.sum()) <= WEIGHTS_ADD_UP * weights.sum()
    return shown if adds_up or digits >= WEIGHT_DIGITS else _weights_text(weights, digits + 1)


def opening_sentences(points: Array, errors: Array, degree: int, how: str) -> str:
    """How many points there are, `how` they were found, and how many digits they have."""
    digits = trusted_digits(points, errors)
    trust = f"{count(digits, 'digit')} can be trusted" if digits else "No digit is certain"
    return (
        f"{count(len(points), 'point')}, from the moments up to degree {degree}, {how}. "
        f"{trust} (errors up to {np.nanmax(np.r_[errors, 0]):.1g})."
    )


def rounding_note(data: Input, tolerance: float | None) -> str:
    """Says so where the moments' last digits were taken as rounded, and is otherwise empty."""
    if tolerance or not looks_rounded(data):
        return ""
    return (
        "The moments were taken as rounded in their last digit. If they are exact, give a small "
        "tolerance, such as 1e-12."
    )


def uniqueness_claim(target: Target, spread: float) -> str:
    """What a certificate shows, for points whose clusters could have this `spread`."""
    return (
        f"No other measure has these moments to within {target.noise.tolerance:.1e} (numerical "
        "certificate), except that each point could be a cluster with a spread of "
        f"{spread:.1e}."
    )
