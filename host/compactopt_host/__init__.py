"""The laptop's side of compactopt."""
