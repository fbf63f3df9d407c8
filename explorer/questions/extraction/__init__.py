"""The points that a solver's matrix holds. Start at `points.py`."""
