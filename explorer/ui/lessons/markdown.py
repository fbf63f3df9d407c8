"""From a lesson's Markdown file to HTML."""

import re
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from explorer.errors import InputError
from explorer.ui.lessons.numbers import filled

#: By the number that starts each name, which is also the lesson's number in links.
FILES = {
    int(path.name.partition("-")[0]): path
    for path in sorted(Path(__file__).parent.glob("[0-9]*-*.md"))
}

_LAYOUT = re.compile(
    r"\+\+\+\n(.*?)\+\+\+\n(.*)\n## Try it\n(.*)\n## Question\n(.*)\n## Answer\n(.*)", re.DOTALL
)
#: MathJax gets the text before the browser does, so HTML entities would reach it unread.
_SIGNS = str.maketrans({"<": r"\lt ", ">": r"\gt "})
_STANDING = re.compile(r"<p><strong>(Definition|Theorem|Observation)\.</strong> ")


@dataclass(frozen=True)
class Lesson:
    """`text`, `task`, `question` and `answer` are HTML with TeX."""

    text: str
    task: str
    question: str
    answer: str
    title: str
    #: "face", "atoms", "transition" or "rays", and the settings of its model.
    figure: str
    settings: dict[str, Any]


@cache
def lessons() -> dict[int, Lesson]:
    return {number: read_lesson(FILES[number]) for number in sorted(FILES)}


def read_lesson(path: Path) -> Lesson:
    try:
        parts = _LAYOUT.fullmatch(filled(path.read_text(encoding="utf-8")))
        if parts is None:
            raise InputError("it needs a +++ header, the text, Try it, Question and Answer")
        header = tomllib.loads(parts[1])
        text = _STANDING.sub(r"<p><span class=status>\1</span>", _renderer().render(parts[2]))
        task, question, answer = (_renderer().renderInline(p.strip()) for p in parts.groups()[2:])
        return Lesson(text, task, question, answer, **{"settings": {}, **header})
    except (ValueError, TypeError) as error:
        raise InputError(f"The lesson {path.name} cannot be read: {error}") from error


@cache
def _renderer() -> MarkdownIt:
    renderer = MarkdownIt("commonmark", {"html": False}).use(dollarmath_plugin, double_inline=True)

    def delimited(name: str, left: str, right: str) -> None:
        renderer.add_render_rule(
            name, lambda _, tokens, at, *__: left + tokens[at].content.translate(_SIGNS) + right
        )

    delimited("math_inline", r"\(", r"\)")
    delimited("math_inline_double", "$$", "$$")
    delimited("math_block", "$$", "$$")
    return renderer
