"""That generic faces are simplicial up to the dimension count, proved cone by cone."""

import json
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from explorer.experiments.stored_study import FOLDER
from explorer.geometry.cones.moments import MomentCone
from explorer.geometry.thresholds import thresholds
from explorer.questions.faces.generic_face import generic_face

FORMAT = "moment-explorer-proofs"
VERSION = 1

PATH = FOLDER / "proofs.json"


class CountProof(NamedTuple):
    """What `generic_face` says at the dimension count of a cone, and one atom later."""

    #: The dimension count.
    atoms: int
    dimension: int | None
    next_dimension: int | None
    #: Whether both dimensions are proved.
    proved: bool

    @property
    def simplicial(self) -> bool:
        """Whether generic faces are proved to be simplices up to the count."""
        return self.proved and self.dimension == self.atoms


def prove_count(n: int, d: int) -> CountProof:
    """Raises `InputError` where the cone is too large."""
    cone = MomentCone(n, d)
    count = thresholds(cone).dimension_count
    at = generic_face(cone, count)
    after = generic_face(cone, count + 1)
    return CountProof(count, at.dimension, after.dimension, at.proved and after.proved)


@cache
def stored_proofs() -> dict[tuple[int, int], CountProof]:
    """By (n, d), for the paper's 12 pairs. `python -m benchmarks.proofs --write` makes them."""
    rows = json.loads(PATH.read_text(encoding="utf-8"))["proofs"]
    return {(n, d): CountProof(*rest) for n, d, *rest in rows}


def proofs_json(proofs: Mapping[tuple[int, int], CountProof]) -> str:
    """The packaged file of proofs, with one for each pair (n, d)."""
    rows = [[*pair, *proof] for pair, proof in proofs.items()]
    return json.dumps({"format": FORMAT, "version": VERSION, "proofs": rows}) + "\n"
