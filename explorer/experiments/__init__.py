"""Trials, sweeps over the atom count, and their store."""
