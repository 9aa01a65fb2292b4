"""The slow kernels of compactopt.kernels.regression in numpy, with the same integers."""

import math
from typing import Any

import numpy as np
from compactopt.hints import Words
from compactopt.kernels import regression
from compactopt.kernels.regression import (
    GAP,
    LEAST_NOISE,
    MEAN,
    MIDDLE,
    MOST_WHITE,
    NEAREST,
    NOTES,
    SPREAD,
    TARGET,
    VAGUE,
    WHITE,
    ZERO,
)
from compactopt.kernels.regression import smooth as smooth
from numpy.typing import NDArray

from .twin_parts import Integers, covariance_of, is_clipped, solve, squares_between, triangle, view


def _clip(values: Integers, most: int) -> Integers:
    return np.minimum(np.maximum(values, -most), most)


def locate(points: Words, z: Words, metric: Words, size: int, centre: int, first: int, end: int) -> None:
    matrix = np.array(metric[:-3], np.int64).reshape(-1, size)
    given, scales, bend = view(points, size), matrix.diagonal(), matrix[size + 1]
    x = np.concatenate([given[first:end], given[centre : centre + 1]]).astype(np.int64)
    x = np.where(bend == 256, x, ((x << 14) // (x + ((bend * (65535 - x)) >> 8))) << 2)
    shear = matrix[:size] - 512
    shear.flat[:: size + 1] = 256
    sheared = _clip(((x[:-1] - x[-1]) @ (shear * (scales != 0)).T) >> 10, 65535)
    scaled = _clip((sheared * scales) >> 11, 16000) + 16000
    view(z, size)[first:end] = np.where(matrix[size], given[first:end] >> 2, scaled)


def _in_time(tally: Words, rows: int, rate: int) -> Integers:
    times = np.array(tally[1 : 2 * rows : 2], np.int64)
    gaps = abs(times[:, None] - times) * rate
    share = np.where(gaps < 16000, 0x10000000 // (16384 + ((gaps * gaps) >> 4)), 0)
    return (share * share) >> 14


def condition(
    factor: Words,
    z: Words,
    metric: Words,
    notes: Words,
    tally: Words,
    size: int,
    rows: int,
    slot: int,
    end: int,
) -> None:
    """It goes by columns, where the kernel goes by rows. A case that needs clipping is left to it."""
    done = False
    if rows > 3 and (slot >= rows or (slot, end) == (0, rows)):
        noise, drift, rate = metric[-3:]
        apart = np.array(metric[size * size : size * size + size])
        squares = squares_between(view(z, size), apart, rows, slot, end)
        covariance = covariance_of(squares)
        if drift:
            covariance -= (covariance >> 14) * drift
            covariance += 0 if slot else _in_time(tally, rows, rate) * drift
        packed = np.frombuffer(factor, np.uint16)[: rows * (rows + 1) // 2]
        table = view(notes, NOTES)
        if slot:
            done = _predict(squares, covariance, packed, table, slot, drift)
        else:
            trials = np.array(tally[: 2 * rows : 2], np.int64)
            terms = ((noise // trials + table[:rows, VAGUE] + LEAST_NOISE) << 14).tolist()
            done = _fit(squares, covariance, packed, table[:rows], terms)
    if not done:
        regression.condition(factor, z, metric, notes, tally, size, rows, slot, end)


def _predict(
    squares: Integers, covariance: Integers, packed: NDArray[Any], notes: NDArray[Any], slot: int, drift: int
) -> bool:
    rows, count = squares.shape
    solved = solve(packed, covariance)
    if is_clipped(solved.T):
        return False
    found, prior = notes[slot : slot + count], 0x10000000 - (drift << 14)
    found[:, SPREAD] = [math.isqrt(max(0, prior - part)) for part in (solved * solved).sum(0).tolist()]
    found[:, MEAN] = ((solved.T @ (notes[:rows, WHITE] - ZERO)) >> 8) + MIDDLE
    found[:, GAP], found[:, NEAREST] = squares.min(0), squares.argmin(0)
    return True


def _fit(
    squares: Integers, covariance: Integers, packed: NDArray[Any], notes: NDArray[Any], terms: list[int]
) -> bool:
    """The target is whitened as one more row of the factor."""
    rows = len(squares)
    covariance = np.hstack([covariance, (notes[:, TARGET : TARGET + 1].astype(np.int64) - ZERO) << 10])
    np.fill_diagonal(covariance, 0x10000000)
    lower = np.zeros((rows + 1, rows), np.int64)
    pivots = []
    for row, term in enumerate(terms):
        left = covariance[row, row:] - lower[row:].dot(lower[row])
        pivots.append(pivot := math.isqrt(max(0, left.item(0)) + term))
        left += pivot >> 1
        np.floor_divide(left, pivot, lower[row:, row])
    lower, white = lower[:rows], lower[rows]
    np.fill_diagonal(lower, 0)
    if is_clipped(lower) or abs(white).max() > MOST_WHITE:
        return False
    notes[:, MEAN] = ((lower @ white) >> 8) + MIDDLE
    notes[:, WHITE], notes[:, SPREAD] = white + ZERO, pivots
    lower += ZERO
    np.fill_diagonal(lower, pivots)
    packed[:] = lower[triangle(rows)]
    squares[triangle(rows)] = 0x3FFFFFFF
    notes[:, GAP], notes[1:, NEAREST] = squares.min(0), squares.argmin(0)[1:]
    return True


def detrend(
    factor: Words, notes: Words, tally: Words, drift: int, rate: int, rows: int, row: int, end: int
) -> None:
    at = rows * (rows + 1) // 2
    weights = np.array(factor[at : at + rows], np.int64) - ZERO
    totals = _clip(((_in_time(tally, rows, rate)[row:end] * weights) >> 12).sum(1), 65535)
    view(notes, NOTES)[row:end, MEAN] -= (totals * drift) >> 8
