"""Stands in for `machine` and `time`: sleeping moves a simulated motor and heater on."""

import random
import sys
from time import ticks_add, ticks_diff  # noqa: F401

speed = turned = waited = 0.0
is_probe = False
element = body = 20.0


class Pin:
    IN = PULL_UP = IRQ_RISING = 0
    on_pulse = None

    def __init__(self, *arguments):
        pass

    def irq(self, handler, trigger, hard):
        Pin.on_pulse = [handler]


class PWM:
    duty = 0

    def __init__(self, pin, freq, duty_u16):
        self.duty_u16(duty_u16)

    def duty_u16(self, value):
        assert 0 <= value <= 65535
        PWM.duty = value / 65535


class ADC:
    ATTN_11DB = 3

    def __init__(self, pin, atten):
        pass

    def read_uv(self):
        if is_probe:  # it settles with a time constant of 20 ms, and has noise of its own
            global waited
            waited += 2
            return int(1e6 * PWM.duty * (1 - 0.951**waited) + random.uniform(-3000, 3000))
        return int(500_000 + body * 10_000)


def sleep_ms(ms):
    global speed, turned, waited
    waited = ms
    for _ in range(0 if is_probe else ms // 5):
        speed += (2000 * PWM.duty - speed) * 5 / 150
        turned += speed * 0.005
        while turned >= 1:
            turned -= 1
            Pin.on_pulse[0](None)


def sleep(seconds):
    global element, body
    element += (20 + 70 * PWM.duty - element) * seconds / 15
    body += (element - body) * seconds / 60


def deepsleep(ms):
    print("asleep, at", PWM.duty)


def ticks_ms():
    return 0


sys.modules["machine"] = sys.modules["time"] = sys.modules[__name__]
