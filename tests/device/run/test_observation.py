"""One observation, whoever gives it."""

import pytest
from compactopt import Optimizer, minimize
from compactopt.run.observation import observe, pack, unpack
from compactopt_host import make_tuning, run_tuning
from support import trials

LIMITS = {"heat": {"max": 10}, "flow": {"min": 2, "max": 4}}
BOUNDS = {"a": {"low": 0, "high": 20, "start": 3}}


def test_margins_are_signed_and_survive_packing():
    found = observe({"cost": 1, "violation": [-2, 0.5], "heat": [3, 11], "flow": 2.5}, LIMITS)
    assert (found.ranked, found.margins) == ((1.5, 1), [-0.5, 1, -2, 0.5])
    again = unpack(pack(found))
    assert (again.ranked, list(again.margins), again.measurements) == (
        found.ranked,
        found.margins,
        found.measurements,
    )


def reading(a):
    return {"cost": (a - 15) ** 2, "heat": a, "flow": 3}


@pytest.mark.parametrize("noisy", [False, True])
def test_every_door_gives_the_same_trials(noisy):
    options = {"budget": 20, "noisy": noisy, "limits": LIMITS}
    optimizer, told, called = Optimizer(BOUNDS, **options), [], []
    while not optimizer.done:
        told.append(optimizer.ask())
        optimizer.tell(reading(**told[-1]))
    result = minimize(lambda a: called.append({"a": a}) or reading(a), BOUNDS, **options)
    run_tuning(
        make_tuning(options | {"parameters": BOUNDS, "objective": {"python": reading}}), "run.jsonl", "sim"
    )
    assert told == called == [trial["params"] for trial in trials()]
    assert optimizer.result.binding == ["heat"] and optimizer.result.x == result.x and 9 < result.x["a"] <= 10


def test_tell_takes_a_dict_beside_numbers_and_names_a_missing_measurement():
    optimizer = Optimizer(BOUNDS, restart="none")
    for value in ({"cost": 3, "heat": 1}, 5, {"cost": 2, "heat": 7}, {"cost": None}):
        optimizer.ask()
        optimizer.tell(value)
    assert (optimizer.best_cost, optimizer.result.measurements, optimizer.result.failures) == (
        2,
        {"heat": 7},
        1,
    )
    optimizer = Optimizer(BOUNDS, limits=LIMITS)
    optimizer.ask()
    with pytest.raises(ValueError, match="needs the measurement 'flow'"):
        optimizer.tell({"cost": 1, "heat": 1})
    optimizer.tell(reading(3))
    assert optimizer.evaluations == 1


@pytest.mark.parametrize("options", [{}, {"noisy": True}, {"algorithm": "cde-light"}])
def test_earlier_rows_meet_the_limits(options):
    known = [
        ({"a": 15}, {"cost": 0, "heat": 99, "flow": 3}),
        ({"a": 20.3}, reading(8)),
        ({"a": 6}, reading(6)),
    ]
    assert Optimizer(BOUNDS, limits=LIMITS, known=known, **options).ask() == {"a": 20}
    assert Optimizer(BOUNDS, limits=LIMITS, known=known[:1], **options).ask() == {"a": 3}
    assert Optimizer(BOUNDS, limits=LIMITS, known=known, cautious=True).ask() == {"a": 3}
