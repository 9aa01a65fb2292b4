"""A simulated DC motor under PID control, with delay, a voltage limit, a load step and a noisy sensor."""

import random
from collections import deque
from typing import Any

TICK = 0.002  # seconds
TICKS = 600
LOAD_AT = 350
_noise = random.Random(1)


def speeds(kp: float, ki: float, kd: float, sensor_noise: float = 0.0) -> list[float]:
    """The response to a step from rest to a speed of 1."""
    on_the_way = deque([0.0] * 5)
    current = speed = filtered = integral = 0.0
    trace = []
    for tick in range(TICKS):
        measured = speed + _noise.gauss(0, sensor_noise)
        slope = (measured - filtered) / 0.008
        filtered += slope * TICK
        wanted = kp * (1 - measured) + integral - kd * slope
        if abs(wanted) < 2:  # no wind-up while the drive saturates
            integral += ki * (1 - measured) * TICK
        on_the_way.append(max(-2, min(2, wanted)))
        current += (on_the_way.popleft() - speed - current) * TICK / 0.015
        speed += (current - 0.35 * (tick >= LOAD_AT)) * TICK / 0.12
        trace.append(speed)
    return trace


def measure(kp: float, ki: float, kd: float) -> dict[str, Any]:
    """The cost is the mean error in per cent, with overshoot counted three times."""
    trace = speeds(kp, ki, kd, 0.02)
    return {
        "cost": 100 * sum(max(1 - speed, 3 * (speed - 1)) for speed in trace) / TICKS,
        "overshoot": 100 * max(0, max(trace[:LOAD_AT]) - 1),
        "speed": [round(speed, 4) for speed in trace],
    }


def cost(kp: float, ki: float, kd: float) -> float:
    return measure(kp, ki, kd)["cost"]
