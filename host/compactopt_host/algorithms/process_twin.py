"""The slow kernels of compactopt.kernels.process in numpy, with the same integers."""

import math
from typing import Any

import numpy as np
from compactopt.hints import Words
from compactopt.kernels import process
from compactopt.kernels.process import (
    GAP,
    LEAST_NOISE,
    LIMIT,
    MEAN,
    MIDDLE,
    MOST_WHITE,
    NEAREST,
    NOTES,
    SPREAD,
    TARGET,
    TRIALS,
    WHITE,
    ZERO,
)
from numpy.typing import NDArray

from .twin_parts import Integers, covariance_of, is_clipped, solve, squares_between, triangle, view


def locate(points: Words, z: Words, metric: Words, size: int, centre: int, first: int, end: int) -> None:
    x, matrix = view(points, size).astype(np.int64), view(metric, size).astype(np.int64)
    shear = matrix[:size] - 512
    np.fill_diagonal(shear, 256)
    sheared = np.minimum(np.maximum(((x[first:end] - x[centre]) @ shear.T) >> 10, -65535), 65535)
    scaled = np.minimum(np.maximum((sheared * matrix.diagonal()) >> 11, -16000), 16000)
    view(z, size)[first:end] = np.where(matrix[size], x[first:end] >> 2, scaled + 16000)


def condition(
    factor: Words,
    z: Words,
    metric: Words,
    notes: Words,
    size: int,
    noise: int,
    rows: int,
    slot: int,
    end: int,
) -> None:
    """It goes by columns, where the kernel goes by rows. A case that needs clipping is left to it."""
    done = False
    if rows and (slot >= rows or (slot, end) == (0, rows)):
        squares = squares_between(view(z, size).astype(np.int64), view(metric, size)[size], rows, slot, end)
        packed = np.frombuffer(factor, np.uint16)[: rows * (rows + 1) // 2]
        table = view(notes, NOTES)
        done = _foretell(squares, packed, table, slot) if slot else _fit(squares, packed, table[:rows], noise)
    if not done:
        process.condition(factor, z, metric, notes, size, noise, rows, slot, end)


def _foretell(squares: Integers, packed: NDArray[Any], notes: NDArray[Any], slot: int) -> bool:
    rows, count = squares.shape
    solved = solve(packed, covariance_of(squares))
    if is_clipped(solved.T):
        return False
    found = notes[slot : slot + count]
    found[:, SPREAD] = [math.isqrt(max(0, 0x10000000 - part)) for part in (solved * solved).sum(0).tolist()]
    found[:, _both(MEAN)] = ((solved.T @ (notes[:rows, _both(WHITE)] - ZERO)) >> 8) + MIDDLE
    found[:, GAP], found[:, NEAREST] = squares.min(0), squares.argmin(0)
    return True


def _fit(squares: Integers, packed: NDArray[Any], notes: NDArray[Any], noise: int) -> bool:
    """The two targets are whitened as two more rows of the factor."""
    rows = len(squares)
    targets = (notes[:, _both(TARGET)].astype(np.int64) - ZERO) << 10
    covariance = np.hstack([covariance_of(squares), targets])
    np.fill_diagonal(covariance, 0x10000000)
    lower = np.zeros((rows + 2, rows), np.int64)
    pivots = []
    for row, term in enumerate(((noise // notes[:, TRIALS] + LEAST_NOISE) << 14).tolist()):
        left = covariance[row, row:] - lower[row:].dot(lower[row])
        pivots.append(pivot := math.isqrt(max(0, left.item(0)) + term))
        left += pivot >> 1
        np.floor_divide(left, pivot, lower[row:, row])
    lower, white = lower[:rows], lower[rows:].T
    np.fill_diagonal(lower, 0)
    if is_clipped(lower) or abs(white).max() > MOST_WHITE:
        return False
    notes[:, _both(MEAN)] = ((lower @ white) >> 8) + MIDDLE
    notes[:, _both(WHITE)], notes[:, SPREAD] = white + ZERO, pivots
    lower += ZERO
    np.fill_diagonal(lower, pivots)
    packed[:] = lower[triangle(rows)]
    squares[triangle(rows)] = 0x3FFFFFFF
    notes[:, GAP], notes[1:, NEAREST] = squares.min(0), squares.argmin(0)[1:]
    return True


def _both(note: int) -> slice:
    return slice(note, note + LIMIT + 1, LIMIT)
