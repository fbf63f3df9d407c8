"""The `moment-explorer` command. Exit status: 0 complete, 1 not complete, 2 input refused."""

import argparse
import json
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from explorer import limits
from explorer.engine.advice import lower_degree, settled
from explorer.engine.result import Decomposition
from explorer.engine.run import decompose
from explorer.engine.settings import METHODS, RULES, STABILISERS, PaperOptions, Settings
from explorer.errors import InputError
from explorer.files.atomic import write_atomically
from explorer.files.loading import Loaded, file_bytes, read
from explorer.files.orders import ORDERS
from explorer.files.reports import atoms_csv, result_report
from explorer.files.runs import is_run, read_run, save_run
from explorer.geometry.moments import MomentCone
from explorer.geometry.monomials import variable_names


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # A legacy console cannot print x² or ×.
            stream.reconfigure(errors="replace")
    try:
        return int(arguments.command(arguments))
    except InputError as error:
        print(f"moment-explorer: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        resume = " Run the same command to resume." if getattr(arguments, "out", None) else ""
        print(f"\nInterrupted.{resume}", file=sys.stderr)
        return 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "moment-explorer",
        description="Split moment matrices into extreme rays.",
        allow_abbrev=False,
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, function: object, text: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=text, description=text, allow_abbrev=False)
        added.set_defaults(command=function)
        return added

    serve = command("serve", _serve, "Serve the app.")
    serve.add_argument("--port", type=int, default=5006)
    serve.add_argument(
        "--address", default="localhost", help="where to listen (default: localhost)"
    )
    serve.add_argument(
        "--allow-websocket-origin",
        action="append",
        metavar="HOST[:PORT]",
        help="a public name of this server",
    )
    serve.add_argument("--show", action="store_true", help="open a browser tab")

    single = command("decompose", _decompose, "Decompose the matrix in a file.")
    single.add_argument(
        "file", help=".npy, .npz, .mat, .json, .csv, .tsv, .xlsx, text, or - for stdin"
    )
    single.add_argument("--n", type=int, help="number of variables (default: inferred)")
    single.add_argument("--d", type=int, help="degree of the rows' monomials (default: inferred)")
    single.add_argument(
        "--order", choices=ORDERS, help="the file's monomial order (default: paper)"
    )
    single.add_argument("--degree", type=int, metavar="K", help="use the leading block of degree K")
    single.add_argument("--tolerance", type=float, help="relative noise level (default: estimated)")
    single.add_argument(
        "--rank", type=int, help="where to cut the spectrum (default: from the noise)"
    )
    single.add_argument("--json", action="store_true", help="print one JSON object")
    single.add_argument("--atoms", metavar="CSV", help="write the atoms to this file")
    single.add_argument("--save", metavar="NPZ", help="write the whole run to this file")

    many = command("sweep", _sweep, "Recover random atoms for each s, as in the paper.")
    many.add_argument("--n", type=int, required=True)
    many.add_argument("--d", type=int, required=True)
    many.add_argument("--sizes", type=_sizes, help="atom counts, such as 2-10,12 (default: 2 to N)")
    many.add_argument("--trials", type=int, default=100, help="for each s (default: 100)")
    many.add_argument("--out", metavar="DIR", help="store trials here, and resume from here")

    for part in (single, many):
        part.add_argument(
            "--rule",
            choices=RULES,
            default="random",
            help="how each ray is chosen (default: random)",
        )
        part.add_argument("--method", choices=METHODS, default="face")
        part.add_argument("--solver", default="auto", help="auto, or a CVXPY solver's name")
        part.add_argument("--seed", type=int, default=0)
        part.add_argument(
            "--without",
            choices=STABILISERS,
            action="append",
            default=[],
            help="switch off a stabiliser of the paper's method",
        )

    tables = command("tables", _tables, "Print our version of the paper's tables.")
    tables.add_argument(
        "--out", metavar="DIR", help="compute them here, resumably (default: use the stored sweeps)"
    )

    for part in (many, tables):
        where = part.add_mutually_exclusive_group()
        where.add_argument("--workers", type=int, help="local processes (default: one a core)")
        where.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler")
    return parser


def _sizes(text: str) -> list[int]:
    if not re.fullmatch(r"[0-9]{1,4}(-[0-9]{1,4})?(,[0-9]{1,4}(-[0-9]{1,4})?)*", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not like 2-10,12")
    spans = [[int(end) for end in part.split("-")] for part in text.split(",")]
    return [s for span in spans for s in range(span[0], span[-1] + 1)]


def _engine_options(arguments: argparse.Namespace) -> dict[str, Any]:
    if arguments.without and arguments.method != "paper":
        raise InputError("--without needs --method paper.")
    switched_off: dict[str, Any] = dict.fromkeys(arguments.without, False)
    return {
        "rule": arguments.rule,
        "method": arguments.method,
        "solver": arguments.solver,
        "seed": arguments.seed,
        "paper": PaperOptions(**switched_off),
    }


def _serve(arguments: argparse.Namespace) -> int:
    from explorer.ui.server import serve

    serve(arguments.address, arguments.port, arguments.allow_websocket_origin, arguments.show)
    return 0


def _decompose(arguments: argparse.Namespace) -> int:
    from_pipe = arguments.file == "-"
    data = (
        sys.stdin.buffer.read(limits.MAX_FILE_BYTES + 1)
        if from_pipe
        else file_bytes(arguments.file)
    )
    shape = {name: getattr(arguments, name) for name in ("n", "d", "order", "degree", "tolerance")}
    options = {
        **_engine_options(arguments),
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
        print(*loaded.notes, "", summary, *_atom_lines(result), sep="\n")
    if arguments.atoms:
        write_atomically(arguments.atoms, atoms_csv(result))
    if arguments.save:
        save_run(result, arguments.save)
    return 0 if result.complete else 1


def _atom_lines(result: Decomposition) -> list[str]:
    atoms = result.atoms
    if not len(atoms.weights) + len(atoms.at_infinity):
        return []
    rows: list[list[object]] = [["weight", *variable_names(atoms.points.shape[1])]]
    for index in atoms.weights.argsort()[::-1]:
        rows.append([f"{value:.8g}" for value in (atoms.weights[index], *atoms.points[index])])
    rows += [["at infinity", *(f"{value:.8g}" for value in far)] for far in atoms.at_infinity]
    return ["", *(" ".join(f"{cell:>15}" for cell in row) for row in rows)]


def _sweep(arguments: argparse.Namespace) -> int:
    from explorer.experiments.sweeps import sweep

    study = sweep(
        MomentCone(arguments.n, arguments.d),
        arguments.sizes,
        arguments.trials,
        workers=arguments.workers,
        scheduler=arguments.scheduler,
        out=arguments.out,
        **_engine_options(arguments),
    )
    shown = study.summary[["trials", "recovered", "failed", "e_w", "e_z", "face_dim"]]
    print(shown.to_string(float_format="{:.3g}".format))
    return 0


def _tables(arguments: argparse.Namespace) -> int:
    from explorer.experiments.tables import run_tables, stored_tables, tables_markdown

    if arguments.out:
        studies = run_tables(Path(arguments.out), arguments.workers, arguments.scheduler)
    else:
        studies = stored_tables()
    print(tables_markdown(studies), end="")
    return 0
