"""Boards that are not there: real MicroPython, or real firmware, behind a serial port."""
