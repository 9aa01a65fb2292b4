"""Step 4: the journal of a run, and its replay."""
