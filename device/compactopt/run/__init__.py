"""What a trial comes to, when a run stops, and the log of a run on the board alone."""
