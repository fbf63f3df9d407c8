"""The words in which messages speak of a kind of cone."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Wording:
    """Phrases for one kind of cone. The defaults suit any."""

    #: Follows "X", for a matrix outside the cone's subspace.
    violation: str = "breaks the cone's constraints"
    #: Why a question about points or measures does not apply.
    without_points: str = (
        "The rows of this cone are not monomials, so it has no points and no measures."
    )
    #: The two kinds of ray that `Cone.is_high` tells apart. The first is empty if rank tells them.
    plain_ray: str = ""
    high_ray: str = "high-rank ray"

    def ray(self, high: bool) -> str:
        """The name of one kind of ray."""
        return self.high_ray if high else self.plain_ray


HANKEL = Wording(violation="is not Hankel")

PENCIL = Wording(violation="is no combination of the pencil's matrices")

OF_BLOCKS = Wording(
    violation="is not block-diagonal with one value for each moment",
    without_points=(
        "This does not apply to a BlockCone. `extract` joins its blocks' points, and each block "
        "can be asked about alone."
    ),
    plain_ray="point ray",
)

OF_WORDS = Wording(
    violation="has two values for one word's moment, or breaks a relation",
    without_points=(
        "This does not apply to a WordCone, whose variables are operators and not coordinates. "
        "`extract_operators` finds those."
    ),
    plain_ray="flat ray",
    high_ray="non-flat ray",
)
