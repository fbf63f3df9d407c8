"""Runs that are computed ahead, each with all that its page shows. `static/site.js` plays them."""

from collections.abc import Collection
from dataclasses import replace
from html import escape

from explorer.engine.step import Step
from explorer.geometry.cones.moments import MomentCone
from explorer.models.decomposition import DecompositionModel
from explorer.plots.stage import captions
from explorer.plots.stage.wire import Json, aside_data, to_json
from explorer.questions.spectrahedra.gallery import GALLERY
from explorer.ui.lessons import figures
from explorer.ui.lessons.markdown import Lesson
from explorer.ui.panels.hankel import hankel_html
from explorer.ui.panels.inspector import check_html
from explorer.ui.panels.measure import finding_html, finding_lines, measure_search, subject_of
from explorer.ui.panels.problem import answer_html
from explorer.ui.panels.stage import PARTS
from explorer.ui.panels.stage_film import FIRST_AXES, new_film
from explorer.ui.panels.stage_state import Subject

#: The parts of the stage that the gallery shows.
GALLERY_PARTS = ("transport", "body", "point", "sphere", "story", "chain", "sum", "verdict")


def lesson_runs(lesson: Lesson) -> str:
    """JSON with the variants of a lesson's run, and the films of its further objectives."""
    variants = []
    for label, changes in (lesson.variants or {"": {}}).items():
        model = DecompositionModel(**figures.model_settings(lesson.settings | changes))
        first_step = model.k
        film = _lesson_film(lesson, model)
        variants.append(
            _with_film({"label": label, "k": first_step, **_beside(lesson, model)}, film)
        )
    model = DecompositionModel(**figures.model_settings(lesson.settings))
    objectives = []
    for _ in range(lesson.objectives):
        model.reset()
        model.redraw()
        objectives.append(_lesson_film(lesson, model))
    return _runs(variants, objectives)


def gallery_runs() -> str:
    """The same for the gallery, with a variant for each spectrahedron."""
    variants = []
    for exhibit in GALLERY.values():
        model = DecompositionModel(lmi=exhibit.pencil, point=exhibit.point)
        film = _film(model, GALLERY_PARTS, solid=False, judged=False)
        above = f"<p>{escape(exhibit.notice)}</p><pre>{escape(exhibit.pencil)} ⪰ 0</pre>"
        label = exhibit.title[0].upper() + exhibit.title[1:]
        variants.append(_with_film({"label": label, "k": 0, "above": above}, film))
    return _runs(variants, [])


def _runs(variants: list[str], objectives: list[str]) -> str:
    return f'{{"variants":[{",".join(variants)}],"objectives":[{",".join(objectives)}]}}'


def _with_film(variant: Json, film: str) -> str:
    """A variant as JSON, with a film that is JSON already."""
    return f'{to_json(variant)[:-1]},"film":{film}}}'


def _lesson_film(lesson: Lesson, model: DecompositionModel) -> str:
    parts = figures.stage_parts(lesson)
    return _film(model, parts, solid=lesson.view == "3d", judged=figures.is_judged(lesson))


def _film(model: DecompositionModel, parts: Collection[str], solid: bool, judged: bool) -> str:
    """The film that the app's stage would be sent, once the model has run to its end."""
    model.run()
    without = [part for part in PARTS if part not in parts]
    subject = Subject(
        target=model.target,
        solid=solid,
        picture="basis" if "ray" in parts else "plane",
        objectives=None,
        axes=(0, 1),
        body_axes=FIRST_AXES,
        window=(),
    )
    film = new_film(model, subject, without, judged, earlier=None)
    film = replace(film, scene=replace(film.scene, steps=model.steps))
    stills = range(len(model.steps) + 1 if "transport" in parts else 1)
    for k in stills:
        film.draw(k)
    return film.text(
        stills,
        without=without,
        solid=solid,
        plane=film.plane is not None,
        judged=judged,
        verdict=captions.verdict(model.result, model.source.planted),
    )


def _beside(lesson: Lesson, model: DecompositionModel) -> Json:
    """The parts of a lesson's figure that are not on the stage, for a run that has ended.

    "checks" and "findings" have an entry for X, and then one for the ray of each step.
    """
    parts: Json = {}
    subjects: list[Step | None] = [None, *model.steps]
    if "problem" in lesson.figure:
        parts["above"] = answer_html(model, model.source.answer.minimum.bounds)
    if "matrix" in lesson.figure:
        parts["matrix"] = hankel_html(model.matrix, MomentCone(model.n, model.d))
    if "flatness" in lesson.figure:
        parts["notice"] = figures.flatness(model)
    if "inspector" in lesson.figure:
        parts["checks"] = [check_html(step, model.cone) for step in subjects]
    if "measure" in lesson.figure:
        parts["findings"] = [_finding(model, step) for step in subjects]
    return parts


def _finding(model: DecompositionModel, step: Step | None) -> Json:
    """Whether a step's ray, or X for None, comes from a measure."""
    found, chart = measure_search(model, step)(lambda _: None)
    about = found, model.cone, subject_of(step)
    return {"html": finding_html(*about), **aside_data(finding_lines(*about), chart, can_ask=True)}
