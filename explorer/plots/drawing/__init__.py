"""What all plots share: charts, colours, labels and the scene of a run."""
