"""Decompose the matrix in a file."""

import argparse
import shlex

from explorer.algebra.printing import sentences
from explorer.cli.options import (
    add_engine_options,
    add_reading_options,
    engine_options,
    input_files,
    reading_options,
)
from explorer.cli.printing import atom_lines, print_answer, show_progress
from explorer.engine.result import Decomposition
from explorer.engine.settings import Settings
from explorer.engine.steps import steps
from explorer.engine.summary import count
from explorer.errors import InputError
from explorer.files.content import Loaded
from explorer.files.load import read
from explorer.files.load_run import is_run, read_run
from explorer.files.reports import atoms_csv, result_report
from explorer.files.save_run import run_bytes
from explorer.questions.extraction.choosing import TRACE_WEIGHT
from explorer.questions.extraction.lower_degree import lower_degree, settled
from explorer.questions.extraction.result import Extraction
from explorer.questions.held_points import agrees, extracted, points_of_refused
from explorer.writing import check_outputs, write_output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `moment-explorer decompose`."""
    add_reading_options(parser)
    parser.add_argument(
        "--rank", type=int, help="where to cut the spectrum (default: from the noise)"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--atoms", metavar="CSV", help="write the atoms to this file")
    parser.add_argument("--save", metavar="NPZ", help="write the whole run to this file")
    add_engine_options(parser)


def run(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit status.

    That is 1 unless the run is complete and X's shape is clear.
    """
    for file in (arguments.file, *arguments.more):
        check_outputs({"--atoms": arguments.atoms, "--save": arguments.save}, file)
    data = input_files(arguments)
    shape = reading_options(arguments)
    options = {
        **engine_options(arguments),
        "tolerance": arguments.tolerance,
        "rank": arguments.rank,
    }
    if (
        len(data) == 1
        and is_run(data[0])
        and Settings(**options) == Settings()
        and not any(shape.values())
    ):
        result = read_run(data[0])
        loaded = Loaded(result.matrix, result.cone, "", ("A saved run, verified again.",))
    else:
        loaded = read(data, **shape)
        try:
            show_progress(f"Finding the first face of {loaded.cone.size} rows…")
            running = steps(loaded.matrix, loaded.cone, **options)
        except InputError as error:
            lower = lower_degree(loaded.data)
            found = points_of_refused(loaded.matrix, loaded.cone, arguments.tolerance)
            advice = _lower_advice(lower), _pointer(found, arguments) if found else ""
            raise error.followed_by(*loaded.notes, loaded.warning, *advice) from error
        for step in running:
            show_progress(f"Step {step.k} is done, and rank {step.rank_after} is left…")
        result = running.result()
    lower = None if settled(result) else lower_degree(result.target.data, arguments.tolerance)
    advice = _lower_advice(lower), _extraction_advice(result, arguments)
    summary = sentences(loaded.warning, result.summary, *advice)
    meaningless = bool(loaded.warning) and result.noise.rank > 1
    show_progress("")
    # Files come first, so that a closed pipe cannot cost them.
    if arguments.atoms:
        write_output(arguments.atoms, atoms_csv(result.atoms, result.cone))
    if arguments.save:
        write_output(arguments.save, run_bytes(result))
    report = {**result_report(result), "summary": summary, "suggested_degree": lower and lower[0]}
    atoms = [] if meaningless else atom_lines(result.atoms, result.cone.variables)
    print_answer(arguments, loaded, report, atoms, arguments.atoms, arguments.save)
    return 0 if result.complete and not meaningless else 1


def _lower_advice(lower: tuple[int, str] | None) -> str:
    return f"{lower[1]} Try --degree {lower[0]}." if lower else ""


def _extraction_advice(result: Decomposition, arguments: argparse.Namespace) -> str:
    """A pointer to `extract`, where that finds other points than the run's atoms; or ""."""
    plain = settled(result) and result.noise.source == "roundoff" and _balanced(result)
    if plain or (result.target.data.listed and result.atomic):
        return ""
    found = extracted(result.target.data, arguments.tolerance)
    if not found or agrees(result, found):
        return ""
    differ = "These atoms are not the extracted points." if len(result.atoms.weights) else ""
    return sentences(differ, _pointer(found, arguments))


def _balanced(result: Decomposition) -> bool:
    """Whether no atom is light enough to be a solver's leftover."""
    weights = result.atoms.weights
    return not len(weights) or bool(weights.min() > TRACE_WEIGHT * weights.max())


def _pointer(found: Extraction, arguments: argparse.Namespace) -> str:
    """The command that gives these points, in a sentence."""
    given = reading_options(arguments).items()
    flags = [part for name, value in given if value for part in (f"--{name}", str(value))]
    command = shlex.join(["moment-explorer", "extract", arguments.file, *arguments.more, *flags])
    many = " (one choice of many)" if found.verdict == "many" else ""
    points = count(len(found.points), "point")
    return f"For {points}{many} from the moments up to degree {found.degree}, run: {command}"
