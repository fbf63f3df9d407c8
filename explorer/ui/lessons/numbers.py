"""The numbers that a lesson can ask for, as {{name(argument, ...)}}."""

import re
from collections.abc import Callable
from typing import Any

from explorer.engine.decompose import decompose
from explorer.errors import InputError
from explorer.experiments.proofs import stored_proofs
from explorer.experiments.stored_study import stored_study
from explorer.geometry.cones.moments import MomentCone
from explorer.geometry.example import example
from explorer.geometry.thresholds import expected_face_dimension, thresholds


def _first_ray_rank(name: str) -> int:
    shown = example(name)
    return decompose(shown.matrix, shown.cone).ray_ranks[0]


NUMBERS: dict[str, Callable[..., Any]] = {
    # Of the cone (n, d).
    "equations": lambda n, d: MomentCone(n, d).constraint_count,
    "flat_extension": lambda n, d: thresholds(MomentCone(n, d)).flat_extension,
    "second_edge": lambda n, d: thresholds(MomentCone(n, d)).range_bound + 1,
    "dimension_count": lambda n, d: thresholds(MomentCone(n, d)).dimension_count,
    "theorem": lambda n, d: thresholds(MomentCone(n, d)).theorem,
    "proved_count": lambda n, d: stored_proofs()[n, d].atoms,
    # Of s random atoms in it.
    "face_dimension": lambda n, d, s: expected_face_dimension(MomentCone(n, d), s),
    "trials": lambda n, d, s: stored_study(n=n, d=d).summary.trials[s],
    "recovered": lambda n, d, s: stored_study(n=n, d=d).summary.recovered[s],
    # Of a named example.
    "first_ray_rank": _first_ray_rank,
}


def filled(text: str) -> str:
    """The text with its numbers computed. Arguments are whole numbers or names, never code."""

    def number(found: re.Match[str]) -> str:
        words = [word.strip() for word in found[2].split(",")]
        try:
            return str(int(NUMBERS[found[1]](*(int(w) if w.isdigit() else w for w in words))))
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"{found[0]} cannot be computed: {error}") from error

    return re.sub(r"\{\{(\w+)\(([^()]*)\)\}\}", number, text)
