"""The smallest face that holds a matrix, or generic atoms, with a proof where one is in reach."""
