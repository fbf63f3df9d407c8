"""Tables and progress for a terminal."""

import sys
from collections.abc import Sequence
from typing import TextIO

from explorer.geometry.atoms import Atoms
from explorer.questions.extraction.result import Extraction, table


def atom_lines(atoms: Atoms, names: Sequence[str]) -> list[str]:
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
    return ["", *(" ".join(f"{cell:>15}" for cell in row) for row in rows)]


def report_stream(*outputs: str | None) -> TextIO:
    """Standard output, unless a file is to be written there."""
    return sys.stderr if "-" in outputs else sys.stdout


def show_progress(text: str) -> None:
    """One line on a terminal, which each call replaces. "" clears it."""
    if sys.stderr.isatty():
        print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)
