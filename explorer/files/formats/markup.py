"""Plain rows of numbers, from the way a language or a document dresses them."""

import re
from functools import partial

from explorer.files.content import TELLING_ROWS

_TEX_TABLE = re.compile(
    r"\\begin\{([pbBvV]?matrix|smallmatrix|array|tabular)\*?\}(.*?)\\end\{\1\*?\}", re.DOTALL
)
_TEX_RULES = re.compile(r"\\(?:toprule|midrule|bottomrule|hline|[,;!]|phantom\{[^{}]*\})|\$")
_MARKDOWN_RULE = re.compile(r"^ *\|?[-: |+]*-{2,}[-: |+]*$\n?", re.MULTILINE)


def undressed(text: str) -> str:
    """Each step leaves other text as it is."""
    text = re.sub(r"\A\s*Out ?\[[0-9 ]*\](?://\w+Form)?[:=]", "", text)
    if "np." in text:
        text = re.sub(r"\bnp\.(?:float|int|uint|longdouble)[0-9]*\('?([^()']*)'?\)", r"\1", text)
    if "\\begin{" in text and (table := _TEX_TABLE.search(text)):
        return _from_tex(table[1], table[2])
    if "|" in text and _MARKDOWN_RULE.search(text[:200_000]):
        rows = (line.strip().strip("|") for line in _MARKDOWN_RULE.sub("", text).split("\n"))
        return "\n".join(row.replace("|", "\t").replace("`", "") for row in rows)
    if start := re.match(r"[\w =]*(?=\{\s*\{)", text.lstrip()):
        return _from_mathematica(text.lstrip()[start.end() :])
    if "⎡" in text:
        return _from_sympy(re.sub("[⎡⎢⎣⎤⎥⎦]", " ", text))
    if text.count("[") == 1 and "..." in text:  # MATLAB's continuation, never alone on its line.
        text = re.sub(r"(?<=[0-9;,\[])[ \t]*\.\.\.[ \t]*(?:%[^\n]*)?\n", " ", text)
    return text


def _from_tex(environment: str, body: str) -> str:
    """The body of a LaTeX matrix as lines of cells with tabs between them."""
    if environment in ("array", "tabular"):
        body = re.sub(r"\A\s*(?:\[\w\])?\{[^\n]*?\}(?=\s|\\)", "", body)
    body = _TEX_RULES.sub("", re.sub(r"(?<!\\)%[^\n]*", "", body)).replace("\n", " ")
    body = re.sub(r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}", r"\1/\2", body)
    body = re.sub(r" *\\(?:times|cdot) *10\^\{?([-+]?[0-9]+)\}?", r"e\1", body)
    body = re.sub(r"\\[cvdl]dots", "⋮", re.sub(r"(?<![0-9])([-+]) +", r"\1", body))
    return "\n".join(row.replace("&", "\t") for row in re.split(r"\\\\(?:\[[^\]]*\])?", body))


def _from_sympy(text: str) -> str:
    """A fraction may stand on three lines: over and under a rule."""
    lines = ["", *text.split("\n"), ""]
    ruled = [j for j, line in enumerate(lines) if "─" in line]

    def fraction(j: int, rule: re.Match[str]) -> str:
        return "/".join(lines[j + side][slice(*rule.span())].strip() for side in (-1, 1))

    joined = {j: re.sub("─+", partial(fraction, j), lines[j]) for j in ruled}
    dropped = {j + side for j in ruled for side in (-1, 1)} - set(ruled)
    return "\n".join(joined.get(j, line) for j, line in enumerate(lines) if j not in dropped)


def _from_mathematica(text: str) -> str:
    """1.5`16.*^-3 is 1.5e-3, at a precision of 16 digits."""
    text = re.sub(r"`{1,2}[0-9.]*", "", text.replace("\\\n", "")).replace("*^", "e")
    return text.replace("{", "[").replace("}", "]")


def unwrapped(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """R and pandas print a wide table as blocks of columns, each under its own header."""
    if lines and re.fullmatch(r"\[[0-9]+ rows x [0-9]+ columns\]", lines[-1][1].strip()):
        lines = lines[:-1]
    heads = [j for j, (_, line) in enumerate(lines) if line.startswith(" ")]
    for first in heads[:1]:
        table = lines[first:]
        labels = [line.split(None, 1)[0] for _, line in table]
        height = labels.index(labels[1], 2) - 1 if labels[1:2] and labels[1] in labels[2:] else 0
        if height < TELLING_ROWS or len(table) % height:
            break
        blocks = [
            [line.rstrip(" \\").split() for _, line in table[j : j + height]]
            for j in range(0, len(table), height)
        ]
        names = [[cells[0] for cells in rows] for _, *rows in blocks]
        even = all(len(cells) == len(header) + 1 for header, *rows in blocks for cells in rows)
        if even and names.count(names[0]) == len(names):
            joined = [
                [cell for block in blocks for cell in block[i][bool(i) :]] for i in range(height)
            ]
            rows = zip(table, ["", *names[0]], joined, strict=False)
            return [(number, " ".join([name, *cells])) for (number, _), name, cells in rows]
    return lines
