"""Cones, monomials, faces, sections, atoms and thresholds. NumPy and SciPy only."""
