"""One matrix of a cone, with what is known of its errors."""

from dataclasses import dataclass

import numpy as np

from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.point_cone import PointCone, with_points
from explorer.numerics.symmetric import Array


class MomentList(np.ndarray):
    """A moment matrix that `load` built from a list of moments.

    It is a plain array, whose type tells each question that every moment is data. Copies, multiples
    and slices keep the type, and `numpy.asarray` drops it.
    """

    def __array_wrap__(  # type: ignore[override]
        self, array: Array, context: object = None, return_scalar: bool = False, /
    ) -> Array:
        """A result of another shape, such as a sum, is no list of moments."""
        if array.shape == self.shape:
            return array.view(MomentList)
        return array[()] if return_scalar else np.asarray(array)

    def __repr__(self) -> str:
        return repr(np.asarray(self))


@dataclass(frozen=True, eq=False)
class Input:
    """The matrix X that a question is about."""

    matrix: Array
    cone: Cone
    #: Whether X came from a list of moments. Each is then data, with an error relative to its size.
    listed: bool = False
    #: (n,): where it is known, the units in which X's noise is absolute, as a solver's is.
    noise_units: Array | None = None

    @property
    def point_cone(self) -> PointCone:
        """The cone, for a question about points. Raises `InputError` if it has none."""
        return with_points(self.cone)

    @property
    def to_pass_on(self) -> Array:
        """X as a user gets it, so that a public function will read it as this one did."""
        return self.matrix.view(MomentList) if self.listed else self.matrix

    @property
    def top_is_given(self) -> bool:
        """Whether all of X is the user's, and no top moments were filled in."""
        return not self.cone.has_atoms or self.point_cone.top_is_given
