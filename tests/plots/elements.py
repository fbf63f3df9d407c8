"""The data of a public plot, by the names of its elements."""

import holoviews as hv
import numpy as np


def elements_of(plot, name):
    return [found for found in plot.traverse(lambda e: e, [hv.Element]) if found.group == name]


def drawn(plot, name):
    """The columns of the elements of this name. Their places are called x, y, or x0, y0, x1, y1."""
    columns = {}
    for element in elements_of(plot, name):
        has_ends = isinstance(element, hv.Segments | hv.Rectangles)
        places = ["x0", "y0", "x1", "y1"] if has_ends else ["x", "y"]
        names = places + [dimension.name for dimension in element.dimensions()[len(places) :]]
        for j, column in enumerate(names):
            columns[column] = (
                np.r_[columns[column], element.dimension_values(j)]
                if column in columns
                else element.dimension_values(j)
            )
    return columns
