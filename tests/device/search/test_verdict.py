"""The answer does no harm, and says how sure it is. `make test-slow` runs each over more seeds."""

import math
import random
import statistics

import pytest
import rigs
from compactopt import Optimizer, minimize
from compactopt_host.run.progress import summary
from compactopt_host.text.wording import show_within

SEEDS = pytest.mark.parametrize("seeds", [range(1, 9), pytest.param(range(1, 101), marks=pytest.mark.slow)])
EITHER = pytest.mark.parametrize(
    "options", [{}, {"algorithm": "cde-light", "budget": 100}], ids=["auto", "cde"]
)


def at_least(share, passes):
    """Allows for the chance of so few runs."""
    passes = list(passes)
    return statistics.fmean(passes) >= share - 1.7 * math.sqrt(share * (1 - share) / len(passes))


@EITHER
def test_a_stuck_sensor_keeps_the_start_and_is_named(options):
    for seed in range(1, 4):
        result = rigs.noisy_run(seed, rigs.bowl, lambda cost, z: 70, **options)
        assert result.x == [0.3] * 3 and result.constant and "the cost never changed" in summary(result)


@SEEDS
@EITHER
@pytest.mark.parametrize(
    "noise", [lambda cost, z: 70 + z, lambda cost, z: round(70 + z / 2)], ids=["pure", "rounded"]
)
def test_noise_alone_keeps_the_start(seeds, options, noise):
    assert at_least(0.9, (rigs.noisy_run(seed, rigs.bowl, noise, **options).is_start for seed in seeds))


@SEEDS
def test_a_gain_of_four_times_the_noise_is_taken(seeds):
    noise = rigs.bowl([0.3] * 2) / 4
    runs = (rigs.noisy_run(seed, rigs.bowl, lambda cost, z: cost + noise * z, 2) for seed in seeds)
    assert at_least(0.9, (not result.is_start for result in runs))


@SEEDS
@EITHER
@pytest.mark.parametrize(
    "noise", [lambda cost, z: cost + 0.02 * z, lambda cost, z: cost * (1 + 0.1 * z)], ids=["added", "scaled"]
)
def test_the_intervals_hold_the_truth(seeds, options, noise):
    def truth(x):
        return 0.1 + rigs.bowl(x)

    runs = [rigs.noisy_run(seed, truth, noise, **options) for seed in seeds]
    assert at_least(0.95, (r.interval[0] < truth(r.x) < r.interval[1] for r in runs))
    gains = [(r.gain_interval, truth([0.3] * 3) - truth(r.x)) for r in runs]
    assert at_least(0.95, (low <= gain <= high for (low, high), gain in gains))
    assert statistics.median(r.interval[1] - r.interval[0] for r in runs) < 0.1


def test_huge_costs_have_an_interval():
    result = rigs.noisy_run(1, rigs.bowl, lambda cost, z: 1e300 * (1 + cost + 0.01 * z))
    assert 0.9e300 < result.interval[0] < result.cost < result.interval[1] < 1.1e300
    assert "inf" not in summary(result) and math.isfinite(result.confirmed.spread)


@pytest.mark.parametrize(
    ("value", "half", "shown"),
    [(1.23456, 0.1, "1.23 ± 0.10"), (1234.56, 50, "1230 ± 50"), (1e9 + 0.123, 0.04, "1000000000.12 ± 0.04")],
)
def test_only_digits_that_mean_something_are_shown(value, half, shown):
    assert show_within(value, (value - half, value + half)) == shown


@SEEDS
@pytest.mark.parametrize("budget", [20, 80])
def test_ordinary_noise_is_not_wild(seeds, budget):
    def run(seed):
        return rigs.noisy_run(seed, lambda x: (x[0] - 0.7) ** 2, lambda c, z: c + 0.01 * z, 1, budget=budget)

    assert at_least(29 / 30, (r.confirmed.wild is None and r.start.wild is None for r in map(run, seeds)))


@pytest.mark.parametrize("wild", [1000, -1000])
@pytest.mark.parametrize("at", range(36, 41))
def test_one_wild_reading_decides_nothing(at, wild):
    trials = iter(range(1, 99))
    result = rigs.noisy_run(1, rigs.bowl, lambda cost, z: wild if next(trials) == at else cost + 0.003 * z)
    assert result.cost == pytest.approx(0, abs=0.02) and result.start.mean == pytest.approx(0.307, abs=0.02)


@SEEDS
def test_an_unfinished_run_offers_no_lucky_reading(seeds):
    def offered(seed, trials, noise):
        rng, optimizer = random.Random(seed), Optimizer([(0, 1)] * 3, noisy=True, x0=[0.5] * 3, seed=seed)
        for _ in range(trials):
            optimizer.tell(rigs.bowl(optimizer.ask()) + rng.gauss(0, noise))
        assert not optimizer.result.finished
        return rigs.bowl(optimizer.best_x) - rigs.bowl([0.5] * 3)

    assert at_least(0.95, (offered(seed, trials, 0.2) <= 0 for seed in seeds for trials in (6, 20)))
    assert at_least(0.9, (offered(seed, 25, 0.003) < -0.02 for seed in seeds))


@SEEDS
def test_an_idle_knob_stays_at_its_start(seeds):
    runs = [rigs.noisy_run(s, lambda x: rigs.bowl(x[:2]), lambda cost, z: cost + 0.005 * z) for s in seeds]
    assert at_least(0.9, (r.x[2] == 0.3 for r in runs)) and all(rigs.bowl(r.x[:2]) < 0.02 for r in runs)


@SEEDS
@pytest.mark.parametrize("over", [0, 0.5])
def test_the_answer_steps_back_from_a_limit_and_gives_its_risk(seeds, over):
    """With `over`, the last readings are a hair beyond it."""
    found = []
    for seed in seeds:
        rng, trials = random.Random(seed), iter(range(99))

        def cost(a, b, rng=rng, trials=trials):
            heat = a + b + rng.gauss(0, 0.1)
            heat = max(heat, 6.02) if over and next(trials) >= 37 and heat > 5 else heat
            return {"cost": (a - 4) ** 2 + (b - 3) ** 2 + rng.gauss(0, 0.05), "heat": heat}

        options = {"x0": {"a": 2, "b": 1}, "limits": {"heat": {"max": 6}}, "seed": seed}
        found.append(minimize(cost, {"a": (0, 8), "b": (0, 8)}, budget=40, noisy=True, **options))
    assert at_least(0.95, (r.cost < 2 and r.violation == 0 and sum(r.x.values()) <= 6 for r in found))
    if not over:
        true = [1 - statistics.NormalDist(sum(r.x.values()), 0.1).cdf(6) for r in found]
        assert statistics.fmean(r.risk["heat"] for r in found) == pytest.approx(
            statistics.fmean(true), abs=0.08
        )


@SEEDS
@EITHER
def test_a_target_stops_a_run_only_if_the_answer_meets_it(seeds, options):
    options = options | {"budget": 100, "target": 0.06}
    runs = [rigs.noisy_run(seed, rigs.bowl, lambda cost, z: cost + 0.04 * z, **options) for seed in seeds]
    assert all(r.cost <= 0.06 for r in runs if r.stopped == "target")
    assert any(r.stopped == "target" and r.evaluations < 100 for r in runs)


@pytest.mark.parametrize("maximize", [False, True])
def test_an_unbeatable_cost_is_a_failure(maximize):
    best = math.inf if maximize else -math.inf
    result = minimize(
        lambda x: best if x[0] == 0.5 else x[0], [(0, 1)], x0=[0.5], budget=9, maximize=maximize
    )
    assert math.isfinite(result.cost) and result.failures == 1


@pytest.mark.parametrize("goals", [None, {"a": {}, "b": {}}])
@pytest.mark.parametrize("named", [0, 1, 3, 4, 5])
def test_the_objectives_own_violation_has_a_risk_beside_any_named_limits(named, goals):
    limits = {f"m{k}": {"max": 2} for k in range(named)}
    rng = random.Random(1)

    def rig(x):
        first = (x[0] - 0.3) ** 2 + rng.gauss(0, 0.01)
        return dict.fromkeys(limits, x[1]) | {"cost": first, "a": first, "b": -x[0], "violation": x[0] - 0.8}

    result = minimize(rig, [(0, 1)] * 2, limits=limits, goals=goals, noisy=True, budget=15)
    for found in [result, *result.front]:
        assert set(found.risk) == {*limits, "violation"}
