"""Estimates and advice, on costs whose truth is known."""

import itertools
import math
import random
from pathlib import Path

import pytest
from compactopt_host import make_tuning, run_tuning, write_comparison
from compactopt_host.report.advice import advice_on
from compactopt_host.report.estimates import estimate
from compactopt_host.report.reading import Run

PARAMETERS = {name: {"low": -1, "high": 1, "start": -0.6} for name in "abc"}
_numbers = itertools.count()


def tuned(truth, seed, noise=0, drift=0, wave=0, **options):
    rng, clock, journal = random.Random(seed), itertools.count(), Path(f"{next(_numbers)}.jsonl")

    def cost(**x):
        value = truth(**x)
        now = next(clock)
        error = rng.gauss(0, noise) + drift * now + wave * math.sin(now / 7)
        return value | {"cost": value["cost"] + error} if isinstance(value, dict) else value + error

    table = {
        "objective": {"python": cost},
        "parameters": PARAMETERS,
        "budget": 50,
        "noisy": noise > 0,
        "seed": seed,
    }
    tuning = make_tuning(table | options)
    return journal, tuning.plan, run_tuning(tuning, journal, None, say=lambda text: None)


def estimates(*arguments, **options):
    run = Run(tuned(*arguments, **options)[0])
    return estimate(run.digest, run.labels, run.verdict.result)


def bowl(a, b, c):
    return (a - 0.3) ** 2 + (b - 0.1) ** 2 + (c + 0.2) ** 2


@pytest.mark.parametrize("sign", [1, -1])
def test_shares_leeway_and_map_match_the_truth(sign):
    found = estimates(lambda a, b, c: sign * (3 * b * b + 9 * c * c), 1, 0.05, budget=80, maximize=sign < 0)
    c, b, a = found.effects
    assert (c.name, b.name) == ("c", "b") and c.share > 0.7 and a.share < 0.01 and a.anywhere
    for effect, weight in ((c, 9), (b, 3)):
        assert (effect.leeway[1] - effect.leeway[0]) / 2 == pytest.approx(
            (found.margin / weight) ** 0.5, rel=0.35
        )
    assert found.margin == pytest.approx(0.1, rel=0.6)
    assert min(found.cells, key=lambda cell: sign * cell[2])[:2] == pytest.approx((0, 0), abs=0.15)


def test_a_choice_that_matters_is_found():
    parameters = {"a": [0, 1], "mode": {"choices": ["x", "y", "z"]}}
    found = estimates(
        lambda a, mode: 0.1 * a + {"x": 0, "y": 3, "z": 5}[mode], 1, 0.02, parameters=parameters
    )
    assert (found.effects[0].name, found.effects[0].leeway) == ("mode", ["x"])


@pytest.mark.parametrize(
    "options", [{"noisy": True, "budget": 30}, {"noisy": False}, {"algorithm": "random"}]
)
def test_pure_noise_gives_no_estimates(options):
    assert not any(estimates(lambda a, b, c: 5, seed, 1, **options) for seed in range(8))


def test_a_choice_keeps_its_share_though_the_search_soon_settles_on_one():
    parameters = PARAMETERS | {"mode": {"choices": ["x", "y", "z"]}}

    def truth(mode, **x):
        return bowl(**x) + {"x": 1, "y": 0, "z": 2}[mode]

    runs = [estimates(truth, seed, 0.02, parameters=parameters) for seed in range(5)]
    assert all(effect.share > 0.1 for found in runs for effect in found.effects if effect.name == "mode")


def test_leeway_stops_at_a_limit():
    def truth(a, b, c):
        return {"cost": 0.05 * (a - 0.6) ** 2 + b * b + c * c, "heat": a}

    for seed in range(4):
        found = estimates(truth, seed, 0.02, limits={"heat": {"max": 0.2}})
        assert next(effect for effect in found.effects if effect.name == "a").leeway[1] < 0.22


def test_nobody_is_told_to_widen_an_idle_knob():
    parameters = {name: [-1, 1] for name in "abc"}
    runs = [tuned(lambda a, b, c: bowl(a, b, -0.2), seed, 0.02, parameters=parameters) for seed in range(10)]
    assert not any("on a bound" in "".join(advice_on(*run)) for run in runs)


@pytest.mark.parametrize(("offset", "words"), [(0, "no real difference"), (0.5, "really worse")])
def test_a_comparison_says_whether_runs_differ(offset, words):
    journals = [tuned(lambda k=k, **x: bowl(**x) + min(k, 1) * offset, k, 0.05)[0] for k in range(5)]
    write_comparison(journals, "all.html")
    assert Path("all.html").read_text("utf-8").count(words) >= 3


def test_few_trials_and_a_flat_cost_give_none():
    assert estimates(bowl, 1, budget=15) is None and estimates(lambda a, b, c: 1, 1) is None


def hot(a, b, c):
    return {"cost": bowl(a, b, c), "heat": a}


@pytest.mark.parametrize(
    ("words", "truth", "options"),
    [
        ("a is at its `high`", lambda a, b, c: bowl(a - 2, b, c), {"budget": 100}),
        ("still falling", lambda a, b, c: bowl(a - 0.6, b - 0.8, c - 1), {"budget": 12, "radius": 0.02}),
        ("within the noise", lambda a, b, c: 0.01 * bowl(a, b, c), {"noise": 1, "budget": 30}),
        ("measured differently", bowl, {"noise": 0.02, "noisy": False, "budget": 150}),
        ("drifted", bowl, {"noise": 0.005, "drift": 0.005}),
        ("drifted", bowl, {"noise": 0.005, "wave": 0.06, "budget": 80}),
        ("limit on heat binds", hot, {"limits": {"heat": {"max": 0}}}),
    ],
)
def test_advice_is_given_where_it_applies(words, truth, options):
    assert sum(words in "".join(advice_on(*tuned(truth, seed, **options))) for seed in range(5)) >= 4


@pytest.mark.parametrize(
    ("truth", "options"),
    [
        (bowl, {"budget": 150}),
        (lambda a, b, c: -bowl(a, b, c), {"budget": 150, "maximize": True}),
        (lambda a, b, c: abs(a) + abs(b - 0.2) + abs(c), {"budget": 300}),
        (bowl, {"noise": 0.02}),
        (hot, {"limits": {"heat": {"max": 0.9}}, "budget": 150}),
    ],
)
def test_a_sound_run_gets_none(truth, options):
    assert [advice_on(*tuned(truth, seed, **options)) for seed in range(5)] == [[]] * 5
