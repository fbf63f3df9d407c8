"""Algorithm 1 of Kang and Yang: Carathéodory-type extreme ray decomposition."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from explorer.engine.face.interfaces import Iterate, MinimalFace, Ray
from explorer.engine.face.objective import Objective
from explorer.engine.face.rules import Rule


class Move(NamedTuple):
    """One turn of the loop."""

    k: int
    face: MinimalFace
    ray: Ray
    t: float
    left: Iterate


def ray_decomp(
    X_k: Iterate, random_matrix: Callable[[int], Objective], rule: Rule, k: int = 1
) -> Iterator[Move]:
    """X = Σ t_k M_k, with each M_k an extreme ray. The paper's rule is `RULES["random"]`."""
    while not X_k.is_zero:
        F_k = X_k.minimal_face()  # F_k := minface(X_k, C)
        B_k = random_matrix(k)  # B_k := a random matrix
        M_k = rule.ray(F_k, B_k)  # M_k ∈ argmin ⟨B_k, Y⟩ over Y ∈ F_k with tr Y = 1
        t_k = X_k.largest_step(M_k)  # t_k := sup {t ≥ 0 : X_k − t M_k ∈ F_k}
        X_k = X_k.minus(t_k, M_k)  # X_{k+1} := X_k − t_k M_k
        yield Move(k, F_k, M_k, t_k, X_k)
        k += 1
