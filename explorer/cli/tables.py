"""Print our version of the paper's tables."""

import argparse
from pathlib import Path

from explorer.cli.options import (
    add_worker_options,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `moment-explorer tables`."""
    parser.add_argument(
        "--out", metavar="DIR", help="compute them here, resumably (default: use the stored sweeps)"
    )
    add_worker_options(parser)


def run(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    from explorer.experiments.tables import run_tables, stored_tables, tables_markdown

    if arguments.out:
        studies = run_tables(Path(arguments.out), arguments.workers, arguments.scheduler)
    else:
        studies = stored_tables()
    print(tables_markdown(studies), end="")
    return 0
