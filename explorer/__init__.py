"""Split a moment matrix into extreme rays, one step at a time. docs/api.md lists these names."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from explorer.engine.decompose import decompose as decompose
    from explorer.engine.face.objective import Choice as Choice
    from explorer.engine.result import Decomposition as Decomposition
    from explorer.engine.settings import PaperOptions as PaperOptions
    from explorer.engine.step import Step as Step
    from explorer.engine.steps import steps as steps
    from explorer.errors import InputError as InputError
    from explorer.experiments.load_study import load_study as load_study
    from explorer.experiments.stored_study import stored_study as stored_study
    from explorer.experiments.study import Study as Study
    from explorer.experiments.sweep import sweep as sweep
    from explorer.files.load import load as load
    from explorer.files.load_run import load_run as load_run
    from explorer.files.save_run import save_run as save_run
    from explorer.geometry.atoms import Atoms as Atoms
    from explorer.geometry.cones.blocks import BlockCone as BlockCone
    from explorer.geometry.cones.general import SpectrahedralCone as SpectrahedralCone
    from explorer.geometry.cones.moments import MomentCone as MomentCone
    from explorer.geometry.cones.monomial_cone import MonomialCone as MonomialCone
    from explorer.geometry.cones.words import WordCone as WordCone
    from explorer.geometry.example import example as example
    from explorer.geometry.thresholds import thresholds as thresholds
    from explorer.models.decomposition import DecompositionModel as DecompositionModel
    from explorer.models.sweep import SweepModel as SweepModel
    from explorer.questions.extract import extract as extract
    from explorer.questions.extract_operators import extract_operators as extract_operators
    from explorer.questions.faces.generic_face import generic_face as generic_face
    from explorer.questions.faces.minimal_face import minimal_face as minimal_face
    from explorer.questions.measures.find_measure import find_measure as find_measure
    from explorer.questions.minima.minimize import minimize as minimize
    from explorer.questions.rays.sample_ray import sample_ray as sample_ray
    from explorer.questions.rays.signed_atoms import signed_atoms as signed_atoms
    from explorer.questions.spectrahedra.spectrahedron import Spectrahedron as Spectrahedron

# Loaded on first use: decomposing needs neither pandas nor Param, and the command can catch an
# interrupt before NumPy has loaded.
_LAZY = {
    "Atoms": "geometry.atoms",
    "BlockCone": "geometry.cones.blocks",
    "Choice": "engine.face.objective",
    "Decomposition": "engine.result",
    "DecompositionModel": "models.decomposition",
    "InputError": "errors",
    "MomentCone": "geometry.cones.moments",
    "MonomialCone": "geometry.cones.monomial_cone",
    "PaperOptions": "engine.settings",
    "SpectrahedralCone": "geometry.cones.general",
    "Spectrahedron": "questions.spectrahedra.spectrahedron",
    "Step": "engine.step",
    "Study": "experiments.study",
    "SweepModel": "models.sweep",
    "WordCone": "geometry.cones.words",
    "decompose": "engine.decompose",
    "example": "geometry.example",
    "extract": "questions.extract",
    "extract_operators": "questions.extract_operators",
    "find_measure": "questions.measures.find_measure",
    "generic_face": "questions.faces.generic_face",
    "load": "files.load",
    "load_run": "files.load_run",
    "load_study": "experiments.load_study",
    "minimal_face": "questions.faces.minimal_face",
    "minimize": "questions.minima.minimize",
    "sample_ray": "questions.rays.sample_ray",
    "save_run": "files.save_run",
    "signed_atoms": "questions.rays.signed_atoms",
    "steps": "engine.steps",
    "stored_study": "experiments.stored_study",
    "sweep": "experiments.sweep",
    "thresholds": "geometry.thresholds",
}

__all__ = list(_LAZY)


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'explorer' has no attribute {name!r}")
    return getattr(import_module(f"explorer.{_LAZY[name]}"), name)


def __dir__() -> list[str]:
    return __all__
