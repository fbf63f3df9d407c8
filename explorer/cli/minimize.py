"""Find the global minimum of a polynomial."""

import argparse
import json

from explorer.cli.options import add_constraints
from explorer.cli.printing import aligned, show_progress
from explorer.files.reports import minimum_report
from explorer.questions.minima.minimize import minimize


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("objective", metavar="P", help='a polynomial, such as "x^2 + 2x*y"')
    add_constraints(parser)
    parser.add_argument(
        "--order", type=int, metavar="K", help="of the relaxation (default: rising)"
    )
    parser.add_argument("--solver", default="auto", help="auto, or a CVXPY solver's name")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    show_progress("Solving…")
    try:
        found = minimize(
            arguments.objective,
            arguments.subject_to,
            order=arguments.order,
            solver=arguments.solver,
        )
    finally:
        show_progress("")
    if arguments.json:
        print(json.dumps(minimum_report(found)))
    else:
        table = aligned([list(found.variables), *found.rows]) if len(found.points) else []
        print(found.summary, *table, sep="\n")
    return 0 if found.status in ("optimal", "infeasible") else 1
