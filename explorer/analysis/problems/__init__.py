"""Polynomial problems: their text, relaxations and minimisers. Start at `minimize.py`."""
