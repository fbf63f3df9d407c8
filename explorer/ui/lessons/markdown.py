"""From a lesson's Markdown file to HTML."""

import re
import tomllib
from dataclasses import dataclass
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
    r"\+\+\+\n(.*?)\+\+\+\n(.*)\n## Try it\n(.*)\n## Question\n(.*)\n## Answer\n(.*)", re.DOTALL
)
_STANDING = re.compile(r"<p><strong>(Definition|Theorem|Observation)\.</strong> ")


@dataclass(frozen=True)
class Lesson:
    """`text`, `task`, `question` and `answer` are HTML with MathML."""

    text: str
    task: str
    question: str
    answer: str
    title: str
    #: The parts of its figure (see `pages/learn.py`), the section's view, and its model's settings.
    figure: list[str]
    settings: dict[str, Any]
    view: str = "2d"


@cache
def lessons() -> dict[int, Lesson]:
    """Every lesson, by its number."""
    return {number: read_lesson(FILES[number]) for number in sorted(FILES)}


def read_lesson(path: Path) -> Lesson:
    """A lesson from its file. Raises `InputError` if that is not laid out as one."""
    try:
        parts = _LAYOUT.fullmatch(filled(path.read_text(encoding="utf-8")))
        if parts is None:
            raise InputError("it needs a +++ header, the text, Try it, Question and Answer")
        header = tomllib.loads(parts[1])
        text = _STANDING.sub(r"<p><span class=status>\1</span>", _renderer().render(parts[2]))
        task, question, answer = (_renderer().renderInline(p.strip()) for p in parts.groups()[2:])
        text, task, question, answer = linked([text, task, question, answer], path.stem)
        return Lesson(text, task, question, answer, **{"settings": {}, **header})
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
