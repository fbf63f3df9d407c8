"""Serve the app: panel serve apps/explorer.py"""

import sys
from pathlib import Path

# Panel puts this folder first on sys.path, where this file would shadow the package of its name.
HERE = Path(__file__).resolve().parent
sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() != HERE]
sys.path.append(str(HERE.parent))  # So that a checkout works without being installed.

from explorer.ui import create_app  # noqa: E402

create_app().servable(title="Moment Explorer")
