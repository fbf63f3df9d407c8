"""The minimum of a polynomial. Start at `minimize.py`."""
