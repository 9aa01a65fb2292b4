"""What differs between operating systems: processes, signals, streams and time."""
