"""Sample an extreme ray of each rank, for the paper's 12 pairs or for one cone."""

import argparse
import sys

from explorer.cli.printing import show_progress
from explorer.errors import InputError
from explorer.geometry.cones.moments import MomentCone
from explorer.writing import check_outputs, write_output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `moment-explorer atlas`."""
    parser.add_argument("--n", type=int, help="number of variables")
    parser.add_argument("--d", type=int, help="degree of the rows' monomials")
    parser.add_argument("--out", metavar="JSON", help="also write the ranks reached to this file")


def run(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    from explorer.experiments.atlas import atlas_json, atlas_markdown, reached_ranks
    from explorer.experiments.paper import REPORTED

    if (arguments.n is None) != (arguments.d is None):
        raise InputError("Give both --n and --d, or neither.")
    check_outputs({"--out": arguments.out})
    pairs = list(REPORTED) if arguments.n is None else [(arguments.n, arguments.d)]
    reached = {pair: reached_ranks(MomentCone(*pair), show_progress) for pair in pairs}
    show_progress("")
    if arguments.out:
        write_output(arguments.out, atlas_json(reached))
    print(atlas_markdown(reached), end="", file=sys.stderr if arguments.out == "-" else None)
    return 0
