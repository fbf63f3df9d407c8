"""Options that several commands share."""

import argparse
import sys
from typing import Any

from explorer import limits
from explorer.engine.face.rules import RULES
from explorer.engine.settings import METHODS, STABILISERS, PaperOptions
from explorer.errors import InputError
from explorer.files.load import file_bytes
from explorer.files.orders import ORDERS


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """Declare the input files, their shape and their noise."""
    parser.add_argument("file", help="see docs/files.md for the formats; - for stdin")
    parser.add_argument(
        "more", nargs="*", metavar="FILE", help="further labelled blocks of one matrix"
    )
    add_shape_options(parser)
    parser.add_argument("--tolerance", type=float, help="relative noise level (default: estimated)")


def add_shape_options(parser: argparse.ArgumentParser) -> None:
    """Declare the options that say how a file's matrix is to be read."""
    parser.add_argument("--n", type=int, help="number of variables (default: inferred)")
    parser.add_argument("--d", type=int, help="degree of the rows' monomials (default: inferred)")
    parser.add_argument(
        "--order", choices=ORDERS, help="the file's monomial order (default: paper)"
    )
    parser.add_argument("--degree", type=int, metavar="K", help="use the leading block of degree K")
    parser.add_argument("--variable", metavar="NAME", help="which one, such as M, result.M or C{2}")


def reading_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keywords for `files.load.read`."""
    return {
        name: getattr(arguments, name, None)
        for name in ("n", "d", "order", "degree", "tolerance", "variable")
    }


def add_constraints(parser: argparse.ArgumentParser) -> None:
    """Declare --subject-to."""
    parser.add_argument(
        "--subject-to",
        metavar="C",
        action="append",
        default=[],
        help='a constraint, such as "0 <= x <= 1"; may be repeated',
    )


def input_files(arguments: argparse.Namespace) -> list[bytes]:
    """The content of each input file."""
    return [input_bytes(arguments), *map(file_bytes, arguments.more)]


def input_bytes(arguments: argparse.Namespace) -> bytes:
    """The content of the first input file, or of the standard input."""
    if arguments.file == "-":
        return sys.stdin.buffer.read(limits.MAX_FILE_BYTES + 1)
    return file_bytes(arguments.file)


def add_engine_options(parser: argparse.ArgumentParser) -> None:
    """Declare the settings of a run."""
    parser.add_argument(
        "--rule",
        choices=RULES,
        default="random",
        help="how each ray is chosen (default: random)",
    )
    parser.add_argument("--method", choices=METHODS, default="face")
    parser.add_argument("--solver", default="auto", help="auto, or a CVXPY solver's name")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--without",
        choices=STABILISERS,
        action="append",
        default=[],
        help="switch off a stabiliser of the paper's method",
    )


def engine_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keywords for `decompose` or `sweep`."""
    if arguments.without and arguments.method != "paper":
        raise InputError("--without needs --method paper.")
    switched_off: dict[str, Any] = dict.fromkeys(arguments.without, False)
    named = {name: getattr(arguments, name) for name in ("rule", "method", "solver", "seed")}
    return {**named, "paper": PaperOptions(**switched_off)}


def add_worker_options(parser: argparse.ArgumentParser) -> None:
    """Declare where a sweep runs."""
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, help="local processes (default: one a core)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler")
