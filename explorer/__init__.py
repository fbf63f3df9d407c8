"""Split a moment matrix into extreme rays, one step at a time. docs/api.md lists these names."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from explorer.analysis.measures.find import find_measure
    from explorer.analysis.problems.minimize import minimize
    from explorer.analysis.problems.testing import extract
    from explorer.analysis.rays import sample_ray
    from explorer.analysis.signed.signed_atoms import signed_atoms
    from explorer.engine.face.objective import Choice
    from explorer.engine.result import Decomposition
    from explorer.engine.run import decompose, steps
    from explorer.engine.settings import PaperOptions
    from explorer.engine.step import Step
    from explorer.errors import InputError
    from explorer.experiments.folder import load_study
    from explorer.experiments.packaged import stored_study
    from explorer.experiments.study import Study
    from explorer.experiments.sweeps import sweep
    from explorer.files.loading import load
    from explorer.files.runs import load_run, save_run
    from explorer.geometry.atoms import Atoms
    from explorer.geometry.cones.general import SpectrahedralCone
    from explorer.geometry.cones.moments import MomentCone
    from explorer.geometry.cones.partial import MonomialCone
    from explorer.geometry.examples import example
    from explorer.geometry.thresholds import thresholds
    from explorer.models.decomposition import DecompositionModel
    from explorer.models.sweep import SweepModel

# Loaded on first use: decomposing needs neither pandas nor Param, and the command can catch an
# interrupt before NumPy has loaded.
_LAZY = {
    "Atoms": "geometry.atoms",
    "Choice": "engine.face.objective",
    "Decomposition": "engine.result",
    "DecompositionModel": "models.decomposition",
    "InputError": "errors",
    "MomentCone": "geometry.cones.moments",
    "MonomialCone": "geometry.cones.partial",
    "PaperOptions": "engine.settings",
    "SpectrahedralCone": "geometry.cones.general",
    "Step": "engine.step",
    "Study": "experiments.study",
    "SweepModel": "models.sweep",
    "decompose": "engine.run",
    "example": "geometry.examples",
    "extract": "analysis.problems.testing",
    "find_measure": "analysis.measures.find",
    "load": "files.loading",
    "load_run": "files.runs",
    "load_study": "experiments.folder",
    "minimize": "analysis.problems.minimize",
    "sample_ray": "analysis.rays",
    "save_run": "files.runs",
    "signed_atoms": "analysis.signed.signed_atoms",
    "steps": "engine.run",
    "stored_study": "experiments.packaged",
    "sweep": "experiments.sweeps",
    "thresholds": "geometry.thresholds",
}

__all__ = [
    "Atoms",
    "Choice",
    "Decomposition",
    "DecompositionModel",
    "InputError",
    "MomentCone",
    "MonomialCone",
    "PaperOptions",
    "SpectrahedralCone",
    "Step",
    "Study",
    "SweepModel",
    "decompose",
    "example",
    "extract",
    "find_measure",
    "load",
    "load_run",
    "load_study",
    "minimize",
    "sample_ray",
    "save_run",
    "signed_atoms",
    "steps",
    "stored_study",
    "sweep",
    "thresholds",
]


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'explorer' has no attribute {name!r}")
    return getattr(import_module(f"explorer.{_LAZY[name]}"), name)


def __dir__() -> list[str]:
    return __all__
