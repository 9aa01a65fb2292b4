"""A thermostat that holds its temperature, tunes its own gains cautiously, and does so again each month.

A TMP36 sensor is on GPIO 34 and the heater's switch on GPIO 25 of an ESP32. Fit a thermal fuse: software can
fail.

    compactopt flash
    mpremote cp examples/thermostat/main.py : + reset
"""

import asyncio

from compactopt.standalone import Tuner, best_values
from machine import ADC, PWM, Pin

GOAL = 50  # degrees Celsius
MONTH = 30 * 24 * 3600
FACTORY = {"kp": 0.02, "ki": 0.0002}
GAINS = {
    "kp": {"low": 0.005, "high": 0.5, "log": True, "start": FACTORY["kp"]},
    "ki": {"low": 0.00001, "high": 0.01, "log": True, "start": FACTORY["ki"]},
}

sensor = ADC(Pin(34), atten=ADC.ATTN_11DB)
heater = PWM(Pin(25), freq=10, duty_u16=0)
loop = {"goal": GOAL, "integral": 0.0, "gains": FACTORY}


def temperature() -> float:
    return (sensor.read_uv() - 500_000) / 10_000


def use_best_gains() -> None:
    loop["goal"], loop["gains"] = GOAL, best_values() or FACTORY


async def control() -> None:
    while True:
        error, gains = loop["goal"] - temperature(), loop["gains"]
        loop["integral"] = min(1, max(0, loop["integral"] + gains["ki"] * error))
        heater.duty_u16(int(65535 * min(1, max(0, gains["kp"] * error + loop["integral"]))))
        await asyncio.sleep(1)


async def trial(gains: dict) -> dict:
    """Settle a little below the goal with the best gains, then step up to it with these."""
    use_best_gains()
    loop["goal"] = GOAL - 5
    await asyncio.sleep(600)
    loop["goal"], loop["gains"] = GOAL, gains
    total = peak = 0.0
    for _ in range(300):
        await asyncio.sleep(1)
        total += abs(GOAL - temperature())
        peak = max(peak, temperature())
    return {"cost": total / 300, "peak": peak}


async def keep_tuned() -> None:
    limits = {"peak": {"max": GOAL + 1}}
    tuner = Tuner(GAINS, budget=25, noisy=True, limits=limits, cautious=True, safe=use_best_gains)
    while True:
        while tuner.think():
            await asyncio.sleep(0)  # the control task runs between the slices
        if tuner.done:
            print("tuned:", best_values())
            await asyncio.sleep(MONTH)
            tuner.retune()
        else:
            tuner.tell(await trial(tuner.ask()))


async def main() -> None:
    try:
        await asyncio.gather(control(), keep_tuned())
    finally:
        heater.duty_u16(0)


asyncio.run(main())
