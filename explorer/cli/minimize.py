"""Find the global minimum of a polynomial."""

import argparse
import json

from explorer.algebra.text.reading import read_problem
from explorer.cli.options import add_constraints
from explorer.cli.printing import aligned, show_progress
from explorer.files.reports import minimum_report
from explorer.questions.minima.minimize import solve_problem


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `moment-explorer minimize`."""
    parser.add_argument(
        "objective",
        metavar="P",
        help='a polynomial, or a whole problem such as "max x*y s.t. x^2 + y^2 <= 1"',
    )
    add_constraints(parser)
    parser.add_argument(
        "--order", type=int, metavar="K", help="of the relaxation (default: rising)"
    )
    parser.add_argument("--solver", default="auto", help="auto, or a CVXPY solver's name")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    problem = read_problem(arguments.objective, arguments.subject_to)
    try:
        found = solve_problem(problem, arguments.order, arguments.solver, show_progress)
    finally:
        show_progress("")
    if arguments.json:
        print(json.dumps(minimum_report(found)))
    else:
        table = aligned([list(found.variables), *found.rows]) if len(found.points) else []
        print(found.summary, *table, sep="\n")
    return 0 if found.status in ("optimal", "infeasible") else 1
