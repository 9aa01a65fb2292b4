"""Step 0: finding a board and putting the device package on it."""
