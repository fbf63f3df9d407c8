"""Geometry for the eye: planes, sections and shadows, as numbers that `plots` draws."""
