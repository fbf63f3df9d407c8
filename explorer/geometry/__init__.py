"""Cones, monomials, faces, slices, atoms and thresholds. NumPy and SciPy only."""
