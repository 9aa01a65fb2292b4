"""A Gaussian process in fixed point. Qn means n binary places.

A *slot* is a point of 16 bits a variable. The first slots are the rows that it is fitted to; any later one
is a candidate. Each slot has NOTES words in `notes`, and each row two in `tally`: how many trials it stands
for, and when. `factor` is the Cholesky factor of the rows' covariance, row after row, in Q14, with one more
row to work in. Signed numbers are stored with ZERO added.

`metric` is a square matrix with 1 / length scale in Q6 on its diagonal, 0 for an idle variable, and the shear
in Q8, plus 512, elsewhere. Three more rows hold the distance between two values of a choice (0 for a variable
with an order), the bend in Q8, and room to work in. Last come the noise variance and the drift's variance,
as shares of the signal's in Q14, and the drift's 1 / length scale in Q9.
"""

from . import const, micropython, ptr16, ptr32
from .fixed import log2, root
from .matern_table import MATERN

ZERO = const(32768)
TARGET = const(0)  # Q12, signed
WHITE = const(1)  # Q8, signed: the target, less what earlier rows predict, over its deviation
MEAN = const(2)  # Q14, signed, but with MIDDLE added
SPREAD = const(3)  # Q14, in deviations of the signal
NEAREST = const(4)  # among the rows before it
GAP = const(5)  # Q14: the squared distance to that one
RANK = const(6)
VAGUE = const(7)  # Q14: a row's noise variance beyond the others', up to 0.7
NOTES = const(8)
MIDDLE = const(0x800000)
MOST_WHITE = const(4095)
LEAST_NOISE = const(24)  # Q14; it covers the error of the table
# No more than this, in Q28, of a slot's variance of 1 is put down to the rows. That bounds every sum.
MOST_EXPLAINED = const(0x14000000)


@micropython.viper
def locate(points: ptr16, z: ptr16, metric: ptr32, size: int, centre: int, first: int, end: int) -> object:
    """Map slots to z = diag(1 / length) (I + shear) (bent x - bent centre), in Q9, where distance is plain.

    A bend of a takes x in [0, 1] to x / (x + a (1 - x)).
    """
    choices = size * size
    work = choices + size + size
    centre *= size
    first *= size
    while first < end * size:
        for j in range(size):
            x = points[first + j]
            origin = points[centre + j]
            bend = metric[choices + size + j]
            if bend != 256:
                x = ((x << 14) // (x + ((bend * (65535 - x)) >> 8))) << 2
                origin = ((origin << 14) // (origin + ((bend * (65535 - origin)) >> 8))) << 2
            metric[work + j] = 65536 + (x - origin if metric[j * size + j] else 0)
        at = 0
        for i in range(size):
            total = 0
            for j in range(size):
                total += (256 if i == j else metric[at + j] - 512) * (metric[work + j] - 65536)
            total >>= 10
            total = 65535 if total > 65535 else (-65535 if total < -65535 else total)
            total = (total * metric[at + i]) >> 11
            total = 16000 if total > 16000 else (-16000 if total < -16000 else total)
            z[first + i] = points[first + i] >> 2 if metric[choices + i] else total + 16000
            at += size
        first += size


@micropython.viper
def condition(
    factor: ptr16,
    z: ptr16,
    metric: ptr32,
    notes: ptr32,
    tally: ptr16,
    size: int,
    rows: int,
    slot: int,
    end: int,
) -> object:
    """Predict each slot from the rows before it. A slot that is a row then joins the factor.

    The kernel is Matérn 5/2 on z, plus a rational quadratic on time. A candidate's prediction has no drift.
    """
    table = ptr16(MATERN)
    choices = size * size
    drift = metric[choices + 3 * size + 1]
    while slot < end:
        known = slot if slot < rows else rows
        own = (known * (known + 1)) >> 1
        note = slot * NOTES
        nearest = 0x3FFFFFFF
        at = 0
        explained = 0
        mean = 0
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
            if square < nearest:
                nearest = square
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
            if drift:
                total -= (total >> 14) * drift
                if slot < rows:
                    gap = (tally[slot + slot + 1] - tally[row + row + 1]) * metric[choices + 3 * size + 2]
                    gap = 0x10000000 // (16384 + ((gap * gap) >> 4)) if gap < 16000 and gap > -16000 else 0
                    total += ((gap * gap) >> 14) * drift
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
        notes[note + GAP] = nearest
        notes[note + MEAN] = (mean >> 8) + MIDDLE
        total = 0x10000000 - explained - (0 if slot < rows else drift << 14)
        total = total if total > 0 else 0
        if slot < rows:
            total += (
                metric[choices + 3 * size] // tally[slot + slot] + notes[note + VAGUE] + LEAST_NOISE
            ) << 14
        total = int(root(total))
        notes[note + SPREAD] = total
        if slot < rows:
            factor[own + known] = total
            mean = (((notes[note + TARGET] - ZERO) << 10) - mean + (total >> 1)) // total
            mean = MOST_WHITE if mean > MOST_WHITE else mean
            notes[note + WHITE] = ZERO + (0 - MOST_WHITE if mean < 0 - MOST_WHITE else mean)
        slot += 1


@micropython.viper
def signal_variance(notes: ptr32, rows: int) -> int:
    """Its likeliest value, in Q16."""
    total = rows
    for row in range(rows):
        white = notes[row * NOTES + WHITE] - ZERO
        total += white * white
    return total // rows


@micropython.viper
def negative_log_likelihood(notes: ptr32, rows: int, least: int) -> int:
    """In bits, in Q10, but for a constant. The signal's variance is its likeliest, or `least` if more."""
    variance = int(signal_variance(notes, rows))
    total = int(log2(variance if variance > least else least))
    if variance < least:
        total -= ((least - variance) * 1477) // least
    total = (total * rows) >> 1
    for row in range(rows):
        total += int(log2(notes[row * NOTES + SPREAD]))
    return total


@micropython.viper
def smooth(factor: ptr16, notes: ptr32, tally: ptr16, noise: int, rows: int, first: int, row: int) -> object:
    """Give rows first to row - 1, the later ones first, their means: the target less noise times weight."""
    weights = (rows * (rows + 1)) >> 1  # in Q6, in the row to work in
    while row > first:
        row -= 1
        note = row * NOTES
        total = (notes[note + WHITE] - ZERO) << 6
        later = row + 1
        while later < rows:
            total -= (
                (factor[((later * (later + 1)) >> 1) + row] - ZERO) * (factor[weights + later] - ZERO)
            ) >> 6
            later += 1
        total = 0xFFFFFF if total > 0xFFFFFF else (-0xFFFFFF if total < -0xFFFFFF else total)
        total = (total * 64) // notes[note + SPREAD]
        total = 32767 if total > 32767 else (-32767 if total < -32767 else total)
        factor[weights + row] = total + ZERO
        total = (total * ((noise // tally[row + row] + notes[note + VAGUE] + LEAST_NOISE) >> 1)) >> 7
        total = -0xFFFFF if total < -0xFFFFF else (0xFFFFF if total > 0xFFFFF else total)
        notes[note + MEAN] = (notes[note + TARGET] - ZERO - total) * 4 + MIDDLE


@micropython.viper
def detrend(
    factor: ptr16, notes: ptr32, tally: ptr16, drift: int, rate: int, rows: int, row: int, end: int
) -> object:
    """After `smooth`, take the drift out of these rows' means."""
    weights = (rows * (rows + 1)) >> 1
    while row < end:
        total = 0
        for other in range(rows):
            gap = (tally[row + row + 1] - tally[other + other + 1]) * rate
            gap = 0x10000000 // (16384 + ((gap * gap) >> 4)) if gap < 16000 and gap > -16000 else 0
            total += (((gap * gap) >> 14) * (factor[weights + other] - ZERO)) >> 12
        total = 65535 if total > 65535 else (-65535 if total < -65535 else total)
        notes[row * NOTES + MEAN] = notes[row * NOTES + MEAN] - ((total * drift) >> 8)
        row += 1
