"""An ESP32 tunes its own heater with no laptop, and carries on after a power loss.

A TMP36 sensor is on GPIO 34 and the heater's switch on GPIO 25. Fit a thermal fuse: software can fail.

    compactopt flash
    mpremote cp examples/esp32_heater/main.py : + reset
    compactopt pull        # later, for the report
"""

import time

from compactopt.standalone import tune
from machine import ADC, PWM, Pin

GOAL = 50  # degrees Celsius
LIMIT = 53
CUT_OFF = 70

sensor = ADC(Pin(34), atten=ADC.ATTN_11DB)
heater = PWM(Pin(25), freq=10, duty_u16=0)


def temperature() -> float:
    return (sensor.read_uv() - 500_000) / 10_000


def off() -> None:
    heater.duty_u16(0)


def hold(kp: float, ki: float, seconds: int = 300) -> tuple:
    """Hold the goal. Returns how far it went over the limit, and the mean error."""
    integral = total = peak = 0.0
    try:
        for _ in range(seconds):
            now = temperature()
            if not -20 < now < CUT_OFF:
                raise RuntimeError("the sensor reads %d" % now)
            integral = min(1, max(0, integral + ki * (GOAL - now)))
            heater.duty_u16(int(65535 * min(1, max(0, kp * (GOAL - now) + integral))))
            total += abs(GOAL - now)
            peak = max(peak, now)
            time.sleep(1)
    finally:
        off()
    return peak - LIMIT, total / seconds


def trial(kp: float, ki: float) -> tuple:
    while temperature() > 30:
        time.sleep(1)
    return hold(kp, ki)


GAINS = {
    "kp": {"low": 0.005, "high": 0.5, "log": True, "start": 0.01},
    "ki": {"low": 0.00001, "high": 0.01, "log": True, "start": 0.0001},
}
result = tune(trial, GAINS, budget=40, noisy=True, safe=off)
print("tuned:", result.x)
hold(result.x["kp"], result.x["ki"], 3600)  # the application
