"""The points of a block-diagonal matrix. Start at `points.py`."""
