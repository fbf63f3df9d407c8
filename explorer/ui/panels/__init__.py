"""Panels: each shows one part of a model, or edits it."""
