"""A face of known rank: its span, its corners, and the way to its boundary."""
