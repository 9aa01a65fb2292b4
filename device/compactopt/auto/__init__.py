"""The parts of `auto`, one a file. algorithms/auto.py chooses among them."""
