"""A parameter with a step. It counts in decimals, so that 3 steps of 0.1 are 0.3, on any machine."""

from array import array

from ..state.settings import is_number
from .parameters import Whole
from .position import exact

if False:  # for type checkers
    from typing import Any

    from ..hints import Value

ONE = exact(1.0)


def decimal(x: float) -> "tuple[int, int]":
    """The number as it was typed: its digits, and the power of ten to divide them by."""
    if x == int(x):
        return int(x), 1
    number = exact(float(x))
    short = abs(x) < 1e30 and array("f", (x,))[0] == x  # perhaps all that a board kept of it
    scale = 1
    while True:
        scale *= 10
        digits = (2 * number * scale + ONE) // (2 * ONE)
        bits = 22 if short and abs(digits) < 1000000 else 53
        if abs(digits * ONE - number * scale) << bits <= abs(number) * scale:
            return digits, scale


class Grid(Whole):
    def __init__(self, low: float, high: float, step: "Any", whole: bool) -> None:
        if not is_number(step) or step <= 0 or (whole and step != int(step)):
            raise ValueError("step must be a %snumber above 0, not %r" % ("whole " * whole, step))
        numbers = [decimal(x) for x in (low, high, step)]
        self._scale = max(scale for _, scale in numbers)
        self._first, last, self._step = (digits * self._scale // scale for digits, scale in numbers)
        steps = (last - self._first) // self._step
        if steps >> 26 or (low < high and not steps):
            raise ValueError("step %r must go into the range from 1 to 67,000,000 times" % step)
        super().__init__(0, steps)
        # Whole values that this machine's floats would round are given as ints.
        self._whole = whole or (self._scale == 1 and 1.0 + 1e-10 == 1.0 and max(-self._first, last) >> 24 > 0)

    def decode(self, raw: int) -> "Value":
        return self._value(int(super().decode(raw)))

    def _value(self, steps: int) -> "Value":
        digits = self._first + steps * self._step
        return digits if self._whole else digits / self._scale

    def encode(self, value: "Any") -> int:
        if is_number(value):
            digits, scale = decimal(value)
            offset, step = digits * self._scale - self._first * scale, self._step * scale
            steps = (2 * offset + step) // (2 * step)
            if 0 <= steps < self.count and abs(offset - steps * step) * 1000000 <= step:
                return super().encode(steps)
        values = value, self._value(0), self._value(self.count - 1), self._step / self._scale
        raise ValueError("start %r is not one of the values from %r to %r in steps of %g" % values)

    def nearest(self, value: float) -> "tuple[Value, float]":
        place = (value * self._scale - self._first) / self._step
        steps = min(self.count - 1, max(0, round(place)))
        return self._value(steps), abs(place - steps) / max(1, self.count - 1)

    def as_typed(self, value: "Value") -> "Value":
        return self.decode(self.encode(value))

    def steps_in(self, distance: float) -> int:
        digits, scale = decimal(distance)
        return digits * self._scale // (self._step * scale)
