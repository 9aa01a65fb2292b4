"""The front of two goals, and what a point would add to the area that it dominates.

`places` has two words for each slot of kernels/regression.py: its goals on a linear scale, lower being
better, from 0 to FARTHEST. `stairs` has three for each step of a front, in the order of the first goal: those
two, and the slot. Its first and last steps are the corners (0, top) and (right, 0) that bound the area.
"""

from . import const, micropython, ptr16, ptr32

FARTHEST = const(32000)
NO_GAIN = const(0x800000)  # a lower score adds to the area
_ORIGIN = const(6000)  # the place of a goal's origin. Its scale is 1024 places
_MEAN = const(2)  # see regression.py
_SPREAD = const(3)
_NEAREST = const(4)
_GAP = const(5)
_NOTES = const(8)
_MIDDLE = const(0x800000)


@micropython.viper
def unwarp(warped: int) -> int:
    """The place of a result of values.warp."""
    size = warped if warped > 0 else 0 - warped
    size = size if size < 6143 else 6143
    x = size & 1023  # 2^x is this parabola, to 0.003
    x = (1024 + x - ((x * (1024 - x) * 352) >> 20)) << (size >> 10)
    x = (x - 0x100000 // x) >> 1
    x = _ORIGIN + x if warped > 0 else _ORIGIN - x
    return 1 if x < 1 else (FARTHEST if x > FARTHEST else x)


@micropython.viper
def place(places: ptr16, notes: ptr32, goal: int, slot: int, end: int, kappa: int, to: int) -> object:
    """Place each slot's mean, plus kappa / 256 times its spread. `to` is centre * 8192 + unit."""
    while slot < end:
        target = notes[slot * _NOTES + _MEAN] - _MIDDLE + ((kappa * notes[slot * _NOTES + _SPREAD]) >> 8)
        target = 131000 if target > 131000 else (-131000 if target < -131000 else target)
        places[slot + slot + goal] = int(unwarp((to >> 13) + ((target * (to & 8191)) >> 14)))
        slot += 1


@micropython.viper
def next_step(places: ptr16, scores: ptr32, end: int, below: int) -> int:
    """Of the slots with a score of 0 whose second goal is below this, the best in the first. Or -1."""
    chosen = -1
    least = 0x3FFFFFFF
    for slot in range(end):
        second = places[slot + slot + 1]
        order = (places[slot + slot] << 15) + second
        if scores[slot] == 0 and second < below and order < least:
            chosen = slot
            least = order
    return chosen


@micropython.viper
def contribution(stairs: ptr16, step: int) -> int:
    """The area that only this step dominates."""
    return (stairs[3 * step + 3] - stairs[3 * step]) * (stairs[3 * step - 2] - stairs[3 * step + 1])


@micropython.viper
def least_step(stairs: ptr16, steps: int) -> int:
    chosen = 1
    for step in range(2, steps - 1):
        if int(contribution(stairs, step)) < int(contribution(stairs, chosen)):
            chosen = step
    return chosen


@micropython.viper
def remove_step(stairs: ptr16, steps: int, step: int) -> int:
    """Returns how many are left."""
    for k in range(3 * step, 3 * steps - 3):
        stairs[k] = stairs[k + 3]
    return steps - 1


@micropython.viper
def improvement(stairs: ptr16, steps: int, first: int, second: int, across: int, up: int) -> int:
    """A score: NO_GAIN less the area that a point adds, or else plus how far it is from adding any.

    For that, a place counts as `across` / 256 in one goal and `up` / 256 in the other, up to 2^14 each.
    """
    area = 0
    least = 0x3FFFFFFF
    for step in range(steps - 1):
        at = 3 * step
        wide = stairs[at + 3] - first
        high = stairs[at + 1] - second
        if wide > 0 and high > 0:
            area += (wide if first > stairs[at] else stairs[at + 3] - stairs[at]) * high
        wide = ((0 - wide) * across) >> 8
        high = ((0 - high) * up) >> 8
        wide = wide if wide > high else high
        least = wide if wide < least else least
    if area:
        return NO_GAIN - area if area < 0x400000 else 0x400000 - ((area - 0x400000) >> 8)
    return NO_GAIN + (least if least < NO_GAIN else NO_GAIN)


@micropython.viper
def note_nearest(notes: ptr32, z: ptr16, other_z: ptr16, size: int, row: int) -> object:
    """Give a row its NEAREST and its GAP by the distances of both goals together."""
    least = 0x3FFFFFFF
    for before in range(row):
        square = 0
        for i in range(size):
            gap = (z[row * size + i] - z[before * size + i]) >> 1
            other = (other_z[row * size + i] - other_z[before * size + i]) >> 1
            square += (gap * gap + other * other) >> 4
        if square < least:
            least = square
            notes[row * _NOTES + _NEAREST] = before
    notes[row * _NOTES + _GAP] = least
