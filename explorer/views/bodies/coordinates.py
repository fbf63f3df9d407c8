"""From matrices to the points of a picture."""

import numpy as np

from explorer.numerics.symmetric import Array
from explorer.questions.spectrahedra.spectrahedron import Spectrahedron


def round_basis(spectrahedron: Spectrahedron) -> Array:
    """(q + 1, N, N): the matrix at the set's centre, and its change along each round axis."""
    interior = spectrahedron.interior
    slopes = spectrahedron.pencil.matrices[1:].astype(float)
    return np.r_[interior.matrix[None], np.tensordot(interior.axes.T, slopes, 1)]


def in_basis(basis: Array, matrices: Array) -> Array:
    """For each of the `matrices`, its coefficients in a `basis` whose first matrix is interior.

    They are homogeneous coordinates: the point is all the others over the first.
    """
    diagonal = np.diag(basis[0])
    sizes = np.sqrt(np.where(diagonal > 0, diagonal, diagonal.max()))
    scales = np.outer(sizes, sizes)
    columns = (basis / scales).reshape(len(basis), -1).T
    return np.linalg.lstsq(columns, (matrices / scales).reshape(len(matrices), -1).T)[0].T
