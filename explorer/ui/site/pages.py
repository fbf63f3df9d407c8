"""The site's files: a page for each lesson, five further pages, one script and one style sheet."""

from collections.abc import Callable, Iterator
from html import escape
from pathlib import Path

from explorer.experiments.all_pairs import random_rule_studies
from explorer.experiments.study import Study
from explorer.plots.drawing.chart import Chart
from explorer.plots.drawing.colours import theme_style
from explorer.plots.stage.scripts import STAGE_STYLE, bundle
from explorer.plots.stage.wire import chart_data, to_json
from explorer.plots.studies.overview import small_histogram_chart, small_recovery_chart
from explorer.plots.studies.ranks import heat_chart, histogram_chart
from explorer.plots.studies.transition import dimension_chart, errors_chart, recovery_chart
from explorer.ui.lessons import figures
from explorer.ui.lessons.glossary import glossary_html
from explorer.ui.lessons.markdown import Lesson, lessons
from explorer.ui.shell.components import STYLE
from explorer.ui.site.variants import gallery_runs, lesson_runs

STATIC = Path(__file__).with_name("static")

#: Where `moment-explorer serve` shows the app.
APP = "http://localhost:5006/explorer"

#: Stands in the first lines of each file, so that a site can be told from a user's own files.
MARK = "moment-explorer-site"

#: The pages besides the lessons: each one's title, and what it holds.
OTHER_PAGES = {
    "gallery.html": ("Gallery", "Eight convex bodies, each with a point X to drag and to split."),
    "transitions.html": (
        "Transitions",
        "How often s random atoms come back, in the 12 cones of Kang and Yang's paper. The bands "
        "are the simplex (green), curved faces (orange) and no recovery (pink).",
    ),
    "histograms.html": (
        "Histograms",
        "The ranks of the rays in the same cones, with as many atoms as X has rows. The grey band "
        "is the range that the paper reports, and the dashed line is Pataki's bound.",
    ),
    "glossary.html": ("Glossary", "The terms of the lessons."),
}

_PAGE = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="{mark}" content="1">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<link rel="stylesheet" href="site.css">
<title>{title} · Moment Explorer</title>
<header><h1>Moment Explorer</h1><nav aria-label="Pages">{menu}</nav></header>
<main><h2>{title}</h2>{body}</main>
<script src="site.js"></script>
"""

_NO_SCRIPT = "<noscript>This figure needs JavaScript.</noscript>"


def site_files() -> Iterator[tuple[str, str]]:
    """The name and the text of each file, computed one after the other."""
    # From a disk, browsers load no modules. So the joined modules are one plain script.
    yield "site.js", f'// {MARK}\n"use strict";\n{{\n{bundle(STATIC / "site.js")}}}\n'
    own_style = (STATIC / "site.css").read_text(encoding="utf-8")
    yield "site.css", "\n".join([f"/* {MARK} */", theme_style(), STYLE, STAGE_STYLE, own_style])
    yield "index.html", _page("index.html", "A course on the faces of moment cones", _contents())
    names = [*map(lesson_file, lessons()), "glossary.html"]
    for (number, lesson), following in zip(lessons().items(), names[1:], strict=True):
        body = _lesson(number, lesson, following)
        yield lesson_file(number), _page(lesson_file(number), lesson.title, body)
    yield _other_page("gallery.html", _figure("runs", gallery_runs()) + _gallery_note())
    yield _other_page("transitions.html", _all_cones(small_recovery_chart, _transition_charts))
    yield _other_page("histograms.html", _all_cones(small_histogram_chart, _rank_charts))
    yield _other_page("glossary.html", f'<div class="card">{glossary_html()}</div>')


def lesson_file(number: int) -> str:
    """The page of the lesson that has this number in the app's links."""
    return f"lesson-{number}.html"


def _page(name: str, title: str, body: str) -> str:
    """A whole page, whose own entry in the menu is marked."""
    entries = {"index.html": "Lessons"} | {file: page[0] for file, page in OTHER_PAGES.items()}
    menu = "".join(
        f'<a class="button" href="{file}"{" aria-current=page" if file == name else ""}>{label}</a>'
        for file, label in entries.items()
    )
    return _PAGE.format(mark=MARK, title=escape(title), menu=menu, body=body)


def _other_page(name: str, body: str) -> tuple[str, str]:
    title, introduction = OTHER_PAGES[name]
    return name, _page(name, title, f'<p class="prose">{escape(introduction)}</p>{body}')


def _contents() -> str:
    """The first page: the lessons in teaching order, and the other pages."""
    course = "".join(
        f'<li><a href="{lesson_file(number)}">{escape(lesson.title)}</a></li>'
        for number, lesson in lessons().items()
    )
    others = "".join(
        f'<li><a href="{file}">{title}</a>. {escape(holds)}</li>'
        for file, (title, holds) in OTHER_PAGES.items()
    )
    return (
        '<div class="prose card contents"><p>A moment matrix is a table of averages over some '
        "weighted points. This course shows how to split one into pieces that cannot be split, and "
        "when those pieces are the points. You need to know eigenvalues and convex sets.</p>"
        f"<ol>{course}</ol><ul>{others}</ul>"
        "<p>The algorithm is Kang and Yang's. Every figure was computed by Moment Explorer, whose "
        "app also takes your own points, polynomials and matrices. Links into the app work once "
        "<code>moment-explorer serve</code> is running on your computer.</p></div>"
    )


def _figure(kind: str, content: str) -> str:
    """The place of a figure of "runs" or of "charts", with the JSON that `site.js` draws there."""
    safe = content.replace("<", "\\u003c")
    return (
        f'<div id="figure" data-kind="{kind}">{_NO_SCRIPT}</div>'
        f'<script type="application/json" id="content">{safe}</script>'
    )


def _needs_app(subject: str, query: str) -> str:
    """A sentence on what only the app can do, with its link."""
    return (
        f'<p class="needs-app">{escape(subject)} needs the app. Start it with '
        f'<code>moment-explorer serve</code>, and <a href="{escape(f"{APP}?{query}")}">open this '
        "there</a>.</p>"
    )


def _gallery_note() -> str:
    return _needs_app("Splitting an X that you have moved, or a pencil of your own,", "example=lmi")


def _lesson(number: int, lesson: Lesson, following: str) -> str:
    """A lesson's text beside its figure, with a link to the `following` page."""
    if "transition" in lesson.figure:
        figure = _figure("charts", figures.transition_sets())
    else:
        figure = _figure("runs", lesson_runs(lesson))
    in_app = ""
    if lesson.needs_app:
        in_app = _needs_app(lesson.needs_app, f"page=learn&lesson={number}")
    moves = (
        f'<a class="button primary" href="{following}">Next</a>'
        '<button type="button" class="button" id="reset">Reset the figure</button>'
    )
    return (
        f'<div class="lesson{" wide" if figures.is_wide(lesson) else ""}">{figure}'
        f'<div class="card" id="text">{lesson.html(lesson.site_task)}{in_app}{moves}</div></div>'
    )


def _transition_charts(study: Study) -> list[Chart]:
    return [recovery_chart(study), errors_chart(study), dimension_chart(study)]


def _rank_charts(study: Study) -> list[Chart]:
    return [histogram_chart(study, study.experiment.cone.size), heat_chart(study)]


def _all_cones(small: Callable[[Study], Chart], large: Callable[[Study], list[Chart]]) -> str:
    """A figure that opens on a `small` chart of each cone, and has the `large` charts of each."""
    studies = random_rule_studies()
    charts = {f"All {len(studies)}": [small(study) for study in studies.values()]}
    charts |= {f"n={n}, d={d}": large(study) for (n, d), study in studies.items()}
    sets = [
        {"label": label, "charts": {f"chart-{j}": chart_data(c) for j, c in enumerate(some)}}
        for label, some in charts.items()
    ]
    figure = _figure("charts", to_json({"sets": sets, "first": 0}))
    return figure + _needs_app("Opening one of these trials", "page=transition")
