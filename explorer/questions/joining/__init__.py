"""The points of a block-diagonal matrix. Start at `joined_points.py`."""
