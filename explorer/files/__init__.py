"""Reading matrices, monomial orders, and writing results."""
