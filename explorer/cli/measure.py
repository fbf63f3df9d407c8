"""Find a measure with the moments in a file, or prove that there is none."""

import argparse
import json
import os

from explorer.cli.options import add_constraints, add_reading_options, input_files, reading_options
from explorer.cli.printing import atom_lines, polynomial_lines, print_answer, show_progress
from explorer.errors import InputError
from explorer.files.load import read
from explorer.files.reports import members
from explorer.questions.measures.find_measure import find_measure
from explorer.writing import check_outputs, write_output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `moment-explorer measure`."""
    add_reading_options(parser)
    add_constraints(parser)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--certificate", metavar="JSON", help="write the proof to this file")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    check_outputs({"--certificate": arguments.certificate}, arguments.file)
    loaded = read(input_files(arguments), **reading_options(arguments))
    options = {"seed": arguments.seed, "tolerance": arguments.tolerance, "progress": show_progress}
    try:
        found = find_measure(
            loaded.matrix, loaded.cone, constraints=arguments.subject_to, **options
        )
    except InputError as error:
        raise error.followed_by(*loaded.notes) from error
    finally:
        show_progress("")
    proof = found.certificate
    summary = f"{loaded.warning} {found.summary}".strip()
    if arguments.certificate and proof:
        write_output(arguments.certificate, proof.to_json())
    elif arguments.certificate:
        summary += " There is no proof to write."
        if os.path.isfile(arguments.certificate):
            summary += f" An older file, {arguments.certificate}, was left in place."
    report = members(found, "verdict variables") | members(found.atoms, "points weights")
    report |= {"summary": summary, "certificate": proof and json.loads(proof.to_json())}
    lines = [] if loaded.warning else atom_lines(found.atoms, found.variables)
    if proof:
        lines = polynomial_lines(proof.polynomial, found.variables)
    print_answer(arguments, loaded, report, lines, arguments.certificate)
    return int(found.verdict == "undecided" or bool(loaded.warning))
