"""The Gaussian process of `bayes` revision 1, frozen. Qn means n binary places.

A *slot* is a point of 16 bits a variable. The first slots are the rows that it is fitted to; any later one
is a candidate. Each slot has NOTES words in `notes`. `factor` is the Cholesky factor of the rows' covariance,
row after row, in Q14, with one more row to work in. Signed numbers are stored with ZERO added.
"""

from . import const, micropython, ptr16, ptr32
from .fixed import log2 as log2
from .fixed import root as root
from .matern_table import MATERN

ZERO = const(32768)
TARGET = const(0)  # Q12, signed
WHITE = const(1)  # Q8, signed: the target, less what earlier rows foretold, over its deviation
MEAN = const(2)  # Q14, signed, but with MIDDLE added
LIMIT = const(3)  # the same three again, for a second target: how far the limits are broken
TRIALS = const(6)  # how many a row stands for
SPREAD = const(7)  # Q14, in deviations of the signal
NEAREST = const(8)  # among the rows before it
GAP = const(9)  # Q14: the squared distance to that one
NOTES = const(10)
MIDDLE = const(0x800000)
MOST_WHITE = const(4095)
LEAST_NOISE = const(24)  # Q14; it covers the error of the table
# No more than this, in Q28, of a slot's variance of 1 is put down to the rows. That bounds every sum.
MOST_EXPLAINED = const(0x14000000)


@micropython.viper
def locate(points: ptr16, z: ptr16, metric: ptr32, size: int, centre: int, first: int, end: int) -> object:
    """Map slots to z = diag(1 / length) (I + shear) (x - centre), in Q9, where distance is plain.

    `metric` is a matrix with 1 / length in Q6 on its diagonal, and the shear in Q8, plus 512, elsewhere. One
    more row holds the distance in z between two values of a choice, or 0 for a variable that has an order.
    """
    centre *= size
    first *= size
    while first < end * size:
        at = 0
        for i in range(size):
            total = 0
            for j in range(size):
                shear = 256 if i == j else metric[at + j] - 512
                total += shear * points[first + j] - shear * points[centre + j]
            total >>= 10
            total = 65535 if total > 65535 else (-65535 if total < -65535 else total)
            total = (total * metric[at + i]) >> 11
            total = 16000 if total > 16000 else (-16000 if total < -16000 else total)
            z[first + i] = points[first + i] >> 2 if metric[size * size + i] else total + 16000
            at += size
        first += size


@micropython.viper
def condition(
    factor: ptr16,
    z: ptr16,
    metric: ptr32,
    notes: ptr32,
    size: int,
    noise: int,
    rows: int,
    slot: int,
    end: int,
) -> object:
    """Foretell each slot from the rows before it. A slot that is a row then joins the factor.

    `noise` is one trial's variance over the signal's, in Q14, up to 1.5.
    """
    table = ptr16(MATERN)
    choices = size * size
    while slot < end:
        known = slot if slot < rows else rows
        own = (known * (known + 1)) >> 1
        note = slot * NOTES
        notes[note + GAP] = 0x3FFFFFFF
        at = 0
        explained = 0
        mean = 0
        excess = 0
        here = slot * size
        there = 0
        for row in range(known):
            square = 0
            i = 0
            while i < size:  # quicker than range() in viper
                gap = z[here + i] - z[there + i]
                if gap:
                    if metric[choices + i]:
                        gap = metric[choices + i]
                    square += (gap * gap) >> 4
                i += 1
            there += size
            if square < notes[note + GAP]:
                notes[note + GAP] = square
                notes[note + NEAREST] = row
            # The table's knots, as 14 binary places above the next.
            if square < 32768:
                square <<= 5
            elif square < 163840:
                square = (square + 98304) << 3
            else:
                square = (square if square < 688127 else 688127) + 1933312
            i = square >> 14
            total = (table[i] << 14) - (table[i] - table[i + 1]) * (square & 16383)
            i = own
            row_end = at + row
            if row & 1:
                total -= (factor[at] - ZERO) * (factor[i] - ZERO)
                at += 1
                i += 1
            while at < row_end:  # two at a time, as most of a step is spent here
                total -= (factor[at] - ZERO) * (factor[i] - ZERO) + (factor[at + 1] - ZERO) * (
                    factor[i + 1] - ZERO
                )
                at += 2
                i += 2
            total = (total + (factor[at] >> 1)) // factor[at]
            at += 1
            if total > 18318 or total < -18318 or explained + total * total > MOST_EXPLAINED:
                total = 0
            factor[i] = total + ZERO
            explained += total * total
            mean += total * (notes[row * NOTES + WHITE] - ZERO)
            excess += total * (notes[row * NOTES + LIMIT + WHITE] - ZERO)
        left = 0x10000000 - explained if explained < 0x10000000 else 0
        if slot < rows:
            left += (noise // notes[note + TRIALS] + LEAST_NOISE) << 14
        left = int(root(left))
        notes[note + SPREAD] = left
        if slot < rows:
            factor[own + known] = left
        for _ in range(2):
            notes[note + MEAN] = (mean >> 8) + MIDDLE
            if slot < rows:
                mean = (((notes[note + TARGET] - ZERO) << 10) - mean + (left >> 1)) // left
                mean = MOST_WHITE if mean > MOST_WHITE else mean
                notes[note + WHITE] = ZERO + (0 - MOST_WHITE if mean < 0 - MOST_WHITE else mean)
            note += LIMIT
            mean = excess
        slot += 1


@micropython.viper
def energy(notes: ptr32, rows: int, target: int) -> int:
    """The signal's likeliest variance, in Q16, times the number of rows. The target is 0 or LIMIT."""
    total = 1
    for row in range(rows):
        white = notes[row * NOTES + target + WHITE] - ZERO
        total += white * white
    return total


@micropython.viper
def misfit(notes: ptr32, rows: int, target: int) -> int:
    """Minus the log2 of the marginal likelihood, in Q10, but for a constant."""
    total = (int(log2(energy(notes, rows, target))) * rows) >> 1
    for row in range(rows):
        total += int(log2(notes[row * NOTES + SPREAD]))
    return total


@micropython.viper
def smooth(factor: ptr16, notes: ptr32, noise: int, rows: int, target: int) -> object:
    """Give each row its mean in the light of all rows: its target, less its noise times its weight."""
    weights = (rows * (rows + 1)) >> 1  # in Q6, in the row to work in
    row = rows
    while row:
        row -= 1
        note = row * NOTES
        total = (notes[note + target + WHITE] - ZERO) << 6
        later = row + 1
        while later < rows:
            total -= (
                (factor[((later * (later + 1)) >> 1) + row] - ZERO) * (factor[weights + later] - ZERO)
            ) >> 6
            later += 1
        total = 0xFFFFFF if total > 0xFFFFFF else (-0xFFFFFF if total < -0xFFFFFF else total)
        total = (total << 6) // notes[note + SPREAD]
        total = 32767 if total > 32767 else (-32767 if total < -32767 else total)
        factor[weights + row] = total + ZERO
        total = (total * (noise // notes[note + TRIALS] + LEAST_NOISE)) >> 8
        total = -0x1FFFFF if total < -0x1FFFFF else (0x1F0000 if total > 0x1F0000 else total)
        notes[note + target + MEAN] = ((notes[note + target + TARGET] - ZERO - total) << 2) + MIDDLE
