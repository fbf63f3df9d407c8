"""Linear algebra and least squares, which know nothing of moments."""
