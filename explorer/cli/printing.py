"""Tables and progress for a terminal."""

import argparse
import json
import sys
import textwrap
from collections.abc import Sequence

from explorer.algebra.polynomials import Polynomial
from explorer.algebra.printing import text_terms
from explorer.files.content import Loaded
from explorer.files.reports import Report
from explorer.geometry.atoms import Atoms
from explorer.questions.extraction.result import Extraction, table


def atom_lines(atoms: Atoms, names: Sequence[str]) -> list[str]:
    """A table of the atoms, heaviest first; no lines if there are none."""
    if not len(atoms.weights) + len(atoms.at_infinity):
        return []
    rows = [["weight", *names]]
    for index in atoms.weights.argsort()[::-1]:
        rows.append([f"{value:.8g}" for value in (atoms.weights[index], *atoms.points[index])])
    rows += [["at infinity", *(f"{value:.8g}" for value in far)] for far in atoms.at_infinity]
    return aligned(rows)


def point_lines(found: Extraction) -> list[str]:
    """Only the digits that can be trusted."""
    header = ["weight", *found.variables]
    return aligned([header, *table(found)]) if len(found.points) else []


def aligned(rows: list[list[str]]) -> list[str]:
    """The lines of a table with columns of equal width, after an empty one."""
    return ["", *(" ".join(f"{cell:>15}" for cell in row) for row in rows)]


def show_progress(text: str) -> None:
    """One line on a terminal, which each call replaces. "" clears it."""
    if sys.stderr.isatty():
        print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)


def print_answer(
    arguments: argparse.Namespace,
    loaded: Loaded,
    report: Report,
    lines: list[str],
    *outputs: str | None,
) -> None:
    """The report as JSON; or its summary, between the notes on the file and these lines.

    It goes to standard error where one of the `outputs` is standard output.
    """
    if arguments.json:
        lines = [json.dumps({**report, "order": loaded.order, "notes": loaded.notes})]
    else:
        lines = [*loaded.notes, "", str(report["summary"]), *lines]
    print(*lines, sep="\n", file=sys.stderr if "-" in outputs else sys.stdout)


def polynomial_lines(polynomial: Polynomial, names: Sequence[str]) -> list[str]:
    """No line ends inside a term."""
    terms = (term.replace(" ", "\0") for term in text_terms(polynomial, names))
    return ["", textwrap.fill("p = " + " ".join(terms), 100).replace("\0", " ")]
