"""Optimisers that need a laptop. They plug into compactopt.Optimizer through entry points."""
