"""More trials, earlier measurements, steps, small moves, limits and refusals, in the device API."""

import ast
import itertools
import random
from decimal import Decimal

import numpy as np
import pytest
from compactopt import Optimizer, minimize
from compactopt.result import TrialsFailed
from compactopt.run.observation import pack_outcome, read_outcome, unpack_outcome
from compactopt.standalone import tune
from compactopt_host.board.build import PACKAGE
from compactopt_host.journal.from_flash import journal_from_log
from hypothesis import given, settings
from hypothesis import strategies as st
from support import NAMES, bowl, micropython, needs_unix, trials


def drive(optimizer, cost):
    seen = []
    while not optimizer.done:
        seen.append(optimizer.ask())
        optimizer.tell(cost(seen[-1]))
    return seen


@pytest.mark.parametrize("noisy", [False, True])
@pytest.mark.parametrize("name", [*NAMES, "imma", "es-1+1", "es-comma"])
def test_every_algorithm_extends(name, noisy):
    optimizer = Optimizer([(-1, 1)] * 2, name, budget=30, noisy=noisy, x0=[-0.5, 0.9])
    drive(optimizer, bowl)
    for more in (15, 1, 200 if name != "bayes" and not noisy else 20):
        optimizer.extend(more)
        seen = drive(optimizer, bowl)
        assert len(seen) == more and (more == 1 or len(set(map(tuple, seen))) > 4)
    if noisy:
        assert optimizer.verdict()[2].count >= 2


def test_an_extended_compact_algorithm_keeps_its_model():
    short, whole = (Optimizer([(-1, 1)] * 3, "cde-light", budget=budget) for budget in (30, 90))
    first = drive(short, bowl)
    short.extend(60)
    assert first + drive(short, bowl) == drive(whole, bowl)


def test_an_exhausted_space_stays_done():
    optimizer = Optimizer([{"type": "bool", "size": 2}], budget=9)
    drive(optimizer, lambda x: sum(x[0]))
    optimizer.extend(5)
    assert optimizer.done
    with pytest.raises(ValueError, match="trials must be"):
        optimizer.extend(-1)


@pytest.mark.parametrize("options", [{}, {"noisy": True}, {"algorithm": "bayes"}])
def test_earlier_measurements_lead_to_a_point_beyond_their_bounds(options):
    known = []

    def cost(a):
        known.append(({"a": a}, (a - 12) ** 2))
        return known[-1][1]

    minimize(cost, {"a": (0, 10)}, budget=20, **options)
    result = minimize(cost, {"a": (0, 100)}, budget=20, known=known[:], **options)
    assert result.evaluations == 20 and result.x["a"] == pytest.approx(12, abs=0.3)


def test_rows_that_do_not_fit_are_named():
    bounds = {"a": {"low": 0, "high": 1, "step": 0.25}, "b": {"value": 2}}
    known = [({"a": 0.5}, 1), ({"a": 0.3}, 0), ({"a": 2}, 0), ({"a": 0, "b": 3}, 0), ({}, 0), ({"a": 1}, "x")]
    with pytest.warns(UserWarning, match="5 of the known rows"):
        optimizer = Optimizer(bounds, known=known)
    assert optimizer.ask() == {"a": 0.5, "b": 2}
    assert [line[:8] for line in optimizer.space.left_out] == [f"known[{k}]" for k in range(1, 6)]


@given(st.integers(-9999, 9999), st.integers(1, 999), st.integers(1, 90000), st.integers(0, 6))
def test_values_lie_exactly_on_the_grid(first, step, steps, places):
    low, size = Decimal(first).scaleb(-places), Decimal(step).scaleb(-places)
    spec = {"low": float(low), "high": float(low + steps * size), "step": float(size)}
    space = Optimizer([spec], "random").space
    values = [space.decode([raw])[0] for raw in (0, 12345678, 199999999, 2**28 - 1)]
    assert (values[0], values[-1]) == (spec["low"], spec["high"])
    assert all((Decimal(repr(value)) - low) % size == 0 for value in values)


def test_a_vector_takes_lists_and_whole_numbers_take_steps():
    spec = {"low": [0, 5, 10], "high": [20, 5, 100], "step": [5, 1, 30], "type": "int"}
    seen = drive(Optimizer({"v": spec}, budget=99), lambda x: sum(x["v"]))
    assert sorted(tuple(x["v"]) for x in seen) == list(
        itertools.product(range(0, 21, 5), [5], range(10, 101, 30))
    )


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ({"step": 0}, "above 0"),
        ({"step": 20}, "go into the range"),
        ({"step": 1, "log": True}, "step does not go with log"),
        ({"step": 0.5, "type": "int"}, "whole number"),
        ({"step": 2, "start": 2}, "from 1.0 to 9.0 in steps of 2"),
        ({"step": [1, 2], "size": 3}, "step has 2 values"),
        ({"max_move": 1}, "needs a start"),
        ({"max_move": 1, "step": 2, "start": 1}, "too small"),
        ({"unit": 3}, "unit must be text"),
    ],
)
def test_a_bad_description_is_named(spec, message):
    with pytest.raises(ValueError, match=message):
        Optimizer({"a": {"low": 1, "high": 10} | spec})


LEASHED = {
    "a": {"low": -5, "high": 5, "start": -3.3, "max_move": 0.5},
    "b": {"low": 0.01, "high": 100, "log": True, "start": 0.2, "max_move": 2},
    "c": {"low": 0, "high": 90000, "type": "int", "start": 7, "max_move": 5000},
    "d": {"low": 0, "high": 3, "step": 0.1, "start": 0.3, "max_move": 0.2},
}


@settings(max_examples=25)
@given(
    st.integers(0, 999), st.sampled_from([{}, {"noisy": True}, {"noisy": True, "revision": 1}]), st.booleans()
)
def test_max_move_holds_through_everything(tmp_path_factory, seed, options, earlier):
    rng, rig = random.Random(seed), [{name: spec["start"] for name, spec in LEASHED.items()}]

    def cost(**x):
        rig.append(x)
        return None if rng.random() < 0.2 else rng.random() - x["a"] - x["b"] / 9 - x["d"]

    log = str(tmp_path_factory.mktemp("leash") / "log")
    known = [({"a": 0, "b": 9, "c": 30000, "d": 1}, -3)] * earlier
    for budget in (14, 16, 30):
        refuse = {"feasible": lambda **x: rng.random() > 0.3, "count_refused": bool(seed & 1)}
        tune(cost, LEASHED, log, retry=True, budget=budget, seed=seed, known=known, **refuse, **options)
    for name, spec in LEASHED.items():
        moves = [abs(x[name] - y[name]) for x, y in itertools.pairwise(rig)]
        assert 0 < max(moves) <= spec["max_move"] + 1e-12


@pytest.mark.parametrize("options", [{}, {"noisy": True}, {"algorithm": "bayes"}])
def test_a_leashed_search_arrives(options):
    bounds = [{"low": -5, "high": 5, "start": 4, "max_move": 0.5}] * 2
    result = minimize(bowl, bounds, budget=70, **options)
    assert result.cost < 0.02 and (not options.get("noisy") or result.confirmed.count >= 2)


def test_the_papers_algorithms_refuse_max_move():
    with pytest.raises(ValueError, match="cde-light does not take max_move"):
        Optimizer(LEASHED, "cde-light")


@pytest.mark.parametrize(
    ("value", "pair", "notes"),
    [
        ([np.True_, np.float32(1.5)], (1, 1.5), {}),
        (np.array([0, 2]), (0, 2), {}),
        (np.array([2.5]), (0, 2.5), {}),
        ({"cost": np.int64(1), "violation": np.array([-1, 2]), "hot": np.False_}, (2, 1), {"hot": 0}),
        ({"cost": 1, "y": np.array([1, np.nan]), "é": 3}, (0, 1), {"y": [1, None], "é": 3}),
    ],
)
def test_what_people_return(value, pair, notes):
    found, unpacked = {}, {}
    assert read_outcome(value, found) == (pair, None) and found == notes
    assert unpack_outcome(pack_outcome(pair, None, found), unpacked) == (pair, None) and unpacked == notes


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ({"Cost": 1}, 'no "cost"'),
        ({"cost": 1, "note": "ok"}, "'note' is 'ok', not a number"),
        ({"cost": 1, "y": np.eye(2)}, "'y' is"),
        ({"cost": 1, "y": [0] * 5001}, "the limit is 5000"),
        ({"cost": 1} | {f"m{k}": k for k in range(33)}, "32 measurements"),
        (("a", 1), "violation is not a finite number"),
    ],
)
def test_what_was_wrong_with_it(value, message):
    assert message in read_outcome(value)[1]


def test_the_limit_that_binds_is_named():
    def cost(x):
        return {"cost": -x[0], "overshoot": 10 * x[0], "margin": [9, 9 - x[0]]}

    limits = {"overshoot": {"max": 5}, "margin": {"min": 8.2}}
    result = minimize(cost, [(0, 1)], budget=50, limits=limits)
    assert result.binding == ["overshoot"] and 4.99 < result.measurements["overshoot"] <= 5
    with pytest.raises(TrialsFailed, match=r"needs the measurement 'heat'.*margin, overshoot"):
        minimize(cost, [(0, 1)], budget=3, limits={"heat": {"max": 1}})


@pytest.mark.parametrize("noisy", [False, True])
def test_only_measured_trials_spend_the_budget(noisy):
    for seed in range(20 if not noisy else 6):
        seen = []
        result = minimize(
            lambda x, seen=seen: seen.append(x) or bowl(x),
            [(0, 1)] * 4,
            feasible=lambda x: sum(x) <= 1,
            budget=30,
            seed=seed,
            noisy=noisy,
            count_refused=False,
        )
        assert len(seen) == result.evaluations == 30 and sum(result.x) <= 1


def test_a_hopeless_search_ends():
    with pytest.raises(TrialsFailed, match="refused 1000 trials in a row"):
        minimize(bowl, [(0, 1)], feasible=lambda x: False, count_refused=False)


ALONE = """
from compactopt.standalone import tune
seen = []
def cost(a, b):
    seen.append((a, b))
    return None if len(seen) in (11, 12) else {"cost": (a - 3) ** 2 + b, "heat": a, "y": [a, b]}
bounds = {"a": {"low": 0, "high": 9, "start": 1, "max_move": 1}, "b": {"low": 0, "high": 1, "step": 0.1}}
options = dict(limits={"heat": {"max": 2.5}}, count_refused=False, noisy=True)
options["known"] = [({"a": 2, "b": 0.3}, 1.3)]
tune(cost, bounds, feasible=lambda a, b: b > 0.05, budget=12, **options)
result = tune(cost, bounds, feasible=lambda a, b: b > 0.05, budget=25, retry=True, stall=99, **options)
print((len(seen), result.evaluations, result.binding, result.x))
"""


@needs_unix
def test_it_all_works_on_the_board_alone_and_verifies(tmp_path):
    measured, spent, binding, x = ast.literal_eval(micropython(ALONE).splitlines()[-1])
    assert (measured, spent, binding) == (27, 25, ["heat"])
    verdict = journal_from_log(tmp_path / "tuning.log", tmp_path / "run.jsonl")
    assert verdict and verdict.result.x == pytest.approx(x) and verdict.result.measurements["heat"] <= 2.5
    assert len([trial for trial in trials() if trial.get("failure", "").startswith("the objective")]) == 2


@needs_unix
def test_a_run_that_uses_none_of_it_loads_none_of_it():
    run = "compactopt.minimize(lambda a: a, {'a': (0, 1)}, budget=9)"
    loaded = micropython(f"import sys, compactopt; {run}; print(sys.modules)")
    assert ".stepper'" in loaded
    unused = "move_limit walk known grid reach measurements limits notebook guide order released"
    for name in unused.split():
        assert list(PACKAGE.rglob(name + "*")) and f".{name}'" not in loaded
