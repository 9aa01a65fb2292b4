"""Step 2: the serial link to the board."""
