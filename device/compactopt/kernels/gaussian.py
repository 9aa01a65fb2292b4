"""The probability model: one normal distribution a variable, cut to the bounds.

model[2i] is the mean, a coordinate. model[2i + 1] is the variance m * 4^(e - 12) in squared coordinates,
packed as m << 5 | e with m in [2^23, 2^25). So the deviation is near 2^e, and the papers' variance of 1
on [-1, 1] is m = 2^24, e = 27.
"""

from . import const, micropython, ptr32
from .variates import refill_normals

_SIZE = const(0)
_FIRST = const(1)
_COUNT = const(2)
_NORMALS_LEFT = const(7)
_NORMALS = const(8)


@micropython.viper
def reset(model: ptr32, mean: ptr32, size: int, variance: int) -> object:
    """Centre the model on a point. `variance` is on [-1, 1], in 1/4096, from 1 to 100 * 4096."""
    e = 33
    while variance < 0x800000:
        variance <<= 2
        e -= 1
    i = size
    while i:
        i -= 1
        model[i + i] = mean[i]
        model[i + i + 1] = (variance << 5) | e


@micropython.viper
def sample(core: ptr32, model: ptr32, point: ptr32, gain: int, window: int) -> object:
    """Draw the variables of the window at core[window], which becomes the current one.

    Deviations are widened by gain / 4096 <= 3.
    """
    i = core[window]
    left = core[window + 1]
    x = _FIRST
    core[x] = i
    x = _COUNT
    core[x] = left
    normals = core[_NORMALS_LEFT]
    while left:
        mean = model[i + i]
        m = model[i + i + 1]
        down = 24 - (m & 31)
        m >>= 5
        root = 1900 + (m >> 13)
        root = ((root + m // root) * gain) >> 13  # one Newton step gives the root to 0.07 %; under 2^15
        x = -1
        while x >> 28:
            if not normals:
                normals = int(refill_normals(core))
            normals -= 1
            z = core[_NORMALS + normals]
            x = (z >> 1) * root  # under 2^29
            if down > 0:
                x = ((x >> (down - 1)) + 1) >> 1
            elif x >> (28 + down):
                x = 0x10000000  # out of bounds from any mean
            else:
                x <<= 0 - down
            x = mean - x if z & 1 else mean + x
        point[i] = x
        left -= 1
        i += 1
        if i == core[_SIZE]:
            i = 0
    i = _NORMALS_LEFT
    core[i] = normals


@micropython.viper
def update(core: ptr32, model: ptr32, winner: ptr32, loser: ptr32, population: int, settle: int) -> object:
    """With d = (w - l) / Np the mean gains d and the variance d * (w + l - 2 * mean - d), over the window.

    With `settle` the loser then becomes the winner, which spares a second call.
    """
    i = core[_FIRST]
    left = core[_COUNT]
    while left:
        mean = model[i + i]
        won = winner[i]
        gap = won - loser[i]
        lever = won + won - gap - mean - mean
        if settle:
            loser[i] = won
        # Work on magnitudes, so that rounding favours neither bound.
        if gap < 0:
            gap = 0 - gap
            step = (gap + (population >> 1)) // population
            mean -= step
            lever = 0 - lever - step
        else:
            step = (gap + (population >> 1)) // population
            mean += step
            lever -= step
        if not mean >> 28:
            model[i + i] = mean

        m = model[i + i + 1]
        e = m & 31
        m >>= 5
        reach = lever if lever > 0 else 0 - lever
        shift = e - 12 if e > 12 else 0
        while (gap | reach) >> shift >> 15:
            shift += 1
        change = ((gap >> shift) * (reach >> shift)) // population
        shift += 12 - e  # the change is in units of 4^shift of the mantissa
        if change <= (m - 1) >> shift >> shift:
            change = change << shift << shift
            m = m + change if lever > 0 else m - change
            if m >> 25:
                m >>= 2
                e += 1
            while not m >> 23:
                m <<= 2
                e -= 1
            if not e >> 5:
                model[i + i + 1] = (m << 5) | e
        left -= 1
        i += 1
        if i == core[_SIZE]:
            i = 0
