"""Benchmark studies and the structural-bias test. These need the `study` extra."""
