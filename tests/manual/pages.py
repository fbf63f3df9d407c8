"""The manual's pages as examples, and a runner for one page: python tests/manual/pages.py PAGE

It runs them in order in the current folder, with whichever `explorer` its interpreter has.

In a page, a `python` block is followed by a `text` block with its output, and a `console` block
holds commands with theirs. In an output, `...` matches anything, and one rounding error matches
another. A picture after a `python` block is drawn from its last line. A picture that links into
the app is a screenshot of that link.
"""

import ast
import doctest
import io
import os
import re
import shutil
import subprocess
import sys
from contextlib import redirect_stdout
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
APP = "http://localhost:5006/explorer"
ENVIRONMENT = os.environ | {
    "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
}


@dataclass
class Example:
    kind: str
    code: str
    line: int
    output: str = ""
    picture: str = ""


def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def examples(page):
    """Each fenced block, with the output and the picture that follow it."""
    found, following = [], False
    for token in tokens(page):
        if token.type == "fence" and token.info == "text":
            assert following, f"{page.name}:{token.map[0] + 1}: this output follows no code"
            found[-1].output = token.content
        elif token.type == "fence" and token.info == "console":
            for command, output in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", token.content, re.M):
                found.append(Example("console", command, token.map[0] + 1, output))
            following = False
        elif token.type == "fence":
            found.append(Example(token.info, token.content, token.map[0] + 1))
            following = token.info == "python"
        elif token.type == "inline":
            if following and token.children[0].type == "image":
                found[-1].picture = token.children[0].attrs["src"]
            following = False
    return found


def blocks(kind):
    return [example.code for page in PAGES for example in examples(page) if example.kind == kind]


def links(page):
    """Each link or image as (address, the picture inside it or "")."""
    for inline in (token.children for token in tokens(page) if token.type == "inline"):
        for token, inner in pairwise([*inline, None]):
            if token.type == "image":
                yield token.attrs["src"], ""
            elif token.type == "link_open":
                yield token.attrs["href"], inner.attrs["src"] if inner.type == "image" else ""


def agree(expected, printed):
    """Spacing is free, `...` matches anything, and figures under 1e-12 are all rounding error."""
    rounded = [re.sub(r"\b\d(\.\d+)?e-1[3-9]\b", "~0", text) for text in (expected, printed)]
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    return doctest.OutputChecker().check_output(*rounded, flags)


def _cell(code, names):
    """Run it as a notebook would, and give what it printed and the value of its last line."""
    body = ast.parse(code).body
    last = body.pop().value if isinstance(body[-1], ast.Expr) else ast.Constant(None)
    with redirect_stdout(io.StringIO()) as printed:
        exec(compile(ast.Module(body, []), "<example>", "exec"), names)
        value = eval(ast.unparse(last), names)
    # Outside a notebook, `ui.extension()` prints the names of the scripts that it would embed.
    return re.sub(r"(?m)^<IPython\..*\n", "", printed.getvalue()), value


def run(page):
    """Check each example's output, and give the plot for each picture."""
    Path("assets").mkdir()
    for sample in (ROOT / "assets").glob("five-atoms*"):
        shutil.copy(sample, "assets")
    names, plots = {"__name__": "__main__"}, {}
    for example in examples(page):
        where = f"{page.name}:{example.line}"
        if example.kind == "python":
            printed, value = _cell(example.code, names)
            if example.picture:
                assert value is not None, f"{where} draws nothing"
                plots[example.picture] = value
        elif example.kind == "console":
            command = ["bash", "-o", "pipefail", "-c", example.code]
            done = subprocess.run(command, capture_output=True, text=True, env=ENVIRONMENT)
            assert done.returncode == 0, f"{where} failed:\n{done.stderr}"
            printed = done.stdout
        else:
            continue
        assert agree(example.output, printed), f"{where} printed:\n{printed}"
    return plots


if __name__ == "__main__":
    run(Path(sys.argv[1]))
