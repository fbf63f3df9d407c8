"""Check a certificate in exact arithmetic."""

import argparse
import json

from explorer.cli.options import input_bytes
from explorer.files.certificates import read_certificate

VALID = (
    "Valid: the polynomial is nonnegative, and is no sum of squares. The functional is PSD and "
    "negative on it, so it comes from no measure."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="a certificate from `measure`, or - for stdin")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    fault = read_certificate(input_bytes(arguments)).fault
    summary = f"Rejected: {fault}." if fault else VALID
    print(json.dumps({"valid": not fault, "summary": summary}) if arguments.json else summary)
    return int(bool(fault))
