"""Plots as plain functions from a step, result or study to a HoloViews object."""

from explorer.plots.public.of_runs import (
    atom_basis,
    face_section,
    face_section_3d,
    face_sizes,
    nested_faces,
    progress,
    rank_intervals,
    ray_emergence,
    ray_sum,
    recovered_atoms,
)
from explorer.plots.public.of_signed_atoms import signed_atoms, signed_atoms_3d
from explorer.plots.public.of_steps import ray, ray_spectrum, spectrum
from explorer.plots.public.of_studies import (
    atom_counts,
    face_dimensions,
    rank_by_s,
    rank_by_seed,
    rank_by_step,
    rank_histogram,
    recovery_errors,
    recovery_rate,
)
from explorer.plots.stage.export import save_html

__all__ = [
    "atom_basis",
    "atom_counts",
    "face_dimensions",
    "face_section",
    "face_section_3d",
    "face_sizes",
    "nested_faces",
    "progress",
    "rank_by_s",
    "rank_by_seed",
    "rank_by_step",
    "rank_histogram",
    "rank_intervals",
    "ray",
    "ray_emergence",
    "ray_spectrum",
    "ray_sum",
    "recovered_atoms",
    "recovery_errors",
    "recovery_rate",
    "save_html",
    "signed_atoms",
    "signed_atoms_3d",
    "spectrum",
]
