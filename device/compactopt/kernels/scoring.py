"""Picking among the slots of kernels/regression.py. The lowest score is the best."""

from . import const, micropython, ptr16, ptr32
from .fixed import log2

BEYOND = const(0x2000000)  # added to the score of a slot that is not inside a limit
COST = const(0)  # what a process's prediction counts as
LIMIT = const(1)
DEPTH = const(2)  # a limit too, but the deeper inside the better
_MEAN = const(2)
_SPREAD = const(3)
_NEAREST = const(4)
_GAP = const(5)
_RANK = const(6)
_NOTES = const(8)
_MIDDLE = const(0x800000)


@micropython.viper
def score(scores: ptr32, notes: ptr32, role: int, slot: int, end: int, kappa: int, more: int) -> object:
    """Count each slot's mean, plus kappa / 256 times its spread, plus `more`. A COST comes first."""
    while slot < end:
        bound = notes[slot * _NOTES + _MEAN] + ((kappa * notes[slot * _NOTES + _SPREAD]) >> 8) + more
        bound = bound if bound > 0 else 0
        if role:
            bound = bound + BEYOND if bound > _MIDDLE else (bound if role == DEPTH else 0)
            bound = bound if bound > scores[slot] else scores[slot]
        scores[slot] = bound
        slot += 1


@micropython.viper
def lowest(scores: ptr32, first: int, end: int) -> int:
    best = first
    for slot in range(first, end):
        if scores[slot] < scores[best]:
            best = slot
    return best


@micropython.viper
def most_alike(notes: ptr32, rows: int, spare: int) -> int:
    """The row that is least worth keeping apart from its nearest. A better rank is worth `spare` more."""
    chosen = 1
    least = 0x3FFFFFFF
    for row in range(1, rows):
        rank = notes[row * _NOTES + _RANK]
        other = notes[notes[row * _NOTES + _NEAREST] * _NOTES + _RANK]
        worth = int(log2(notes[row * _NOTES + _GAP] + 1)) - (rank if rank < other else other) * spare
        if worth < least:
            chosen = row
            least = worth
    return chosen


@micropython.viper
def distance(points: ptr16, size: int, slot: int, other: int) -> int:
    """Squared, with the range as 4096."""
    square = 0
    for i in range(size):
        gap = (points[slot * size + i] - points[other * size + i]) >> 4
        square += gap * gap
    return square


@micropython.viper
def nearest(points: ptr16, size: int, slot: int, rows: int) -> int:
    chosen = 0
    least = 0x3FFFFFFF
    for row in range(rows):
        square = int(distance(points, size, slot, row))
        if square < least:
            chosen = row
            least = square
    return chosen
