"""Reading and checking a tuning file."""
