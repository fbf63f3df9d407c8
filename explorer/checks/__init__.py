"""What may be claimed. A check takes the input and a candidate, and imports no search."""
