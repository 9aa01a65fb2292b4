"""Benchmarks and generators. Run each from the top of the checkout, as `python -m tools.NAME`."""
