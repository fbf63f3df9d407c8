"""Atoms moved to fit the input's own moments, under the likeliest model of their errors."""

import numpy as np

from explorer.engine.reading.spectrum import View
from explorer.geometry import fitting
from explorer.geometry.symmetric import Array


def refined(view: View, points: Array, exact: bool, columns: Array | None = None) -> Array:
    """Homogeneous points (s, n + 1) in the view's frame, whose lengths carry their weights.

    Given `columns`, only the moments in those columns of X are fitted.
    """
    frame, cone = view.frame, view.frame.cone
    if not fitting.dense_fit_is_cheap(cone.rows, len(points)):
        if cone.forms is None or columns is not None:
            return points
        return fitting.fit_matrix(cone.forms, view.matrix, points)
    # The errors are independent in the input's moments, not in the centred ones. They may be
    # relative to each moment's size (rounding) or absolute (solvers, fixed decimals).
    models = [np.abs(frame.backward) @ cone.scale]
    if not exact:
        models.append(np.ones(cone.size))
    outer, matrix = frame.points_outward(points), (view.input + view.input.T) / 2
    fits = [fitting.fit_moments(cone.rows, matrix, outer, sizes, columns) for sizes in models]
    return frame.points_inward(min(fits, key=lambda fit: fit[1])[0])
