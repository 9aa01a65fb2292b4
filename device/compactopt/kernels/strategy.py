"""The compact evolution strategies' mutation. Formats are those of steps.py."""

from . import const, micropython, ptr32
from .steps import normal

_ZERO = const(0x20000000)
_MIDDLE = const(0x8000000)
_SIZE = const(0)


@micropython.viper
def average(core: ptr32, point: ptr32, other: ptr32) -> object:
    """Intermediate recombination. Halves round to even, so that neither bound is favoured."""
    for i in range(core[_SIZE]):
        total = point[i] + other[i]
        point[i] = (total + ((total >> 1) & 1)) >> 1


@micropython.viper
def mutation(core: ptr32, step: ptr32, sizes: ptr32, largest: int) -> object:
    """step = size * N(0, 1). `sizes` is a point read as [-1, 1] times largest / 4096 of the range."""
    for i in range(core[_SIZE]):
        size = sizes[i] - _MIDDLE
        factor = (int(normal(core)) * largest + 4096) >> 13  # under 2^14
        step[i] = _ZERO + (size >> 12) * factor + (((size & 4095) * factor + 2048) >> 12)
