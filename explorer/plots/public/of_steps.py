"""Pictures of one step."""

from typing import Any

from explorer.engine.step import Step
from explorer.geometry.cones.base import Cone
from explorer.plots.drawing.chart import standalone
from explorer.plots.matrices import spectra, steps


def spectrum(step: Step) -> Any:
    """Draw the eigenvalues before and after a step, and mark those that reach zero.

    Args:
        step: A `Step`.

    Returns:
        A HoloViews overlay.

    Example:
        >>> cube = explorer.example("cube")
        >>> result = explorer.decompose(cube.matrix, cube.cone)
        >>> figure = plots.spectrum(result.steps[0])
    """
    return standalone(spectra.spectrum_chart(step))


def ray(step: Step, cone: Cone) -> Any:
    """Draw the ray M_k as a heat map.

    Args:
        step: A `Step`.
        cone: The cone of its run.

    Returns:
        A HoloViews overlay.

    Example:
        >>> cube = explorer.example("cube")
        >>> result = explorer.decompose(cube.matrix, cube.cone)
        >>> figure = plots.ray(result.steps[1], cube.cone)
    """
    return standalone(steps.ray_chart(step, cone))


def ray_spectrum(step: Step, cone: Cone) -> Any:
    """Draw the nonzero eigenvalues of the ray M_k.

    Args:
        step: A `Step`.
        cone: The cone of its run.

    Returns:
        A HoloViews overlay.

    Example:
        >>> cube = explorer.example("cube")
        >>> result = explorer.decompose(cube.matrix, cube.cone)
        >>> figure = plots.ray_spectrum(result.steps[1], cube.cone)
    """
    return standalone(spectra.ray_spectrum_chart(step, cone))
