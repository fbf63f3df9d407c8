"""The paper's Algorithms 2 to 4, as written: the reference and the baseline."""
