"""What the papers' compact algorithms share."""
