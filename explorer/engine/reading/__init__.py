"""From a noisy matrix to an exact point of the cone. Start at `opening.py`."""
