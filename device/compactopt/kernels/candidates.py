"""Candidates for the model to judge, in the slots of kernels/process.py."""

from . import const, micropython, ptr16, ptr32

ANYWHERE = const(-1)  # in place of a row
NEARBY = const(-2)


@micropython.viper
def vary(
    points: ptr16, dice: ptr32, axes: ptr32, size: int, slot: int, base: int, gain: int, row: int
) -> object:
    """Fill a slot by a step from the base. It is gain / 4096 <= 2 times the way to a row, or to a point
    ANYWHERE in the box, or, if NEARBY, times the lengths of a few variables.

    `dice` has a uniform word for each variable, and one more. `axes` has five words for each variable: the
    box's low and high, its length, the width of its cells in coordinates or 0, and whether it is a choice.
    """
    sure = (dice[size] >> 20) % size
    for i in range(size):
        die = dice[i]
        at = i * 5
        low = axes[at]
        high = axes[at + 1]
        width = axes[at + 3]
        x = points[base * size + i]
        anywhere = low + (((high - low + 1) * (die >> 16)) >> 12)
        if row == ANYWHERE:
            x = anywhere if axes[at + 4] else x + (((anywhere - x) * gain) >> 12)
        elif row != NEARBY:
            if not axes[at + 4]:
                x += (points[row * size + i] * gain - x * gain) >> 12
        elif i == sure or (die & 63) * size < 128:
            if not axes[at + 4]:
                x += (((axes[at + 2] * gain) >> 12) * ((die >> 18) + ((die >> 8) & 1023) - 1023)) >> 9
                x += (
                    (width >> 12) * (((die >> 8) & 1023) - 511)
                ) // 700  # so that a short step can leave a cell
            elif die & 128:
                x = anywhere
        x = low if x < low else (high if x > high else x)
        if width:
            x = ((x << 12) // width * width + (width >> 1)) >> 12
        points[slot * size + i] = x
