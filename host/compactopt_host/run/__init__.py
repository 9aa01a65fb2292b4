"""A run: candidates from the board, costs from the objective, both into the journal."""
