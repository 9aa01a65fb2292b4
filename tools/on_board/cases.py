"""Runs on the Pico: more ways of calling. They are apart from measure.py, whose names count as heap."""

import random

from measure import clock, distance, footprint

if False:  # for type checkers
    from typing import Any


def named(size: int, options: dict, steps: int) -> tuple:
    """Through ask(), with named and unequal bounds."""
    from compactopt import Optimizer

    optimizer = Optimizer({"p%d" % i: (-1 - i, 1 + 2 * i) for i in range(size)}, **options)
    trial = optimizer.search.trial
    return clock(optimizer.ask, optimizer.tell, lambda: distance(trial, size), steps)


def scattered(size: int, options: dict, steps: int) -> tuple:
    """Costs that say nothing, so that the model stays wide."""
    random.seed(1)
    optimizer = footprint(size, options)[2]
    return clock(optimizer.ask_raw, optimizer.tell, lambda: random.getrandbits(20), steps)


def full_front(size: int, steps: int) -> tuple:
    """Like `full_model`, with two goals that pull toward different points."""
    code, state, optimizer = footprint(size, {"noisy": True, "goals": {"a": {}, "b": {}}})
    from compactopt.search.events import Observation  # after that, or the package would go uncounted

    search = optimizer.search
    random.seed(1)

    def measure() -> Observation:
        first = distance(search.trial, size) + random.getrandbits(12)
        second = sum(((x >> 18) - 650) ** 2 for x in search.trial) + random.getrandbits(12)
        return Observation((0, first), second=second)

    def cost() -> "Any":
        search.model.observe(found := measure())
        return found.ranked

    for _ in range(55):
        along = random.getrandbits(26)
        for i in range(size):
            search.trial[i] = (3 << 25) + along + random.getrandbits(24)
        search.model.learn(search.trial[:], measure())
    search.ask_raw()
    search.tell(cost())
    return clock(search.ask_raw, search.tell, cost, steps) + (code, state)


def full_model(size: int, steps: int, limits: int = 0) -> tuple:
    """Like `ours`, for the steps of a model whose table is full. A violation stands for a limit's margin."""
    named = {"m%d" % k: {"max": 0} for k in range(limits)}
    code, state, optimizer = footprint(size, {"noisy": True, "limits": named})
    search = optimizer.search
    random.seed(1)

    def cost() -> "Any":
        value = distance(search.trial, size) + random.getrandbits(12)
        return ((search.trial[0] >> 18) - 280, value) if limits else value

    for _ in range(55):  # an emulator would take minutes over 55 whole steps
        for i in range(size):
            search.trial[i] = random.getrandbits(28)
        search.model.intake.earlier.append((search.trial[:], cost(), None))
    search.ask_raw()
    search.tell(cost())
    return clock(search.ask_raw, search.tell, cost, steps) + (code, state)
