"""Plain (low, high) bounds, and the floats that coordinates stand for."""

from ..kernels import micropython

if False:  # for type checkers
    from typing import Any

    from ..hints import Point, Values


class Box:
    start = levels = None

    def __init__(self, size: int, low: "Any", step: "Any") -> None:
        """`low` and `step` are from `choose.scales`."""
        self.size, self._low, self._step = size, low, step
        self._alike = isinstance(low, float)

    @micropython.native
    def decode(self, raw: "Point") -> "Values":
        low = self._low
        step = self._step
        x = [low] * self.size
        i = 0  # enumerate() would allocate
        if self._alike:  # on a board, each float that is read from an array is allocated
            for coordinate in raw:
                x[i] = step * coordinate + low
                i += 1
        else:
            for coordinate in raw:
                x[i] = step[i] * coordinate + low[i]
                i += 1
        return x
