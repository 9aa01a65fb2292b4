"""A table of up to 16 good points, one a row: their mean, and samples shaped like their scatter."""

from . import const, micropython, ptr32
from .steps import normal

_TOP = const(0xFFFFFFF)
_HALF = const(0x20000000)
_SIZE = const(0)


@micropython.viper
def weighted_mean(core: ptr32, table: ptr32, weights: ptr32, rows: int, mean: ptr32) -> object:
    """Weights are from 0 to 16, and not all 0. The mean is good to 22 bits."""
    size = core[_SIZE]
    for i in range(size):
        total = 0
        weight = 0
        for row in range(rows):
            total += (table[row * size + i] >> 6) * weights[row]
            weight += weights[row]
        mean[i] = (((total + (weight >> 1)) // weight) << 6) + 32


@micropython.viper
def scatter(
    core: ptr32, table: ptr32, rows: int, mean: ptr32, point: ptr32, gain: int, spread: int
) -> object:
    """point = mean + N(0, spread) + the sum of N(0, gain) * (row - mean), mirrored into the bounds.

    `spread` <= 4096 is in 1/4096 of the range, `gain` < 2048 in 1/4096. The sum has 22 bits a range.
    """
    size = core[_SIZE]
    for i in range(size):
        point[i] = _HALF + (mean[i] >> 6) + ((int(normal(core)) * spread) >> 2)
    for row in range(rows):
        z = (int(normal(core)) * gain + 2048) >> 12
        for i in range(size):
            point[i] = point[i] + ((((table[row * size + i] - mean[i] + 2048) >> 12) * z + 32) >> 6)
    for i in range(size):
        x = ((point[i] & 0x3FFFFF) << 6) + 32
        point[i] = _TOP - x if point[i] & 0x400000 else x
