"""Cones, their faces and frames, and what theorems say of them."""
