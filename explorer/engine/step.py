"""One step of a decomposition. Dense matrices and spectra are formed on demand."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from explorer.checks.rays import RayCheck
from explorer.engine.display import STEP_COLUMNS, html_table
from explorer.numerics.symmetric import Array, congruence, eigen_descending, frozen

#: The random elements of its face's span that a step keeps: enough for a solid section.
RANDOM_ELEMENTS = 3

#: What chose a ray: an objective, a search for an atom, its weight among corners, or the user.
ChosenBy = Literal["objective", "search", "weight", "hand"]


@dataclass(frozen=True, eq=False)
class Snapshot:
    """X_k = V Vᵀ + rest, where V is the `kept` columns. Steps share `columns` and `rest`."""

    columns: Array
    kept: Array | slice
    #: The part of the input outside the face: its noise.
    rest: Array
    rank: int

    @classmethod
    def of_matrix(cls, matrix: Array, rank: int) -> "Snapshot":
        """From a dense X_k, whose first `rank` eigenvalues are its part in the face."""
        values, vectors = eigen_descending(matrix)
        columns = vectors[:, :rank] * np.sqrt(np.maximum(values[:rank], 0))
        return cls(columns, slice(None), matrix - columns @ columns.T, rank)

    @property
    def factor(self) -> Array:
        """V."""
        return self.columns[:, self.kept]

    @property
    def matrix(self) -> Array:
        """X_k: (N, N)."""
        factor = self.factor
        return factor @ factor.T + self.rest

    @cached_property
    def spectrum(self) -> Array:
        """The eigenvalues of X_k, descending."""
        return frozen(np.linalg.eigvalsh(self.matrix)[::-1].copy())


@dataclass(frozen=True, eq=False)
class Span:
    """Matrices L C Lᵀ of a face's span: some random ones and then, if it is small, a basis.

    They are kept as factors, since forming them far from the origin would lose their digits.
    """

    #: The C, (count, r, r).
    elements: Array
    #: L of (N, r), in the input's basis.
    lift: Array

    @property
    def basis(self) -> "Span | None":
        """Without the random elements; None where the span was too large to keep a basis."""
        kept = self.elements[RANDOM_ELEMENTS:]
        return Span(kept, self.lift) if len(kept) else None

    def seen_through(self, change: Array) -> Array:
        """Pᵀ Y P for each matrix Y, where P = `change` is (N, p)."""
        return congruence(self.elements, self.lift.T @ change)


@dataclass(frozen=True, eq=False)
class Corners:
    """The generators of a simplicial face that are still present, and the one this step takes."""

    alive: Array
    taken: int


@dataclass(frozen=True, eq=False, repr=False)
class Step:
    """X_{k+1} = X_k − t M_k, where M_k is an extreme ray of the minimal face of X_k."""

    k: int
    face_rank: int
    face_dim: int
    ray_rank: int
    t: float
    #: ‖X − Σ_{j≤k} t_j M_j‖_F / ‖X‖_F, against the input.
    residual: float
    check: RayCheck = field(repr=False)
    #: F of (N, ray_rank), with M_k = F Fᵀ.
    ray_factor: Array = field(repr=False)
    #: Why each earlier attempt at this step was rejected.
    retries: tuple[str, ...] = ()
    chosen_by: ChosenBy = "objective"
    before: Snapshot = field(repr=False, kw_only=True)
    after: Snapshot = field(repr=False, kw_only=True)
    #: Set where the face is simplicial.
    simplex: Corners | None = field(default=None, repr=False, kw_only=True)
    #: Gives S with ⟨S, Y⟩ ≥ 0 on the face and 0 at M_k, where an objective chose the ray.
    support: Callable[[], Array] | None = field(default=None, repr=False, kw_only=True)
    #: Gives elements of the face's span, where the face is not known to be simplicial.
    directions: Callable[[], Span] | None = field(default=None, repr=False, kw_only=True)

    def __post_init__(self) -> None:
        frozen(self.ray_factor)

    def __str__(self) -> str:
        failed = "" if self.verified else f", NOT verified: {self.check.fault}"
        return (
            f"Step {self.k}: face of rank {self.face_rank} and dimension {self.face_dim}, ray of "
            f"rank {self.ray_rank}, t = {self.t:.4g}, residual {self.residual:.2g}{failed}"
        )

    def __repr__(self) -> str:
        return f"<{self}>"

    def _repr_html_(self) -> str:
        return html_table(STEP_COLUMNS, [self.cells], self.check.fault)

    @property
    def cells(self) -> list[object]:
        """The step as a row of a table."""
        numbers = [self.k, self.face_rank, self.face_dim, self.ray_rank]
        return [*numbers, f"{self.t:.4g}", f"{self.residual:.2e}"]

    @property
    def ray(self) -> Array:
        """M_k: (N, N), of trace 1."""
        return frozen(self.ray_factor @ self.ray_factor.T)

    @property
    def ray_spectrum(self) -> Array:
        """The nonzero eigenvalues of M_k, descending."""
        return np.linalg.svd(self.ray_factor, compute_uv=False) ** 2

    @property
    def iterate(self) -> Array:
        """X_k: (N, N)."""
        return frozen(self.before.matrix)

    @property
    def spectrum(self) -> Array:
        """Eigenvalues of X_k, descending."""
        return self.before.spectrum

    @property
    def spectrum_after(self) -> Array:
        """Eigenvalues of X_{k+1}, descending."""
        return self.after.spectrum

    @property
    def rank_after(self) -> int:
        """The rank of X_{k+1}."""
        return self.after.rank

    @property
    def verified(self) -> bool:
        """Whether the ray passed its check."""
        return not self.check.fault

    @property
    def high(self) -> bool:
        """Whether the ray's rank is over 1; for blocks and words, see `Cone.is_high`."""
        return self.check.high

    @property
    def corners(self) -> tuple[int, ...]:
        """The corners that a `Choice` can name here; none unless the face is simplicial."""
        return () if self.simplex is None else tuple(self.simplex.alive.tolist())
