"""Write the course as static files, which open from a disk or from any static host."""

import argparse
from pathlib import Path

from explorer.cli.printing import show_progress
from explorer.errors import InputError
from explorer.writing import write_atomically

#: Bytes at the start of a file, in which a site's own files have their mark.
HEAD = 200


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `moment-explorer site`."""
    parser.add_argument(
        "folder",
        metavar="DIR",
        type=Path,
        help="it is made if it does not exist, and an earlier site in it is replaced",
    )


def run(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit status. If a file is in the way, nothing is written."""
    from explorer.ui.site.pages import MARK, site_files  # Other commands need not wait for Panel.

    folder: Path = arguments.folder
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, and a folder is needed.")
    folder.mkdir(parents=True, exist_ok=True)
    texts = {}
    for name, text in site_files():
        show_progress(f"Computed {name}")
        path = folder / name
        if path.exists() and not _starts_with(path, MARK):
            raise InputError(
                f"{path} is not from an earlier site, and would be lost. Choose another folder."
            )
        texts[path] = text
    show_progress("")
    for path, text in texts.items():
        write_atomically(path, text)
    print(f"Wrote {len(texts)} files. Open {folder / 'index.html'}.")
    return 0


def _starts_with(path: Path, mark: str) -> bool:
    """Whether a path is a file whose first lines hold this mark."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return mark.encode() in file.read(HEAD)
