"""Costs and margins, with all 64 bits of a double, and the targets that the process is fitted to.

A *value* is three words that order as the numbers do: 2048 + the exponent, and the mantissa in two halves of
26 bits, all inverted for a negative number. A *signed log* is 0, or ±(1 + the log2 of a size, in Q10, plus
1075 * 1024).
"""

from . import const, micropython, ptr16, ptr32
from .fixed import log2, root

FAILED = const(4096)  # as a value's first word
EMPTY = const(4097)
_HALF = const(0x3FFFFFF)
_ZERO = const(32768)
_NOTES = const(8)  # see regression.py
_RANK = const(6)
_VAGUE = const(7)


@micropython.viper
def store(values: ptr32, bits: ptr16, row: int, negate: int) -> object:
    """`bits` is a little-endian double."""
    top = bits[3]
    exponent = (top >> 4) & 2047
    high = ((top & 15) << 22) | (bits[2] << 6) | (bits[1] >> 10)
    low = ((bits[1] & 1023) << 16) | bits[0]
    if (top >> 15) != negate and exponent | high | low != 0:
        exponent = -1 - exponent
        high ^= _HALF
        low ^= _HALF
    at = 3 * row
    values[at] = 2048 + exponent
    values[at + 1] = high
    values[at + 2] = low


@micropython.viper
def combine(values: ptr32, row: int, other: int, share: int) -> int:
    """The signed log of row - other. With a `share` up to 128, other gains share / 256 of that instead."""
    top = 0
    at = 3 * row
    for _ in range(2):
        exponent = values[at] - 2048 if values[at] >> 11 else 2047 - values[at]
        top = exponent if exponent > top else top
        at = 3 * other
    at = 3 * row
    high = 0  # these two are `other`, in two's complement
    low = 0
    high_gap = 0
    low_gap = 0
    for _ in range(2):
        high_gap = high
        low_gap = low
        high = values[at + 1] + (0x4000000 if values[at] >> 11 else -0x8000000)
        low = values[at + 2]
        shift = top - (values[at] - 2048 if values[at] >> 11 else 2047 - values[at])
        shift = 54 if shift > 54 else shift
        while shift:
            step = 26 if shift > 26 else shift
            low = ((high & ((1 << step) - 1)) << (26 - step)) | (low >> step)
            high >>= step
            shift -= step
        at = 3 * other
    high_gap -= high
    low_gap -= low
    if share:
        step = (high_gap & 255) * share
        low += ((step & 255) << 18) + (low_gap >> 8) * share
        high += (high_gap >> 8) * share + (step >> 8) + (low >> 26)
        low &= _HALF
        if high | low == 0:
            top = 0
        while top > 0 and high < 0x4000000 and high >= -0x4000000:
            high += high + (low >> 25)
            low = (low + low) & _HALF
            top -= 1
        values[at] = 2047 - top if high < 0 else 2048 + top
        values[at + 1] = high & _HALF
        values[at + 2] = low
        return 0
    shift = 26
    while shift > 0 and high_gap < 65536 and high_gap > -65536:
        shift -= 13
        high_gap = high_gap * 8192 + (low_gap >> shift)
        low_gap &= 8191
    if not high_gap:
        return 0
    top = ((top + shift) << 10) + 1 + int(log2(high_gap if high_gap > 0 else 0 - high_gap))
    return top if high_gap > 0 else 0 - top


@micropython.viper
def sort_rows(order: ptr16, values: ptr32, notes: ptr32, rows: int) -> int:
    """Mend the order of all the table's rows, and give each its RANK. Returns how many have a value."""
    good = 0
    for i in range(rows):
        row = order[i]
        good += 1 if values[3 * row] < FAILED else 0
        at = i
        while at:
            here = 3 * row
            there = 3 * order[at - 1]
            end = here + 2
            while here < end and values[here] == values[there]:
                here += 1
                there += 1
            if values[here] >= values[there]:
                break
            order[at] = order[at - 1]
            at -= 1
        order[at] = row
    for i in range(rows):
        notes[order[i] * _NOTES + _RANK] = i
    return good


@micropython.viper
def warp(values: ptr32, notes: ptr32, origin: int, scale: int, row: int, end: int, tie: int) -> object:
    """A row's first note becomes asinh((value - origin) / scale) / ln 2, in Q10, within ±8, plus ZERO.

    `scale` is a signed log. A row that equals the origin gets `tie`, and a failure the most.
    """
    while row < end:
        warped = 8192
        if values[3 * row] < FAILED:
            gap = int(combine(values, row, origin, 0))
            size = (gap if gap > 0 else 0 - gap) - scale
            if size < 3072:
                size = size if size > -12288 else -12288
                x = size & 1023  # 2^x is this parabola, to 0.003
                x = (1024 + x - ((x * (1024 - x) * 352) >> 20)) << 12 >> (11 - (size >> 10))
                warped = int(log2(x + int(root(x * x + 0x400000)))) - 11264
            elif size < 7168:
                warped = size + 1024
            warped = tie if gap == 0 else (warped if gap > 0 else 0 - warped)
        notes[row * _NOTES] = _ZERO + warped
        row += 1


@micropython.viper
def moment(notes: ptr32, rows: int, lowest: int, highest: int, centre: int, squared: int) -> int:
    """Hold each first note within bounds. Returns their mean offset from `centre`, or its mean square."""
    total = 0
    for row in range(rows):
        warped = notes[row * _NOTES] - _ZERO
        warped = lowest if warped < lowest else (highest if warped > highest else warped)
        notes[row * _NOTES] = _ZERO + warped
        warped -= centre
        total += (warped * warped) // rows if squared else warped
    return total if squared else total // rows


@micropython.viper
def standardise(
    notes: ptr32, tally: ptr16, rows: int, centre: int, unit: int, far: int, vague: int
) -> object:
    """Each first note becomes a target: its offset from `centre`, in units, in Q12.

    One of `far` or more has a noise variance of `vague` on top, for each trial that it stands for.
    """
    for row in range(rows):
        notes[row * _NOTES + _VAGUE] = vague // tally[row + row] if notes[row * _NOTES] - _ZERO >= far else 0
        target = ((notes[row * _NOTES] - _ZERO - centre) * 4096) // unit
        notes[row * _NOTES] = _ZERO + (20000 if target > 20000 else (-20000 if target < -20000 else target))
