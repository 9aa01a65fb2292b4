"""Step 1: the tuning file."""
