"""Plots of spectra, entries and the numbers of each step."""
