"""Plain (low, high) bounds, and the floats that coordinates stand for."""

from array import array

from .kernels import micropython
from .settings import is_number

if False:  # for type checkers
    from typing import Any


class Box:
    start: "Any" = None
    levels: "Any" = None

    def __init__(self, bounds: "Any") -> None:
        self.size = len(bounds)
        code = "f" if 1.0 + 1e-10 == 1.0 else "d"  # this machine's own float
        self._low = array(code, [0] * self.size)
        self._step = array(code, self._low)
        for i in range(self.size):
            low, high = check_bounds(i, bounds[i])
            # Rounding is monotonic: if the top coordinate lands inside, all do, and decode needs no clamp.
            step = (high - low) / 0xFFFFFFF
            shrink = 1e-16
            while low + step * 0xFFFFFFF > high:
                step -= step * shrink
                shrink *= 2
            self._low[i] = low
            self._step[i] = step

    @micropython.native
    def decode(self, raw: "Any") -> "Any":
        low = self._low
        step = self._step
        x = [0.0] * self.size
        for i in range(self.size):
            x[i] = low[i] + step[i] * raw[i]
        return x


def check_bounds(name: "Any", pair: "Any") -> "tuple[float, float]":
    try:
        low, high = pair
    except (TypeError, ValueError):
        low = high = None
    if not (is_number(low) and is_number(high) and is_number(float(high) - low)):
        raise ValueError("parameter %r: bounds must be two finite numbers, not %r" % (name, pair))
    if low > high:
        raise ValueError("parameter %r: low %r is above high %r" % (name, low, high))
    return float(low), float(high)
