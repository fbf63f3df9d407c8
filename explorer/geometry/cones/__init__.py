"""Cones. Each answers for itself, through the interface of `base.Cone`."""
