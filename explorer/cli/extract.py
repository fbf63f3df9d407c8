"""Find the points, or the operators, that a solver's moment matrix holds."""

import argparse

from explorer.checks.membership import checked_input
from explorer.cli.options import add_constraints, add_reading_options, input_files, reading_options
from explorer.cli.printing import aligned, point_lines, print_answer
from explorer.errors import InputError
from explorer.files.content import Loaded
from explorer.files.load import read
from explorer.files.reports import extraction_report, operators_report
from explorer.geometry.cones.words import as_words
from explorer.questions.extract import extract, tested
from explorer.questions.extract_operators import extract_operators


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `moment-explorer extract`."""
    add_reading_options(parser)
    parser.add_argument("--minimize", metavar="P", help="the objective that the matrix relaxes")
    add_constraints(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit status: 1 if nothing was found."""
    loaded = read(input_files(arguments), **reading_options(arguments))
    if as_words(loaded.cone):
        return _operators(arguments, loaded)
    try:
        found = extract(loaded.matrix, loaded.cone, tolerance=arguments.tolerance)
    except InputError as error:
        raise error.followed_by(*loaded.notes, loaded.warning) from error
    data = checked_input(loaded.matrix, loaded.cone, exactly=True)
    found = tested(found, data, arguments.minimize, arguments.subject_to)
    summary = f"{loaded.warning} {found.summary}".strip()
    report = {**extraction_report(found, loaded.cone), "summary": summary}
    print_answer(arguments, loaded, report, point_lines(found))
    return 0 if len(found.points) else 1


def _operators(arguments: argparse.Namespace, loaded: Loaded) -> int:
    """The command for a matrix of words. Returns its exit status."""
    if arguments.minimize or arguments.subject_to:
        raise InputError("A problem in commuting variables does not apply to a matrix of words.")
    found = extract_operators(loaded.matrix, loaded.cone, tolerance=arguments.tolerance)
    print_answer(arguments, loaded, operators_report(found, loaded.cone), aligned(found.rows))
    return 0 if found.parts else 1
