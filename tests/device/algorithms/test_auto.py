import random
from collections import Counter

import numpy as np
import pytest
from compactopt import minimize
from support import bowl

WHOLE = {"low": 0, "high": 30, "type": "int"}


def tally(cost, bounds, **options):
    seen = Counter()
    return minimize(lambda x: seen.update([tuple(x)]) or cost(x), bounds, **options), seen


@pytest.mark.parametrize(("size", "budget"), [(1, 40), (2, 100), (8, 700), (16, 4000), (40, 4000)])
def test_it_converges(size, budget):
    assert minimize(bowl, [(-2, 1)] * size, budget=budget).cost < 1e-4


def test_it_learns_a_rotated_valley():
    rotation = np.linalg.qr(np.random.default_rng(1).normal(size=(8, 8)))[0] * np.logspace(0, 2.5, 8)
    assert (
        minimize(lambda x: np.sum(((np.array(x) - 0.3) @ rotation) ** 2), [(-1, 1)] * 8, budget=6000).cost
        < 1e-6
    )


def test_a_small_space_is_covered_once_and_the_run_ends():
    result, seen = tally(lambda x: x[0] + len(x[1]), [WHOLE, {"choices": ["aa", "b"]}], budget=500)
    assert (result.x, result.stopped, len(seen), max(seen.values())) == ([0, "b"], "exhausted", 62, 1)


@pytest.mark.parametrize("seed", range(4))
def test_integers_are_not_tried_twice(seed):
    result, seen = tally(lambda x: sum((k - 7) ** 2 for k in x), [WHOLE] * 4, budget=300, seed=seed)
    assert result.x == [7] * 4 and len(seen) == 300


def test_whole_numbers_do_not_stall_the_search():
    def cost(x):
        return (x[0] - 372) ** 2 + 3 * (x[1] - 46) ** 2 + (x[0] - 372) * (x[1] - 46)

    bounds = [{"low": 1, "high": 1000, "type": "int"}] * 2
    assert sum(minimize(cost, bounds, budget=60, seed=seed).cost == 0 for seed in range(201, 221)) >= 19


def test_exact_real_costs_keep_the_trials_of_revision_1():
    old, new = (tally(bowl, [(-2, 1)] * 3, budget=500, revision=revision)[1] for revision in (1, 2))
    assert list(old) == list(new)


@pytest.mark.parametrize("size", [1, 2, 5])
def test_an_optimum_in_a_corner_is_not_tried_again_and_again(size):
    result, seen = tally(sum, [(0, 1)] * size, budget=200)
    assert result.cost == 0 and len(seen) > 180


@pytest.mark.parametrize("noisy", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_a_mixed_space(seed, noisy):
    noise = random.Random(seed)

    def cost(x):
        return ((x[0] - 0.2) ** 2 + (x[1] - 22) ** 2 / 100 + [1, 3, 2, 0.2, 2][x[2]]) * noise.gauss(
            1, 0.03 * noisy
        )

    x = minimize(cost, [(-1, 1), WHOLE, {"choices": [0, 1, 2, 3, 4]}], seed=seed, noisy=noisy).x
    assert x[2] == 3 and abs(x[1] - 22) <= noisy and abs(x[0] - 0.2) < (0.1 if noisy else 0.02)


@pytest.mark.parametrize("noisy", [False, True])
@pytest.mark.parametrize("plateau", [None, 9])
def test_it_leaves_a_plateau(plateau, noisy):
    def cost(x):
        return sum((value - 0.8) ** 2 for value in x) if min(x) > 0.3 else plateau

    for seed in range(3):
        assert minimize(cost, [(-1, 1)] * 3, budget=280, noisy=noisy, seed=seed).cost < 0.05
