"""Decompose the matrix in a file."""

import argparse
import json

from explorer.analysis.lower_degree import lower_degree, settled
from explorer.cli.options import (
    add_engine_options,
    add_reading_options,
    engine_options,
    input_bytes,
    reading_options,
)
from explorer.cli.printing import atom_lines
from explorer.engine.run import decompose
from explorer.engine.settings import Settings
from explorer.errors import InputError
from explorer.files.loading import Loaded, read
from explorer.files.reports import atoms_csv, result_report
from explorer.files.runs import is_run, read_run, save_run
from explorer.files.writing import write_atomically


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_reading_options(parser)
    parser.add_argument(
        "--rank", type=int, help="where to cut the spectrum (default: from the noise)"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--atoms", metavar="CSV", help="write the atoms to this file")
    parser.add_argument("--save", metavar="NPZ", help="write the whole run to this file")
    add_engine_options(parser)


def run(arguments: argparse.Namespace) -> int:
    data, shape = input_bytes(arguments), reading_options(arguments)
    options = {
        **engine_options(arguments),
        "tolerance": arguments.tolerance,
        "rank": arguments.rank,
    }
    if is_run(data) and Settings(**options) == Settings() and not any(shape.values()):
        result = read_run(data)
        loaded = Loaded(result.matrix, result.cone, "", ("A saved run, verified again.",))
    else:
        loaded = read(data, **shape)
        try:
            result = decompose(loaded.matrix, loaded.cone, **options)
        except InputError as error:
            lower = lower_degree(loaded.matrix, loaded.cone)
            raise InputError(
                " ".join([str(error), *loaded.notes, lower[1] if lower else ""])
            ) from error
    lower = (
        None if settled(result) else lower_degree(result.matrix, result.cone, arguments.tolerance)
    )
    summary = result.summary + (f" {lower[1]}" if lower else "")
    if arguments.json:
        extra = {"summary": summary, "order": loaded.order, "notes": loaded.notes}
        print(
            json.dumps({**result_report(result), **extra, "suggested_degree": lower and lower[0]})
        )
    else:
        print(*loaded.notes, "", summary, *atom_lines(result), sep="\n")
    if arguments.atoms:
        write_atomically(arguments.atoms, atoms_csv(result))
    if arguments.save:
        save_run(result, arguments.save)
    return 0 if result.complete else 1
