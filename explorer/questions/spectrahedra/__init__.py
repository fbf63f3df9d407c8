"""Sets that are given by a linear matrix inequality."""
