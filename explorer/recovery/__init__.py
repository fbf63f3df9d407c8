"""From a noisy matrix to its rank, its face and its atoms. All of it only proposes."""
