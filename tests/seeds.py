"""Seeds for surveys too long for the inner loop."""

import pytest


def survey(count, quick, also=()):
    """Seeds from 0 up to `count`, and those in `also`. `make quick` runs those under `quick`."""
    return [
        pytest.param(seed, marks=() if seed < quick else pytest.mark.slow)
        for seed in (*range(count), *also)
    ]
