"""Find the points that a solver's moment matrix holds."""

import argparse

from explorer.cli.options import add_constraints, add_reading_options, input_bytes, reading_options
from explorer.cli.printing import point_lines, print_answer
from explorer.errors import InputError
from explorer.files.load import read
from explorer.files.reports import extraction_report
from explorer.questions.extract import extract, tested


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_reading_options(parser)
    parser.add_argument("--minimize", metavar="P", help="the objective that the matrix relaxes")
    add_constraints(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    loaded = read(input_bytes(arguments), **reading_options(arguments))
    try:
        found = extract(loaded.matrix, loaded.cone, tolerance=arguments.tolerance)
    except InputError as error:
        raise error.followed_by(*loaded.notes, loaded.warning) from error
    found = tested(found, loaded.matrix, loaded.cone, arguments.minimize, arguments.subject_to)
    summary = f"{loaded.warning} {found.summary}".strip()
    report = {**extraction_report(found, loaded.cone), "summary": summary}
    print_answer(arguments, loaded, report, point_lines(found))
    return 0 if len(found.points) else 1
