"""What the numpy twins of the two revisions' processes share."""

import functools
from typing import Any

import numpy as np
from compactopt.hints import Words
from compactopt.kernels.matern_table import MATERN
from compactopt.kernels.regression import MOST_EXPLAINED, ZERO
from numpy.typing import NDArray

Integers = NDArray[np.int64]
_TABLE = np.array(MATERN, np.int64)
_BASES, _SLOPES = _TABLE << 14, -np.diff(_TABLE)


def view(words: Words, width: int) -> NDArray[Any]:
    return np.frombuffer(words, words.typecode).reshape(-1, width)


def squares_between(z: NDArray[Any], apart: NDArray[Any], rows: int, slot: int, end: int) -> Integers:
    """The squared distance from each row to each slot."""
    z = z.T.astype(np.int32, order="C")
    gaps = z[:, :rows, None] - z[:, None, slot:end]
    if apart.any():
        gaps = np.where((gaps != 0) & (apart[:, None, None] != 0), apart[:, None, None], gaps)
    return ((gaps * gaps) >> 4).sum(0, np.int64)


def covariance_of(squares: Integers) -> Integers:
    far = np.where(squares < 163840, (squares + 98304) << 3, np.minimum(squares, 688127) + 1933312)
    place = np.where(squares < 32768, squares << 5, far)
    knot = place >> 14
    return _BASES[knot] - _SLOPES[knot] * (place & 16383)


@functools.cache
def triangle(rows: int) -> NDArray[np.bool_]:
    return np.tri(rows, dtype=bool)


def solve(packed: NDArray[Any], covariance: Integers) -> Integers:
    """Forward substitution, with the kernel's rounding."""
    lower = np.zeros((len(covariance),) * 2, np.int64)
    lower[triangle(len(lower))] = packed
    pivots = lower.diagonal().copy()
    lower -= ZERO
    solved = np.zeros_like(covariance)
    for entries, rounded, pivot, out in zip(
        lower, covariance + (pivots >> 1)[:, None], pivots, solved, strict=True
    ):
        np.floor_divide(rounded - entries.dot(solved), pivot, out)
    return solved


def is_clipped(entries: Integers) -> bool:
    return bool(abs(entries).max() > 32767 or (entries * entries).sum(1).max() > MOST_EXPLAINED)
