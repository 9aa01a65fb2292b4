"""What only earlier releases' runs need, frozen so that they replay. Nothing new builds on it."""
