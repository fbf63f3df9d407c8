"""Questions put to a matrix or a run. NumPy and SciPy only."""
