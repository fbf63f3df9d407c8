"""Whether X comes from a measure: atoms, or an exact proof. Start at `find.py`."""
