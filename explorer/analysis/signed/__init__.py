"""Matrices as sums of points whose weights may be negative: high-rank rays, and ghost points."""
