"""Extreme rays of a chosen rank, and the ranks that theorems rule out."""

import warnings
from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations_with_replacement, product
from math import prod

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from explorer import limits
from explorer.algebra.monomials import symmetric_power
from explorer.checks.rays import check_ray
from explorer.checks.target import Target
from explorer.engine.step import Step
from explorer.errors import InputError, whole_number
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.moments import MomentCone
from explorer.geometry.cones.point_cone import PointCone, with_points
from explorer.geometry.faces import Face, dense_face_fits
from explorer.geometry.rank_bounds import ruled_out
from explorer.numerics.least_squares import Stop, least_squares
from explorer.numerics.symmetric import ROUNDING_RIDGE, Array, norm, pack, unit, unpack
from explorer.recovery.search import holds_rank_one

#: Random starts for each number of variables, and how many such numbers are tried.
STARTS = 24
SUBSPACES = 3

#: A ray is offered only if its rank is this clear and it is extreme by this margin.
CLEAR_RANK = 1e-7
CLEAR_MARGIN = 1e-5

#: In more variables than this, an intersection has more points than any rank within the limits.
MOST_INTERSECTED = 7

#: A ray of rank 1 that misses a range by less than this is in it.
IN_THE_RANGE = 1e-8


def sample_ray(cone: Cone, *, rank: int, seed: int = 0) -> Array | None:
    """Draw an extreme ray of a given rank.

    Args:
        cone: The cone.
        rank: The rank of the ray.
        seed: Decides which ray is drawn.

    Returns:
        A verified extreme ray of trace 1, as an (N, N) matrix, or None. Unless a theorem rules
        the rank out, None comes with a warning, because such a ray may still exist.

    Example:
        >>> cone = explorer.MomentCone(n=3, d=2)
        >>> ray = explorer.sample_ray(cone, rank=6)
        >>> explorer.decompose(ray, cone).ray_ranks
        [6]
        >>> print(explorer.sample_ray(cone, rank=5))
        None
    """
    factor = ray_factor(cone, rank, seed)
    if factor is None and not ruled_out(cone, rank):
        warnings.warn(
            f"No extreme ray of rank {rank} was found; one may still exist.", stacklevel=2
        )
    return None if factor is None else cone.project(factor @ factor.T)


def ray_factor(cone: Cone, rank: int, seed: int) -> Array | None:
    """F of norm 1, with F Fᵀ the ray."""
    if not isinstance(cone, Cone):
        raise InputError(f"cone must be a cone such as a MomentCone, not {cone!r}.")
    if not cone.rays_by_rank:
        raise InputError(f"Rays are not sampled in {cone}: decompose a matrix of it instead.")
    rank = whole_number("rank", rank, 1)
    draw = np.random.default_rng(whole_number("seed", seed, 0))
    if ruled_out(cone, rank):
        return None
    if rank > 1 and not dense_face_fits(cone, rank):
        raise InputError(f"Too large: a ray of rank {rank} in {cone} cannot be verified.")
    for factor in _guesses(cone, rank, draw):
        factor = factor / norm(factor)
        roots = np.linalg.svd(factor, compute_uv=False)
        check = check_ray(cone, factor)
        if not check.fault and check.margin > CLEAR_MARGIN and roots[-1] ** 2 > CLEAR_RANK:
            return factor
    return None


def _guesses(cone: Cone, rank: int, draw: np.random.Generator) -> Iterator[Array]:
    """A ray in fewer variables is a ray in more, and low ranks are found only there."""
    if rank == 1 and cone.has_atoms:
        yield with_points(cone).vectors(np.r_[1, draw.uniform(-1, 1, cone.n)][None])
    if cone.forms is None:
        yield from _by_newton(cone, rank, draw)
        return
    smaller = [MomentCone(n, cone.d) for n in range(2, cone.n + 1)]
    for small in [small for small in smaller if not ruled_out(small, rank)][:SUBSPACES]:
        for route in (_by_intersection, _by_newton):
            for factor in route(small.conditioned, rank, draw):
                turn = np.linalg.qr(draw.standard_normal((cone.n + 1, small.n + 1)))[0]
                yield symmetric_power(turn, cone.d) @ (factor / small.forms.bombieri[:, None])


def _by_intersection(cone: PointCone, rank: int, draw: np.random.Generator) -> Iterator[Array]:
    """Cayley-Bacharach: where forms of degrees that add up to d + n + 1 meet, Σ u_i v(x_i) = 0.

    Each form is a product of linear ones, so that all the points are real. One of them gets the
    negative weight that takes one more off the rank.
    """
    if cone.n > MOST_INTERSECTED:
        return
    for degrees in combinations_with_replacement(range(2, cone.d + 2), cone.n):
        if sum(degrees) != cone.d + cone.n + 1 or prod(degrees) != rank + 2:
            continue
        for _ in range(STARTS):
            planes = [
                np.c_[-np.linspace(-1, 1, degree), np.tile(axis, (degree, 1))]
                + 0.3 / degree * draw.standard_normal((degree, cone.n + 1))
                for degree, axis in zip(degrees, np.eye(cone.n), strict=True)
            ]
            vectors = cone.vectors(np.linalg.svd(np.array(list(product(*planes))))[2][:, -1])
            relation = np.linalg.svd(vectors)[2][-1]
            weights = draw.uniform(0.5, 1.5, rank + 2)
            last = np.abs(relation).argmax()
            weights[last] = -(relation[last] ** 2) / np.delete(relation**2 / weights, last).sum()
            values, axes = np.linalg.eigh((vectors * weights) @ vectors.T)
            yield axes[:, -rank:] * np.sqrt(np.abs(values[-rank:]))


def _by_newton(cone: Cone, rank: int, draw: np.random.Generator) -> Iterator[Array]:
    """Damped least-norm Newton steps on the constraints of F Fᵀ, from a Gaussian F."""
    count = cone.constraint_count
    if max(count * cone.size**2, count**2) > limits.MAX_ENTRIES / 3:
        raise InputError(f"Too large: rays of {cone} have {count:,} equations to meet.")
    packed = cone.constraints
    matrices = unpack(packed.toarray() if hasattr(packed, "toarray") else packed)

    def trials(factor: Array, misfit: Array) -> Iterator[Array]:
        # J Jᵀ has the entries 4 ⟨A_i X, A_j⟩, so the Jacobian is never formed.
        pulled = matrices @ (factor @ factor.T)
        normal = 2 * (packed @ pack(pulled + pulled.transpose(0, 2, 1)).T)
        normal[np.diag_indices(count)] += 0.03 * norm(misfit) ** 2 + ROUNDING_RIDGE
        with suppress(np.linalg.LinAlgError):
            weights = cho_solve(cho_factor(normal, check_finite=False), misfit)
            yield unit(factor - 2 * unpack(packed.T @ weights) @ factor)

    stop = Stop(44, goal=3e-16, progress=0)
    for _ in range(int(np.clip(limits.QUICK_WORK / max(count * cone.size**3, 1), 3, STARTS))):
        start = unit(draw.standard_normal((cone.size, rank)))
        found = least_squares(lambda factor: packed @ pack(factor @ factor.T), trials, start, stop)
        if found.misfit <= stop.goal:
            yield found.point


def atom_in_range(target: Target, steps: tuple[Step, ...], k: int) -> bool:
    """Whether a ray of rank 1 was found in the face of step k. False is no proof of none."""
    step = steps[k - 1]
    if any(later.ray_rank == 1 for later in steps[k - 1 :]):
        return True
    if step.corners or step.face_dim == 1:
        return False
    face = Face.of(np.linalg.svd(target.frame.forward @ step.before.factor)[0], step.face_rank)
    return holds_rank_one(target.frame.cone, face, np.random.default_rng(0), IN_THE_RANGE)
