"""The signed points along a run, and the faces that have a ghost."""
