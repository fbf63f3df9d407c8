"""A spectrahedron in its own coordinates: its mesh, corners and edges."""
