"""The functions of `explorer.plots`, by what they draw."""
