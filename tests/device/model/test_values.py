"""The model's integers against floats, and its numpy twin against its kernels."""

import math
import random
from array import array

import numpy as np
import pytest
from compactopt import Optimizer
from compactopt.kernels import regression, values
from compactopt.model import estimates, twins
from compactopt.model.table import NOUGHT, ROWS, Table
from compactopt_host.algorithms import regression_twin
from compactopt_host.link.messages import order_key
from hypothesis import given
from hypothesis import strategies as st
from range_check import check_kernels

NUMBERS = st.floats(-1e300, 1e300).filter(lambda x: not 0 < abs(x) < 1e-280)
PAIRS = st.tuples(NUMBERS, NUMBERS) | st.tuples(st.floats(1e9, 1e9 + 1), st.floats(1e9, 1e9 + 1))


def column_of(*numbers, keyed=False):
    table = Table(1, 0, keyed)
    column = table.add_column()
    for row, number in enumerate(numbers):
        table.set(column, row, number)
    return column


def number_in(column, row):
    summary = array("i", [regression.MIDDLE] + [0] * 8 + [1, 0] + [*column[3 * row : 3 * row + 3], 0, 0])
    return estimates.cost_at(summary, 0, False)[0]


@given(PAIRS)
def test_a_difference_keeps_every_bit_and_the_link_gives_the_same_value(pair):
    a, b = pair
    column = column_of(a, b)
    assert column == column_of(*(int.from_bytes(order_key(x)) for x in pair), keyed=True)
    assert (list(column[:3]) < list(column[3:6])) == (a < b) and number_in(column, 0) == a
    found = values.combine(column, 0, 1, 0)
    assert (found > 0, found < 0) == (a > b, a < b) or abs(a - b) < 4 * math.ulp(a)
    if abs(a - b) > 1e4 * math.ulp(a) and a != b:
        assert (abs(found) - 1) / 1024 - 1075 == pytest.approx(math.log2(abs(a - b)), abs=0.01)


@given(PAIRS, st.integers(1, 128))
def test_a_merge_gives_the_weighted_mean(pair, share):
    a, b = pair
    values.combine(column := column_of(a, b), 0, 1, share)
    assert number_in(column, 1) == pytest.approx(
        b + (a - b) / 256 * share, rel=0, abs=300 * math.ulp(max(abs(a), abs(b), 1e-290))
    )


@given(st.integers(-(2**53), 2**53))
def test_a_whole_number_has_the_value_of_its_float(number):
    assert column_of(number) == column_of(float(number))


@given(st.floats(-100, 100))
def test_the_warp_is_asinh(x):
    column, notes = column_of(x, 1.0), array("i", [0] * 8)
    values.warp(column, notes, NOUGHT, values.combine(column, 1, NOUGHT, 0), 0, 1, 0)
    assert (notes[0] - 32768) / 1024 == pytest.approx(math.asinh(x) / math.log(2), abs=0.015)


@given(st.integers(1, 16), st.integers(1, 56), st.integers(16, 32000), st.integers(0, 2**32))
def test_the_numpy_twin_gives_the_same_integers(size, rows, noise, seed):
    rng = np.random.default_rng(seed)
    points = array("H", np.clip(rng.normal(32768, 2 ** rng.uniform(4, 16), 79 * size), 0, 65535).astype(int))
    metric = rng.integers(1, 1024, (size + 3, size))
    metric[np.diag_indices(size)] *= rng.random(size) < 0.8
    metric[size] *= rng.random(size) < 0.2
    metric[size + 1] = rng.choice((8, 100, 256, 256, 8192), size)
    drift, rate = int(rng.choice((0, 50, 9000))), int(rng.integers(4, 100))
    notes = np.zeros((72, regression.NOTES), int)
    notes[:, regression.TARGET] = regression.ZERO + rng.integers(-20000, 20000, 72) // 8 ** (seed % 3)
    notes[:, regression.VAGUE] = rng.choice((0, 0, 11000), 72)
    tally = array("H", np.column_stack([rng.integers(1, 4, 56), rng.integers(0, 400, 56)]).ravel())
    found = []
    for kernels in (regression, regression_twin):
        factor, z = array("H", [0] * (57 * 29)), array("h", [0] * (72 * size))
        words, scales = array("i", notes.ravel()), array("i", [*metric.ravel(), noise, drift, rate])
        for first, end in ((0, rows), (56, 72)):
            kernels.locate(points, z, scales, size, 72, first, end)
            kernels.condition(factor, z, scales, words, tally, size, rows, first, end)
        kernels.smooth(factor, words, tally, noise, rows, 0, rows)
        kernels.detrend(factor, words, tally, drift, rate, rows, 0, rows)
        found.append((factor[: rows * (rows + 3) // 2], z, words))
    assert found[0] == found[1]


def test_the_laptop_uses_the_twin():
    twins.TWINS.pop(regression.__name__, None)
    assert twins.twin_of(regression) is regression_twin


@pytest.mark.parametrize("size", [1, 16])
def test_no_intermediate_overflows_with_a_full_table(size, monkeypatch):
    """Corners and near twins, with costs and margins of any size that contradict each other."""
    rng = random.Random(size)

    def number():
        return rng.choice((-1, 1)) * rng.choice((0, 1e-310, 1, 1 + 2e-16, 1.7e308, rng.random()))

    rows = [([rng.choice((0, 1e-4, 1)) for _ in range(size)], (number(), number())) for _ in range(ROWS + 3)]
    optimizer = Optimizer([(0, 1)] * size, "bayes", noisy=True, known=rows, budget=5)
    optimizer.ask()
    surrogate = optimizer.search.model.strategy.surrogate
    check_kernels(monkeypatch)
    surrogate.cost.hyper.set_drift(3400)
    for process in surrogate.processes:
        process._kernels = regression
    for _ in range(2):
        optimizer.tell((number(), number()))
        assert min(optimizer.ask_raw()) >= 0 and max(optimizer.ask_raw()) < 2**28
    assert surrogate.table.rows == ROWS
