"""Measurements, run from the repository's root. docs/performance.md holds the current figures."""

import os

for _library in ("OPENBLAS", "OMP", "MKL"):
    os.environ[f"{_library}_NUM_THREADS"] = "1"
