"""Plain (low, high) bounds, and the floats that coordinates stand for."""

from .kernels import micropython

if False:  # for type checkers
    from typing import Any


class Box:
    start: "Any" = None
    levels: "Any" = None

    def __init__(self, bounds: "Any") -> None:
        from .settings import scales

        self.size = len(bounds)
        self._low, self._step = scales(bounds)

    @micropython.native
    def decode(self, raw: "Any") -> "Any":
        low = self._low
        step = self._step
        size = self.size
        x = [0.0] * size
        if len(low) == 1:  # on a board, each float that is read from an array is allocated
            low = low[0]
            step = step[0]
            for i in range(size):
                x[i] = low + step * raw[i]
        else:
            for i in range(size):
                x[i] = low[i] + step[i] * raw[i]
        return x
