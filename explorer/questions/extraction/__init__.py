"""The points that a solver's matrix holds. Start at `extract_points.py`."""
