"""Step 3: measuring a candidate."""
