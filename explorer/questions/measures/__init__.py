"""A representing measure, or a proof that there is none. Start at `find_measure.py`."""
