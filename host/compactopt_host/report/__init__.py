"""Step 5: what a journal says, for people and for other programs."""
