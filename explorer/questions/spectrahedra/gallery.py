"""Spectrahedra worth looking at. Tests check the faces that each notice names."""

from typing import NamedTuple


class Exhibit(NamedTuple):
    """One body of the gallery."""

    title: str
    pencil: str
    #: Where X starts.
    point: tuple[float, ...]
    #: What to notice, in a line.
    notice: str


GALLERY = {
    "triangle": Exhibit(
        "a triangle",
        "[[x, 0, 0], [0, y, 0], [0, 0, 1 - x - y]]",
        (0.3, 0.25),
        "A diagonal pencil gives a polytope. The triangle is a simplex, so each point has only "
        "one split into corners.",
    ),
    "square": Exhibit(
        "a square",
        "[[1 + x, 0, 0, 0], [0, 1 - x, 0, 0], [0, 0, 1 + y, 0], [0, 0, 0, 1 - y]]",
        (0.3, 0.1),
        "The 4 corners have rank 2. The sides are straight, and yet the square is no simplex: a "
        "point inside has many splits.",
    ),
    "disc": Exhibit(
        "a disc",
        "[[1 + x, y], [y, 1 - x]]",
        (0.2, 0.3),
        "Every point of the rim has rank 1, and is a face of its own. Each chord through X is a "
        "split.",
    ),
    "elliptope": Exhibit(
        "the elliptope",
        "[[1, x, y], [x, 1, z], [y, z, 1]]",
        (0.3, -0.2, 0.1),
        "The correlation matrices have 4 corners of rank 1, joined by 6 edges. The rest of the "
        "boundary is extreme points of rank 2.",
    ),
    "pillow": Exhibit(
        "the pillow",
        "[[1, x, 0, x], [x, 1, y, 0], [0, y, 1, z], [x, 0, z, 1]]",
        (0.1, 0.2, -0.1),
        "The 4 corners have rank 2, and 4 edges join them. The curved sides are extreme points of "
        "rank 3.",
    ),
    "toeplitz": Exhibit(
        "the Toeplitz body",
        "[[1, x, y, z], [x, 1, x, y], [y, x, 1, x], [z, y, x, 1]]",
        (0.1, -0.2, 0.1),
        "This is the hull of the curve (cos θ, cos 2θ, cos 3θ). The curve has rank 2, and its 2 "
        "ends have rank 1. Edges fill both sides.",
    ),
    "cylinder": Exhibit(
        "a cylinder",
        "[[1 + x, y, 0, 0], [y, 1 - x, 0, 0], [0, 0, 1 + z, 0], [0, 0, 0, 1 - z]]",
        (0.2, 0.1, 0.3),
        "Its faces are 2 discs, the upright edges, and the points of the two rims, which have "
        "rank 2. It has no corner.",
    ),
    "moment-curve": Exhibit(
        "the moment curve's hull",
        "[[1 + x, x + y, 0, 0], [x + y, y + z, 0, 0], [0, 0, 1 - x, x - y], [0, 0, x - y, y - z]]",
        (0.1, 0.5, 0.05),
        "Its points are the moments of measures on [−1, 1]. The extreme points are the atoms "
        "(t, t², t³), so a split of X is a measure.",
    ),
}
