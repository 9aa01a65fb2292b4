"""A run on the board alone, in flash: its log, its best values, and a checkpoint that spares a replay."""
