"""The parts of the default algorithm; algorithms/auto.py puts them in order."""
