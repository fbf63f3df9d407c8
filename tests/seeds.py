"""Seeds for surveys too long for the inner loop."""

import pytest


def survey(count, quick):
    """Seeds from 0 up to `count`, of which `make quick` runs the first `quick`."""
    return [
        pytest.param(seed, marks=() if seed < quick else pytest.mark.slow) for seed in range(count)
    ]
