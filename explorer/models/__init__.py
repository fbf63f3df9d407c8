"""Param state. No Panel, no plotting."""
