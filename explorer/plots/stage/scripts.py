"""The JavaScript modules of `static/`, joined into one script so that users need no Node."""

import re
from pathlib import Path

STATIC = Path(__file__).with_name("static")
STAGE_STYLE = (STATIC / "stage.css").read_text(encoding="utf-8")

_IMPORT = re.compile(r'^import \{[^}]*\} from "(\.[^"]+)";\n', re.MULTILINE)


def bundle(entry: Path) -> str:
    """One module: everything that `entry` imports, each after its own imports, and then itself.

    They share one scope, so no two may declare the same name at their top level.
    """
    joined: dict[Path, str] = {}

    def add(path: Path) -> None:
        text = path.read_text(encoding="utf-8")
        for name in _IMPORT.findall(text):
            if (needed := (path.parent / name).resolve()) not in joined:
                add(needed)
        text = _IMPORT.sub("", text)
        joined[path] = text if path == entry else re.sub(r"^export ", "", text, flags=re.MULTILINE)

    add(entry)
    return "\n".join(joined.values())
