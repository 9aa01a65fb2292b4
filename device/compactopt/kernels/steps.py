"""Sums of differences between points, and moves that may leave the bounds.

A *step* holds a quarter of each displacement, plus 2^29. It reaches eight ranges either way and saturates
there. Weights are in 1/4096. All but `tumble` work on the window.
"""

from . import const, micropython, ptr32
from .generator import generate
from .variates import refill_normals

_TOP = const(0xFFFFFFF)
_ZERO = const(0x20000000)
_SIZE = const(0)
_FIRST = const(1)
_COUNT = const(2)
_NORMALS_LEFT = const(7)
_NORMALS = const(8)
_SCRATCH = const(24)

REPAIRS = ("toroidal", "mirror", "saturation", "cotn", "dismiss")
_MIRROR = const(1)
_SATURATION = const(2)
_COTN = const(3)
_DISMISS = const(4)


@micropython.viper
def normal(core: ptr32) -> int:
    """One signed normal deviate, in 1/4096."""
    left = core[_NORMALS_LEFT]
    if left == 0:
        left = int(refill_normals(core))
    z = core[_NORMALS + left - 1]
    at = _NORMALS_LEFT
    core[at] = left - 1
    return 0 - (z >> 1) if z & 1 else z >> 1


@micropython.viper
def scale(core: ptr32, step: ptr32, weight: int) -> object:
    """step *= weight, with |weight| <= 4096. A weight of 0 clears it."""
    for k in range(core[_COUNT]):
        i = core[_FIRST] + k
        if i >= core[_SIZE]:
            i -= core[_SIZE]
        value = step[i] - _ZERO
        value = (value >> 12) * weight + (((value & 4095) * weight + 2048) >> 12)
        step[i] = _ZERO + (value if value < _ZERO else _ZERO - 1)


@micropython.viper
def add_difference(core: ptr32, step: ptr32, plus: ptr32, minus: ptr32, weight: int, vary: int) -> object:
    """step += weight * (plus - minus), |weight| <= 4 * 4096. `vary` scales each term by a U(0, 1)."""
    for k in range(core[_COUNT]):
        i = core[_FIRST] + k
        if i >= core[_SIZE]:
            i -= core[_SIZE]
        factor = weight
        if vary:
            factor = (weight * (int(generate(core, core, _SCRATCH, _SCRATCH + 1)) >> 14) + 8192) >> 14
        gap = plus[i] - minus[i]
        value = step[i] - _ZERO + (gap >> 14) * factor + (((gap & 16383) * factor + 8192) >> 14)
        if value >= _ZERO:
            value = _ZERO - 1
        step[i] = _ZERO + value if value > 0 - _ZERO else 0


@micropython.viper
def move(core: ptr32, point: ptr32, step: ptr32, repair: int) -> object:
    """point += step, then one of REPAIRS. A dismissed move leaves the whole point where it was."""
    dry_run = 1 if repair == _DISMISS else 0
    while dry_run >= 0:
        for k in range(core[_COUNT]):
            i = core[_FIRST] + k
            if i >= core[_SIZE]:
                i -= core[_SIZE]
            x = point[i] + ((step[i] & 0x3FFFFFF) << 2)
            laps = (step[i] >> 26) - 8 + (x >> 28)
            x &= _TOP
            if laps:
                if dry_run:
                    return None
                if repair == _MIRROR and laps & 1:
                    x = _TOP - x
                elif repair == _SATURATION:
                    x = _TOP if laps > 0 else 0
                elif repair == _COTN:
                    x = -1
                    while x >> 28:
                        x = int(normal(core)) * 21845  # a deviation of a third of the range
                        x = x if x > 0 else 0 - x
                    x |= int(generate(core, core, _SCRATCH, _SCRATCH + 1)) >> 14  # never exactly on the bound
                    x = _TOP - x if laps > 0 else x
            if dry_run == 0:
                point[i] = x
        dry_run -= 1
