"""`bayes` revision 1 and `auto` revision 2, under rules 1, do what they did."""

import random
import statistics
from array import array

import compactopt
import numpy as np
import pytest
from compactopt.algorithms import plugins
from compactopt.kernels import process
from compactopt_host.algorithms import process_twin
from compactopt_host.run.progress import summary
from hypothesis import given
from hypothesis import strategies as st
from support import bowl


def as_released(function):
    def call(*arguments, **options):
        is_bayes = "bayes" in (*arguments, options.get("algorithm"))
        return function(*arguments, **{"revision": 1 if is_bayes else 2, "rules": 1} | options)

    return call


Optimizer, minimize = as_released(compactopt.Optimizer), as_released(compactopt.minimize)


def noisy_bowl(seed):
    noise = random.Random(seed)
    return lambda x: bowl(x) + noise.gauss(0, 0.05)


def test_it_needs_fewer_trials_than_revision_1():
    def error(**options):
        return statistics.median(
            bowl(minimize(noisy_bowl(seed), [(-1, 2)] * 4, budget=40, seed=seed, noisy=True, **options).x)
            for seed in range(7)
        )

    assert error() < 0.4 * error(revision=1)


def test_a_long_budget_goes_on_gaining():
    assert bowl(minimize(noisy_bowl(1), [(-1, 2)] * 3, budget=1500, noisy=True).x) < 0.003


def test_it_only_compares_costs():
    runs = [
        minimize(cost, [(-1, 1)] * 2, algorithm="bayes", budget=70, maximize=maximize).x
        for cost, maximize in ((bowl, False), (lambda x: -(bowl(x) ** 3), True))
    ]
    assert runs[0] == runs[1] and bowl(runs[0]) < 1e-3


def test_choices_have_no_order():
    penalties = {"a": 1, "b": 9, "c": 7, "d": 8, "e": 0, "f": 9}
    bounds = [(-1, 1), {"choices": list(penalties)}]
    found = [
        minimize(lambda x: bowl(x[:1]) + penalties[x[1]], bounds, algorithm="bayes", budget=40, seed=seed).x
        for seed in range(5)
    ]
    assert [x[1] for x in found] == ["e"] * 5


def test_it_begins_within_the_radius():
    optimizer = Optimizer([(0, 100)] * 3, "bayes", x0=[20, 50, 90], radius=0.02, noisy=True)
    for _ in range(3):
        assert optimizer.ask() == pytest.approx([20, 50, 90], abs=2.01)
        optimizer.tell(bowl(optimizer.ask()))


def test_too_many_variables_are_refused():
    with pytest.raises(ValueError, match="up to 16 variables, not 17"):
        Optimizer([(0, 1)] * 17, "bayes")


@pytest.mark.slow
@pytest.mark.parametrize(("scatter", "needed"), [(0.2, 45), (1, 40)])
def test_a_noisy_limit_that_binds_in_50_runs(scatter, needed):
    assert sum(is_just_inside(limited(seed, scatter)) for seed in range(1, 51)) >= needed


def test_a_noisy_limit_that_binds():
    results = [limited(seed, 0.2) for seed in range(1, 6)]
    assert sum(map(is_just_inside, results)) >= 4
    assert all("a limit decided the answer" in summary(result) for result in results)


def test_a_limit_that_does_not_bind_is_not_blamed():
    result = minimize(lambda x: (x[0] - 0.8, bowl(x)), [(-1, 1)] * 2, budget=40, noisy=True)
    assert not result.limited


def limited(seed, scatter):
    gauss = random.Random(seed).gauss

    def cost(a, b):
        return 4 * (a + b) - 40 + gauss(0, scatter), (a - 7) ** 2 + (b - 7) ** 2 + gauss(0, 0.2)

    bounds = {"a": (0, 10), "b": (0, 12)}
    return minimize(cost, bounds, x0={"a": 2, "b": 3}, budget=100, noisy=True, seed=seed)


def is_just_inside(result):
    a, b = result.x["a"], result.x["b"]
    return a + b <= 10 and (a - 7) ** 2 + (b - 7) ** 2 < 10


@pytest.mark.parametrize("wild", [(0, 1000), (0, -1000), (50, None)])
@pytest.mark.parametrize("at", range(36, 41))
def test_one_wild_reading_decides_nothing(at, wild):
    noise, count = random.Random(1), 0

    def cost(x):
        nonlocal count
        count += 1
        value = 1 + bowl([x]) + noise.gauss(0, 0.01)
        return (wild[0], wild[1] or value) if count == at else (0, value)

    result = minimize(cost, {"x": (-1, 1)}, x0={"x": -0.8}, budget=40, noisy=True)
    assert result.cost == pytest.approx(1, abs=0.05) and result.violation == 0
    assert result.start.mean == pytest.approx(2.21, abs=0.05)
    assert ("wild reading" in summary(result)) == bool(wild[1])


@given(st.integers(1, 16), st.integers(1, 56), st.integers(16, 24576), st.integers(0, 2**32))
def test_the_numpy_twin_gives_the_same_integers(size, rows, noise, seed):
    rng = np.random.default_rng(seed)
    points = array("H", np.clip(rng.normal(32768, 2 ** rng.uniform(4, 16), 66 * size), 0, 65535).astype(int))
    metric = rng.integers(1, 1024, (size + 1, size))
    metric[size] *= rng.random(size) < 0.2
    notes = np.zeros((64, process.NOTES), int)
    notes[:, [process.TARGET, process.LIMIT]] = process.ZERO + rng.integers(-11000, 8000, (64, 2)) // 8 ** (
        seed % 3
    )
    notes[:, process.TRIALS] = rng.integers(1, 4, 64)
    found = []
    for kernels in (process, process_twin):
        factor, z = array("H", [0] * (57 * 29)), array("h", [0] * (64 * size))
        words, scales = array("i", notes.ravel()), array("i", metric.ravel())
        for first, end in ((0, rows), (56, 64)):
            kernels.locate(points, z, scales, size, 65, first, end)
            kernels.condition(factor, z, scales, words, size, noise, rows, first, end)
        found.append((factor[: rows * (rows + 1) // 2], z, words))
    assert found[0] == found[1]


def test_the_laptop_uses_the_twin():
    plugins.TWINS.pop(process.__name__, None)
    assert plugins.twin_of(process) is process_twin
