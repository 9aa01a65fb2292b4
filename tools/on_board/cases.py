"""Runs on the Pico: more ways of calling. They are apart from measure.py, whose names count as heap."""

import random

from measure import clock, distance, footprint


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


def full_model(size: int, steps: int) -> tuple:
    """Like `ours`, for the steps of a model whose table is full."""
    code, state, optimizer = footprint(size, {"noisy": True})
    search = optimizer.search
    random.seed(1)
    table = search.model._table
    for _ in range(55):  # an emulator would take minutes over 55 whole steps
        for i in range(size):
            search.trial[i] = random.getrandbits(28)
        table.put(table.rows, search.trial)
        table.add(distance(search.trial, size))
    search.model._taken = 55
    optimizer.ask_raw()
    optimizer.tell(distance(search.trial, size))
    return clock(optimizer.ask_raw, optimizer.tell, lambda: distance(search.trial, size), steps) + (
        code,
        state,
    )
