"""Runs on the Pico: PWM to a motor driver on GP15, and one encoder channel on GP14."""

import time

from machine import PWM, Pin

GOAL = 1000  # pulses a second
TICK_MS = 20

drive = PWM(Pin(15), freq=20000, duty_u16=0)
pulses = 0


def count(pin: Pin) -> None:
    global pulses
    pulses += 1


Pin(14, Pin.IN, Pin.PULL_UP).irq(count, Pin.IRQ_RISING, hard=True)


def cost(kp: float, ki: float) -> float:
    """The mean speed error over a step from rest, as a share of the goal."""
    integral = total = 0.0
    counted = pulses
    try:
        for _ in range(75):
            time.sleep_ms(TICK_MS)
            before, counted = counted, pulses
            error = GOAL - (counted - before) * 1000 / TICK_MS
            integral = min(1, max(0, integral + ki * error * TICK_MS / 1000))
            drive.duty_u16(int(65535 * min(1, max(0, kp * error + integral))))
            total += abs(error)
    finally:
        stop()
    time.sleep_ms(1000)  # so that the next trial starts from rest
    return total / 75 / GOAL


def stop() -> None:
    drive.duty_u16(0)
