"""Pictures of one step."""

import holoviews as hv
import numpy as np

from explorer.engine.step import Step
from explorer.geometry.cones.base import Cone
from explorer.plots.drawing.elements import overlay_of
from explorer.plots.matrices import spectra, steps


def spectrum(step: Step | None) -> hv.Overlay:
    """Draw the eigenvalues before and after a step, and mark those that reach zero.

    Args:
        step: A `Step`. None, which is a model's `current` step at k = 0, gives empty axes.

    Returns:
        A HoloViews overlay.

    Example:
        >>> cube = explorer.example("cube")
        >>> result = explorer.decompose(cube.matrix, cube.cone)
        >>> figure = plots.spectrum(result.steps[0])
    """
    return overlay_of(spectra.spectrum_chart(step))


def ray(step: Step | None, cone: Cone) -> hv.Overlay:
    """Draw the ray M_k as a heat map.

    Args:
        step: A `Step`. None, which is a model's `current` step at k = 0, gives empty axes.
        cone: The cone of its run.

    Returns:
        A HoloViews overlay.

    Example:
        >>> cube = explorer.example("cube")
        >>> result = explorer.decompose(cube.matrix, cube.cone)
        >>> figure = plots.ray(result.steps[1], cube.cone)
    """
    if step is None:
        blank = np.zeros((cone.size, cone.size))
        return overlay_of(steps.matrix_chart("No ray is chosen yet", blank, cone))
    return overlay_of(steps.ray_chart(step, cone))


def ray_spectrum(step: Step | None, cone: Cone) -> hv.Overlay:
    """Draw the nonzero eigenvalues of the ray M_k.

    Args:
        step: A `Step`. None, which is a model's `current` step at k = 0, gives empty axes.
        cone: The cone of its run.

    Returns:
        A HoloViews overlay.

    Example:
        >>> cube = explorer.example("cube")
        >>> result = explorer.decompose(cube.matrix, cube.cone)
        >>> figure = plots.ray_spectrum(result.steps[1], cube.cone)
    """
    return overlay_of(spectra.ray_spectrum_chart(step, cone))
