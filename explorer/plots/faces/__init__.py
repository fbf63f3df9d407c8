"""Plots of sections through a face."""
