"""What `compactopt demo` tunes."""
