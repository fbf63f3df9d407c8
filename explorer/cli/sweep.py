"""Recover random atoms for each s, as in the paper."""

import argparse
import re

from explorer.cli.options import (
    add_engine_options,
    add_worker_options,
    engine_options,
)
from explorer.geometry.cones.moments import MomentCone


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `moment-explorer sweep`."""
    parser.add_argument("--n", type=int, required=True)
    parser.add_argument("--d", type=int, required=True)
    parser.add_argument(
        "--sizes", type=_sizes, help="atom counts, such as 2-10,12 (default: 2 to N)"
    )
    parser.add_argument("--trials", type=int, default=100, help="for each s (default: 100)")
    parser.add_argument("--out", metavar="DIR", help="store trials here, and resume from here")
    add_engine_options(parser)
    add_worker_options(parser)


def run(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    from explorer.experiments.sweep import sweep

    study = sweep(
        MomentCone(arguments.n, arguments.d),
        arguments.sizes,
        arguments.trials,
        workers=arguments.workers,
        scheduler=arguments.scheduler,
        out=arguments.out,
        **engine_options(arguments),
    )
    shown = study.summary[["trials", "recovered", "failed", "e_w", "e_z", "face_dim"]]
    print(shown.to_string(float_format="{:.3g}".format))
    return 0


def _sizes(text: str) -> list[int]:
    """The atom counts of a text such as 2-10,12."""
    if not re.fullmatch(r"[0-9]{1,4}(-[0-9]{1,4})?(,[0-9]{1,4}(-[0-9]{1,4})?)*", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not like 2-10,12")
    spans = [[int(end) for end in part.split("-")] for part in text.split(",")]
    if any(span[0] > span[-1] for span in spans):
        raise argparse.ArgumentTypeError(f"a range in {text!r} runs backwards")
    return [s for span in spans for s in range(span[0], span[-1] + 1)]
