"""Check a certificate in exact arithmetic."""

import argparse
import json

from explorer.checks.set_proofs import fault_on_matrix
from explorer.cli.options import add_shape_options, input_bytes, reading_options
from explorer.cli.printing import polynomial_lines
from explorer.errors import real_array
from explorer.files.certificates import read_certificate
from explorer.files.load import file_bytes, read
from explorer.geometry.cones.point_cone import with_points


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `moment-explorer verify`."""
    parser.add_argument("file", help="a certificate from `measure`, or - for stdin")
    parser.add_argument("--matrix", metavar="FILE", help="also check that it speaks of this matrix")
    add_shape_options(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit status: 1 if the proof is rejected."""
    proof = read_certificate(input_bytes(arguments))
    loaded = arguments.matrix and read(file_bytes(arguments.matrix), **reading_options(arguments))
    names: tuple[str, ...] = ()
    lines: list[str] = []
    if not (fault := proof.fault) and loaded:
        cone = with_points(loaded.cone)
        if fault := fault_on_matrix(proof, real_array("X", loaded.matrix), cone):
            fault = f"the proof is valid, but not for this matrix, since {fault}"
        names = loaded.cone.variables
    if fault:
        summary = f"Rejected: {fault}."
    else:
        tied = "The proof holds for the matrix too." if loaded else "It was not tied to a matrix."
        summary = f"Valid: {proof.claim(names)}. {tied}"
        lines = polynomial_lines(proof.polynomial, names or getattr(proof, "variables", ()))
    report = json.dumps({"valid": not fault, "summary": summary})
    print(*([report] if arguments.json else [summary, *lines]), sep="\n")
    return int(bool(fault))
