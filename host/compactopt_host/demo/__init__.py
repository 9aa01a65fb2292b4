"""The simulated motor of `compactopt demo`."""
