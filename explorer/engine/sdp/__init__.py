"""Solvers for the SDP over a face: the built-in one, and CVXPY's."""
