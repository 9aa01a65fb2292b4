"""Runs on the laptop, and talks SCPI to a signal source with a built-in meter."""

import os

import serial

instrument = serial.serial_for_url(os.environ["INSTRUMENT_PORT"], 115200, timeout=5)


def swing(frequency: float, volts: float, shape: str) -> float:
    instrument.reset_input_buffer()
    instrument.write(f"APPL:{shape} {frequency:.1f},{volts:.3f}\nOUTP ON\nMEAS:VOLT:AC?\n".encode())
    return float(instrument.readline())


def within_rating(frequency: float, volts: float, shape: str) -> bool:
    return volts <= (6 if shape == "SQU" else 9)


def output_off() -> None:
    instrument.write(b"OUTP OFF\n")
    instrument.flush()
