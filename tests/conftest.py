import gc
import os

# Small matrices are slower on many threads. This must precede the import of NumPy.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import Phase, settings

pytest.register_assert_rewrite("tests.oracles")
# Shrinking a failure of a numerical test takes minutes, and its inputs are mostly seeds.
PHASES = Phase.explicit, Phase.generate
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, phases=PHASES)
settings.load_profile("seeded")

SLOW = ("tests/browser/", "tests/test_notebooks.py", "tests/experiments/")


def pytest_collection_finish():
    gc.freeze()  # Otherwise every full collection walks all the imported libraries.


def pytest_itemcollected(item):
    if item.nodeid.startswith(SLOW):
        item.add_marker(pytest.mark.slow)
