"""From a lesson's Markdown file to HTML."""

import re
import tomllib
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from explorer.errors import InputError
from explorer.ui.lessons.glossary import linked
from explorer.ui.lessons.numbers import filled

#: By the number that starts each name, which is also the lesson's number in links.
FILES = {
    int(path.name.partition("-")[0]): path
    for path in sorted(Path(__file__).parent.glob("[0-9]*-*.md"))
}

_LAYOUT = re.compile(
    r"\+\+\+\n(.*?)\+\+\+\n(.*)\n## Try it\n(.*)\n## Question\n(.*)\n## Answer\n(.*?)"
    r"(?:\n## Without a server\n(.*))?",
    re.DOTALL,
)
_STANDING = re.compile(r"<p><strong>(Definition|Theorem|Observation)\.</strong> ")


@dataclass(frozen=True)
class Lesson:
    """`text`, `task`, `question`, `answer` and `site_task` are HTML with MathML."""

    text: str
    task: str
    question: str
    answer: str
    #: The task on the static site. It is `task`, unless that needs a server.
    site_task: str
    title: str
    #: Lessons are taught in the order of their places.
    place: int
    #: The parts of its figure (see `figures.py`), the section's view, and its model's settings.
    figure: list[str]
    settings: dict[str, Any]
    view: str = "2d"
    #: What the site computes ahead: by the label of a button, the settings that it changes.
    variants: dict[str, dict[str, Any]] = field(default_factory=dict)
    #: How many further objectives the site computes ahead for the first step.
    objectives: int = 0
    #: What only the app can do, as the subject of a sentence.
    needs_app: str = ""

    def html(self, task: str) -> str:
        """All that follows the title, with this task."""
        return (
            f'<div class="prose">{self.text}<p class="notice"><b>Try it.</b> {task}</p>'
            f"<p><b>Question.</b> {self.question}</p>"
            "<details><summary>Reveal the answer</summary>"
            f'<p class="answer">{self.answer}</p></details></div>'
        )


@cache
def lessons() -> dict[int, Lesson]:
    """Every lesson by its number, in teaching order."""
    read = {number: read_lesson(path) for number, path in FILES.items()}
    return dict(sorted(read.items(), key=lambda entry: entry[1].place))


def read_lesson(path: Path) -> Lesson:
    """A lesson from its file. Raises `InputError` if that is not laid out as one."""
    try:
        parts = _LAYOUT.fullmatch(filled(path.read_text(encoding="utf-8")))
        if parts is None:
            raise InputError("it needs a +++ header, the text, Try it, Question and Answer")
        header = tomllib.loads(parts[1])
        text = _STANDING.sub(r"<p><span class=status>\1</span>", _renderer().render(parts[2]))
        task, question, answer, site_task = (
            _renderer().renderInline(part.strip())
            for part in (parts[3], parts[4], parts[5], parts[6] or parts[3])
        )
        lights = header.pop("lights", {})
        *_, site_task = linked([text, question, answer, site_task], path.stem, lights)
        text, question, answer, task = linked([text, question, answer, task], path.stem, lights)
        return Lesson(text, task, question, answer, site_task, **{"settings": {}, **header})
    except (ValueError, TypeError) as error:
        raise InputError(f"The lesson {path.name} cannot be read: {error}") from error


@cache
def _renderer() -> MarkdownIt:
    """Markdown without raw HTML, in which $TeX$ becomes MathML."""
    renderer = MarkdownIt("commonmark", {"html": False}).use(dollarmath_plugin, double_inline=True)

    def typeset(name: str, display: str) -> None:
        # The converter passes on whatever is in a \text, so signs go to it by name.
        signs = str.maketrans({"<": r"\lt ", ">": r"\gt "})
        renderer.add_render_rule(
            name,
            lambda _, tokens, at, *__: convert(
                tokens[at].content.translate(signs), display=display
            ),
        )

    typeset("math_inline", "inline")
    typeset("math_inline_double", "block")
    typeset("math_block", "block")
    return renderer
