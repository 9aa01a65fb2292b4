"""What a person reads: errors, values and tables."""
