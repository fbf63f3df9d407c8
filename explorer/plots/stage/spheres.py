"""The circle or sphere of objectives, as the plain data that `static/sphere.js` draws."""

import numpy as np

from explorer.algebra.variables import subscript
from explorer.engine.step import Step
from explorer.numerics.symmetric import Array
from explorer.plots.drawing import colours
from explorer.plots.drawing.scene import Scene
from explorer.plots.stage.wire import Json
from explorer.views.bodies.coordinates import in_basis
from explorer.views.objective_map import ObjectiveMap, Region, has_map, objective_map

#: Decimals of a ray's coordinates, of which the largest is 1.
RAY_DECIMALS = 4

#: The browser places borders by a vote among objectives. One at a border has about the first
#: number of votes, and none has more than the second.
BORDER_VOTES = 20
MOST_VOTES = 99

#: The dimension of a face with just two extreme rays.
SEGMENT = 2


def no_sphere(step: Step, coming: bool = False) -> Json:
    """Says why the face of a step has no map, or that it is on its way."""
    if step.face_dim == 1:
        note = "The face is one extreme ray, which every objective picks."
    elif step.face_dim == SEGMENT:
        note = "The face has two extreme rays, and each is picked by half of the objectives."
    elif not has_map(step):
        note = f"They are drawn for small faces of dimension 3 or 4. This one has {step.face_dim}."
    elif coming:
        note = "The objectives are being tried…"
    else:
        note = "The face is too thin to tell which ray each objective picks."
    return {"title": _title(step), "note": note}


def sphere_data(scene: Scene, k: int, basis: Array | None, turn: Array | None) -> Json:
    """For the face of step k.

    `basis` holds the matrices at the origin of the picture beside it, and along its axes; None if
    that does not show the whole face. `turn` takes those axes to any others that are on screen.
    """
    step = scene.steps[k - 1]
    found = objective_map(scene.steps, k)
    if found is None:
        return no_sphere(step)
    scale = np.abs(found.rays).max()
    rays, cells = np.unique(
        np.c_[(found.rays / scale).round(RAY_DECIMALS), found.labels], axis=0, return_inverse=True
    )
    palette = colours.of_ranks(found.rank_shares)
    data = {
        "title": _title(step),
        "caption": _caption(found),
        "k": k,
        "size": found.grid.shape[1],
        "rays": rays[:, :-1],
        "labels": rays[:, -1].astype(int),
        "cells": cells.ravel(),
        "votes": _votes(found),
        "regions": [_region(scene, found, j, palette) for j in range(len(found.regions))],
        "shares": [(rank, share, palette[rank]) for rank, share in found.rank_shares.items()],
        "objective": found.direction_of(step.support()) if step.support else None,
        "colour": colours.RAY,
        "turn": np.eye(found.grid.shape[1]),
    }
    if basis is not None:
        to_picture = in_basis(basis, found.frame).T
        data["turn"] = _upright(to_picture, found.rays.mean(axis=0), turn)
        to_picture[:, 1:] *= scale
        whole = to_picture.shape[0] == to_picture.shape[1]
        data |= {
            "toPicture": to_picture,
            "fromPicture": np.linalg.inv(to_picture) if whole else None,
        }
    return data


def _votes(found: ObjectiveMap) -> Array:
    """Each objective's margin as a whole number, on one scale at the borders of all regions."""
    labels = found.labels
    votes = np.empty(len(found.labels))
    at_border = (labels != np.roll(labels, 1)) | (labels != np.roll(labels, -1))
    for label in np.unique(labels):
        own = labels == label
        typical = found.margins[own & at_border].mean() if (own & at_border).any() else 1.0
        votes[own] = found.margins[own] / max(typical, np.finfo(float).tiny)
    return np.clip(np.round(BORDER_VOTES * votes), 1, MOST_VOTES).astype(int)


def _caption(found: ObjectiveMap) -> str:
    """How to read a map of the objectives."""
    kinds = {region.is_corner for region in found.regions}
    notes = []
    if True in kinds:
        notes.append("A solid region picks one corner.")
    if False in kinds:
        notes.append("In a pale one the ray moves with the objective.")
    if True not in kinds:
        notes = ["The ray moves with the objective, as there is no corner."]
    return " ".join([*notes, f"The shares are probabilities, from {len(found.grid):,} objectives."])


def _title(step: Step) -> str:
    return f"The objectives on F{subscript(step.k)}"


def _region(scene: Scene, found: ObjectiveMap, j: int, palette: dict[int, str]) -> Json:
    """Region j of a map, for the browser."""
    region: Region = found.regions[j]
    return {
        "rank": region.rank,
        "share": region.share,
        "isCorner": region.is_corner,
        "colour": palette[region.rank],
        "name": scene.letter_of(scene.steps[region.k - 1]) if region.k and scene.planted else "",
        "middle": found.grid[found.labels == j].mean(axis=0),
    }


def _upright(to_picture: Array, inside: Array, turn: Array | None) -> Array:
    """The orthogonal map that best turns the sphere like the picture of its face."""
    size = len(inside)
    weight, *place = to_picture @ np.r_[1, inside]
    slopes = weight * to_picture[1:, 1:] - np.outer(place, to_picture[0, 1:])
    if turn is not None:
        slopes = turn @ slopes
    left, _, right = np.linalg.svd(slopes[:size])
    return np.asarray(left @ right)
