"""The `moment-explorer` command. Exit status: 0 answered, 1 no answer, 2 input refused."""

import argparse
import sys
from collections.abc import Sequence

from explorer.cli import atlas, decompose, extract, measure, minimize, serve, sweep, tables, verify
from explorer.errors import InputError

#: Each module has a docstring for the help, `add_arguments(parser)` and `run(arguments)`.
COMMANDS = {
    "serve": serve,
    "minimize": minimize,
    "extract": extract,
    "decompose": decompose,
    "measure": measure,
    "verify": verify,
    "atlas": atlas,
    "sweep": sweep,
    "tables": tables,
}


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(_protected(sys.argv[1:] if argv is None else argv))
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


def _protected(argv: Sequence[str]) -> list[str]:
    """A space keeps a polynomial's leading minus from looking like a flag."""
    words = list(argv)
    for j, word in enumerate(words[1:], 1):
        polynomial = words[0] == "minimize" or words[j - 1] in ("--minimize", "--subject-to")
        if polynomial and word.startswith("-") and not word.startswith("--") and word != "-h":
            words[j] = " " + word
    return words


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "moment-explorer",
        description="Split moment matrices into extreme rays.",
        allow_abbrev=False,
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, command in COMMANDS.items():
        text = command.__doc__
        added = commands.add_parser(name, help=text, description=text, allow_abbrev=False)
        added.set_defaults(command=command.run)
        command.add_arguments(added)
    return parser
