"""Copy the example notebooks and the sample files into a folder. Nothing is overwritten."""

import argparse
from pathlib import Path

from explorer.errors import InputError

_PACKAGE = Path(__file__).parents[1]

#: The files, in a clone's own folders. A wheel has the same folders under `samples`.
PATTERNS = ("notebooks/*.ipynb", "assets/five-atoms*")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `moment-explorer notebooks`."""
    parser.add_argument("folder", metavar="DIR", type=Path, help="it is made if it does not exist")


def run(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    folder: Path = arguments.folder
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, and a folder is needed.")
    folder.mkdir(parents=True, exist_ok=True)
    for source in _shipped():
        target = folder / source.name
        try:
            with target.open("xb") as copy:
                copy.write(source.read_bytes())
        except FileExistsError:
            print(f"Kept {target}, which is already there.")
        else:
            print(f"Wrote {target}.")
    return 0


def _shipped() -> list[Path]:
    in_a_wheel = _PACKAGE / "samples"
    root = in_a_wheel if in_a_wheel.is_dir() else _PACKAGE.parent
    return [path for pattern in PATTERNS for path in sorted(root.glob(pattern))]
