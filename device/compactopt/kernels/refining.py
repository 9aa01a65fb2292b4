"""The steps of a (1+1) evolution strategy. A *vector* holds signed values plus 2^29.

Deviates and the path are in 1/4096, and under 5 * 4096 in size.
"""

from . import const, micropython, ptr32
from .variates import refill_normals

_ZERO = const(0x20000000)
_SIZE = const(0)
_NORMALS_LEFT = const(7)
_NORMALS = const(8)


@micropython.viper
def draw_deviates(core: ptr32, deviates: ptr32) -> object:
    left = core[_NORMALS_LEFT]
    for i in range(core[_SIZE]):
        if left == 0:
            left = int(refill_normals(core))
        left -= 1
        z = core[_NORMALS + left]
        deviates[i] = _ZERO - (z >> 1) if z & 1 else _ZERO + (z >> 1)
    at = _NORMALS_LEFT
    core[at] = left


@micropython.viper
def take_step(core: ptr32, point: ptr32, origin: ptr32, step: ptr32, level: int, sign: int) -> int:
    """point = origin + sign * step * 2^(level / 4096 - 24), held at the bounds; 0 <= level < 32 * 4096.

    Returns the length along the longest axis, to within a factor of two.
    """
    factor = 4096 + (level & 4095)
    down = 22 - (level >> 12)
    reach = 0
    for i in range(core[_SIZE]):
        part = (step[i] - _ZERO) * sign
        x = part if part > 0 else 0 - part
        x = (x >> 14) * factor + (((x & 16383) * factor) >> 14)
        if down >= 0:
            x >>= down
        elif x >> (28 + down):
            x = 0xFFFFFFF
        else:
            x <<= 0 - down
        reach |= x
        x = origin[i] + x if part > 0 else origin[i] - x
        point[i] = 0 if x < 0 else (0xFFFFFFF if x >> 28 else x)
    return reach


@micropython.viper
def extend_path(core: ptr32, path: ptr32, keep: int, deviates: ptr32, gain: int) -> object:
    """path = keep * path + gain * deviates, with weights in 1/4096."""
    for i in range(core[_SIZE]):
        x = ((path[i] - _ZERO) * keep + (deviates[i] - _ZERO) * gain + 2048) >> 12
        path[i] = _ZERO + (20000 if x > 20000 else (-20000 if x < -20000 else x))
