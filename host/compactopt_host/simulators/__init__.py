"""Boards without hardware, each behind a real serial port."""
