"""Matrices worth looking at, each built from its definition. Tests check every stated number."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np

from explorer.errors import one_of
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.blocks import BlockCone
from explorer.geometry.cones.general import SpectrahedralCone
from explorer.geometry.cones.moments import MomentCone
from explorer.geometry.cones.words import WordCone
from explorer.numerics.symmetric import Array


@dataclass(frozen=True, eq=False)
class Example:
    """A matrix with its cone, as `example` returns it."""

    title: str
    #: What to notice, in a line.
    notice: str
    matrix: Array
    cone: Cone
    #: The atoms that the matrix was built from, where it was.
    planted: Atoms | None = None
    #: For a ray that was built from signed points: a measure on them, whose face holds it.
    face: Array | None = None


_Built = tuple[Array, Cone, Atoms | None] | tuple[Array, Cone, None, Array]
_CUBE = np.array(list(product((-1.0, 1.0), repeat=3)))
_GRID = np.array(list(product((-1.0, 0.0, 1.0), repeat=2)))


def _planted(d: int, points: Array, weights: Array) -> _Built:
    cone = MomentCone(points.shape[1], d)
    return cone.matrix(points, weights), cone, Atoms(points, weights)


def _disc() -> _Built:
    return np.array([[0.6, 0.15], [0.15, 0.4]]), SpectrahedralCone([], size=2), None


def _elliptope() -> _Built:
    cone = SpectrahedralCone([np.diag([1.0, -1, 0]), np.diag([0.0, 1, -1])])
    return np.array([[1, 0.3, -0.2], [0.3, 1, 0.1], [-0.2, 0.1, 1]]), cone, None


def _line() -> _Built:
    x = np.array([-0.9, -0.3, 0.3, 0.9])
    return _planted(2, np.c_[x, x / 2], np.full(4, 0.25))


def _beyond_flat() -> _Built:
    angles = 2 * np.pi * np.arange(6) / 6
    ring = np.c_[np.cos(angles), np.sin(angles)] * np.array([0.9, 0.7] * 3)[:, None]
    return _planted(3, np.r_[ring, [[0.1, 0.05]]].round(2), np.arange(4, 11) / 10)


def _past_transition() -> _Built:
    atoms = MomentCone(3, 2).sample(7, seed=0)
    return _planted(2, atoms.points, atoms.weights)


def _cayley_bacharach(d: int, points: Array) -> _Built:
    """A high-rank ray on points that satisfy one relation Σ u_i v_d(x_i) = 0.

    With weight 1 on all but the last, and −u_last² / Σ_others u_i² on it, the matrix is PSD with
    one more kernel vector (Blekherman).
    """
    cone = MomentCone(points.shape[1], d)
    relation = np.linalg.svd(cone.vectors(np.c_[np.ones(len(points)), points]))[2][-1]
    last = -(relation[-1] ** 2) / (relation[:-1] ** 2).sum()
    return (
        cone.matrix(points, np.r_[np.ones(len(points) - 1), last]),
        cone,
        None,
        cone.matrix(points),
    )


def _infinity() -> _Built:
    cone = MomentCone(2, 2)
    finite = np.array([[-0.5, 0.2], [0.6, -0.4]])
    far = cone.vectors(np.array([[0.0, 0.6, 0.8]]))
    return cone.matrix(finite, [0.5, 0.5]) + far @ far.T, cone, None


def _chain() -> _Built:
    """The minimisers of Σ (x_j² − a_j²)² + Σ (x_j/a_j − x_{j+1}/a_{j+1})², without one link."""
    pairs = MomentCone(2, 2).monomials
    unit = np.eye(5, dtype=int)
    cone = BlockCone([pairs @ unit[j : j + 2] for j in range(4)])
    signs = np.repeat(list(product((1, -1), repeat=2)), (3, 2), axis=1)
    return cone.matrix(signs * [0.8, 1.1, 0.6, 1.0, 0.7], [0.4, 0.3, 0.2, 0.1]), cone, None


def _chsh() -> _Built:
    """0.7 of Tsirelson's strategy on two qubits, and 0.3 of the one in which all is 1."""
    names = ["A1", "A2", "B1", "B2"]
    pairs = list(product(("A1", "A2"), ("B1", "B2")))
    words = ["1", *names, "A1*A2", "A2*A1", "B1*B2", "B2*B1", *map("*".join, pairs)]
    cone = WordCone(words, [f"{a}^2 = 1" for a in names] + [f"{a}*{b} = {b}*{a}" for a, b in pairs])
    z = np.diag([1.0, -1])
    x = np.array([[0.0, 1], [1, 0]])
    one = np.eye(2)
    quantum = [
        np.kron(z, one),
        np.kron(x, one),
        *(np.kron(one, z + s * x) / np.sqrt(2) for s in (1, -1)),
    ]
    entangled = cone.matrix(one.ravel() / np.sqrt(2), dict(zip(names, quantum, strict=True)))
    return 0.7 * entangled + 0.3 * cone.matrix([1], dict.fromkeys(names, np.eye(1))), cone, None


_EXAMPLES: dict[str, tuple[str, str, Callable[[], _Built]]] = {
    "disc": (
        "The 2 × 2 PSD cone",
        "At trace 1 the cone is a disc. Every point of its rim is an extreme ray of rank 1, so "
        "each chord through X is a decomposition.",
        _disc,
    ),
    "elliptope": (
        "The 3 × 3 elliptope",
        "Correlation matrices form an inflated tetrahedron (see it in 3-D): 4 corners of rank 1, "
        "and curved sides made of extreme rays of rank 2.",
        _elliptope,
    ),
    "line": (
        "Atoms on a line",
        "4 atoms on a line give only rank 3. The face has dimension 5, and the decomposition "
        "returns 3 other atoms on the same line.",
        _line,
    ),
    "beyond-flat": (
        "More atoms than flat extension",
        "Flat extension extracts at most 6 atoms at n=2, d=3. Here are 7, and the face is still "
        "a simplex with those atoms as its corners.",
        _beyond_flat,
    ),
    "past-transition": (
        "First s past the transition",
        "7 atoms at n=3, d=2 give a face of dimension 8: one too many for a simplex. Most "
        "objectives still land on a planted atom; draw new ones until one does not.",
        _past_transition,
    ),
    "cube": (
        "The corners of a cube",
        "The 8 corners give rank 7 and a face of dimension 8. X has a representing measure, yet "
        "removing as much of a corner as possible leaves a ray of rank 6.",
        lambda: _planted(2, _CUBE, np.full(8, 1 / 8)),
    ),
    "rank-6": (
        "Cayley-Bacharach ray, rank 6",
        "The 8 corners of a cube, one with a negative weight, give a PSD matrix of rank 6 that is "
        "itself an extreme ray. No measure has these moments.",
        lambda: _cayley_bacharach(2, _CUBE),
    ),
    "rank-7": (
        "Cayley-Bacharach ray, rank 7",
        "The 9 points of a 3 × 3 grid, one with a negative weight, give an extreme ray of rank 7 "
        "at n=2, d=3. No measure has these moments.",
        lambda: _cayley_bacharach(3, _GRID),
    ),
    "infinity": (
        "An atom at infinity",
        "Of the 3 rank-one rays, one adds only to the moments of degree 4. It is a direction, "
        "(0.6, 0.8), and not a point.",
        _infinity,
    ),
    "chain": (
        "A chain of wells, in blocks",
        "4 blocks each see two neighbours among 5 variables. Only the third block tells the 4 "
        "points apart, and each point's ray has rank 4: one in each block.",
        _chain,
    ),
    "chsh": (
        "CHSH, with operators",
        "X mixes Tsirelson's strategy, which reaches 2√2, with a classical one, which reaches 2. "
        "Their rays have ranks 4 and 1, and each gives its state and operators back.",
        _chsh,
    ),
}

TITLES = {name: entry[0] for name, entry in _EXAMPLES.items()}


def example(name: str) -> Example:
    """Build one of the app's examples.

    Args:
        name: Such as "cube" or "rank-7". The error for an unknown name lists them all.

    Returns:
        An `Example`, with its `matrix`, `cone` and `title`, and the `planted` atoms if it has any.

    Example:
        >>> cube = explorer.example("cube")
        >>> cube.cone, cube.planted.points.shape
        (MomentCone(n=3, d=2), (8, 3))
    """
    title, notice, build = _EXAMPLES[one_of("example", name, _EXAMPLES)]
    return Example(title, notice, *build())
