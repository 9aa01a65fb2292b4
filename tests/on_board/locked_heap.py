"""Runs every algorithm with the heap locked, so that any allocation is a MemoryError."""

import micropython
from compactopt import Optimizer
from streams import cases, cost_of, newer_cases, newest_cases

FLOATS = [k / 7 for k in range(64)] + [float("nan")]
PAIRS = [(k % 3, k / 7) for k in range(64)] + [(0, None)]


def run(bounds, options, budget, costs):
    optimizer = Optimizer(bounds, budget=budget, **options)
    micropython.heap_lock()
    try:
        while not optimizer.done:
            cost = cost_of(optimizer.ask_raw())
            optimizer.tell(cost if costs is None else costs[64 if cost is None else min(63, cost >> 2)])
    finally:
        micropython.heap_unlock()
    return optimizer.evaluations


def run_all(budget):
    runs = [case + (budget,) for case in cases(True)] + [case + (90,) for case in newer_cases()]
    runs.append(([(0, 1)] * 2, {"noisy": True, "revision": 2}, 400))
    total = sum(run(*(case + (costs,))) for case in runs for costs in (None, FLOATS, PAIRS))
    # The first violation makes a process for its margin.
    return total + sum(run(*(case + (90, costs))) for case in newest_cases() for costs in (None, FLOATS))
