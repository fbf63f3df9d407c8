"""What a lesson's figure shows, for the app and for the static site alike.

A figure lists parts of the stage, which `panels/stage.py` names, and any of "problem", "matrix",
"atom count", "flatness", "measure" and "inspector". Or it is "transition" alone.
"""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from explorer.algebra.polynomials import QUADRATIC
from explorer.experiments.paper import REPORTED
from explorer.experiments.stored_study import stored_study
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.moments import MomentCone
from explorer.geometry.kernel import flatness_ranks
from explorer.models.decomposition import DecompositionModel
from explorer.models.problems import Question
from explorer.plots.stage.wire import chart_data, to_json
from explorer.plots.studies.transition import bounds_chart, dimension_chart
from explorer.ui.lessons.markdown import Lesson

#: The number of variables that the figure of the transition opens on.
FIRST_N = 7


def model_settings(written: Mapping[str, Any]) -> dict[str, Any]:
    """Settings of a `DecompositionModel`, from the lists and tables of a lesson's header."""
    settings = dict(written)
    if "atoms" in settings:
        table = np.array(settings["atoms"])
        settings.update(atoms=Atoms(table[:, :-1], table[:, -1]), example="atoms", n=2)
    if "problem" in settings:
        settings["problem"] = Question(**settings["problem"])
    return settings


def stage_parts(lesson: Lesson) -> list[str]:
    """The parts of the stage that a lesson keeps."""
    return [*lesson.figure, "atoms", "chain"]


def is_judged(lesson: Lesson) -> bool:
    """Whether the verdict shows from the start, since the figure cannot be stepped to its end."""
    return "transport" not in lesson.figure


def is_wide(lesson: Lesson) -> bool:
    """Whether the figure has three pictures abreast."""
    return {"plane", "section", "bars"} <= set(lesson.figure)


def flatness(model: DecompositionModel) -> str:
    """A sentence on whether the model's matrix is flat."""
    lower, whole = flatness_ranks(model.matrix, MomentCone(model.n, model.d))
    outcome = "flat" if lower == whole else "not flat"
    ranks = f"The block of degree {model.d - 1} has rank {lower} and X has rank {whole}"
    return f"{ranks}, so X is {outcome}."


@cache
def transition_sets() -> str:
    """JSON for `charts.js`: the stored trials at d = 2, with a set of charts for each n."""
    sizes = sorted(n for n, d in REPORTED if d == QUADRATIC)
    sets = []
    for n in sizes:
        study = stored_study(n=n, d=QUADRATIC)
        charts = {"recovery": bounds_chart(study), "dimension": dimension_chart(study)}
        drawn = {name: chart_data(chart) for name, chart in charts.items()}
        sets.append({"label": f"n={n}", "charts": drawn})
    return to_json({"sets": sets, "first": sizes.index(FIRST_N)})
