"""Plots in the space of the atoms."""
