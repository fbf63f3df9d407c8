"""From arguments to a command's exit status."""

import argparse
import os
import sys
import threading
from collections.abc import Sequence
from concurrent.futures import Future, wait
from importlib.metadata import PackageNotFoundError, version

from explorer.cli import (
    atlas,
    decompose,
    extract,
    measure,
    minimize,
    notebooks,
    serve,
    site,
    sweep,
    tables,
    verify,
)
from explorer.cli.printing import show_progress
from explorer.errors import InputError

#: Each module bears its command's name, and has a docstring for the help, `add_arguments(parser)`
#: and `run(arguments)`.
COMMANDS = (
    serve,
    site,
    notebooks,
    minimize,
    extract,
    decompose,
    measure,
    verify,
    atlas,
    sweep,
    tables,
)


def dispatch(argv: Sequence[str]) -> int:
    """Run the subcommand that the arguments name, and return its exit status."""
    arguments = _parser().parse_args(_protected(argv))
    try:
        # These start processes or an event loop, and tidy up after an interrupt themselves.
        if arguments.command in (serve.run, sweep.run, tables.run):
            return int(arguments.command(arguments))
        return _interruptible(arguments)
    except InputError as error:
        show_progress("")
        flags = " and ".join(f"--{option}" for option in error.options)
        advice = f" Use {flags}." if flags else ""
        print(f"moment-explorer: {error}{advice}", file=sys.stderr)
        return 2
    except MemoryError:
        print("moment-explorer: Too large for this machine's memory.", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        resume = " Run the same command to resume." if getattr(arguments, "out", None) else ""
        print(f"\nInterrupted.{resume}", file=sys.stderr)
        return 130


def _interruptible(arguments: argparse.Namespace) -> int:
    """Python sees Ctrl-C only between calls, and one factorisation can take many seconds."""
    status = Future[int]()

    def work() -> None:
        try:
            status.set_result(arguments.command(arguments))
        except BaseException as error:
            status.set_exception(error)

    try:
        threading.Thread(target=work, daemon=True).start()
        while not wait([status], 0.2).done:
            pass
    except KeyboardInterrupt:
        print("\nInterrupted.", file=sys.stderr, flush=True)
        os._exit(130)  # An orderly exit would wait for that factorisation.
    return status.result()


def _version() -> str:
    try:
        return version("moment-explorer")
    except PackageNotFoundError:
        return "(a checkout that is not installed)"


def _protected(argv: Sequence[str]) -> list[str]:
    """A space keeps a polynomial's leading minus from looking like a flag."""
    words = list(argv)
    for j, word in enumerate(words[1:], 1):
        polynomial = words[0] == "minimize" or words[j - 1] in ("--minimize", "--subject-to")
        if polynomial and word.startswith("-") and not word.startswith("--") and word != "-h":
            words[j] = " " + word
    return words


def _parser() -> argparse.ArgumentParser:
    """The parser, with a subcommand for each module in `COMMANDS`."""
    parser = argparse.ArgumentParser(
        "moment-explorer",
        description="Split moment matrices into extreme rays.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {_version()}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in COMMANDS:
        name = command.__name__.rpartition(".")[2]
        text = command.__doc__
        added = commands.add_parser(name, help=text, description=text, allow_abbrev=False)
        added.set_defaults(command=command.run)
        command.add_arguments(added)
    return parser
