"""From a problem's text to its polynomials. Start at `reading.py`."""
