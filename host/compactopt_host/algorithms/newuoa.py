"""Powell's NEWUOA from nlopt, turned inside out: it calls back from a greenlet, and we yield its points."""

import contextlib
import math
from collections.abc import Callable

import numpy as np

from ..text.errors import require
from .floats import Points, Rank, Vector


def newuoa(start: Vector, start_rank: Rank, first_radius: float, last_radius: float) -> Points:
    """Returns the best point and its rank. It sees the box mirrored at each bound, so no trial is outside."""
    greenlet = require("greenlet")
    solver = greenlet.greenlet(_optimise)
    best, best_rank = start, start_rank
    highest = start_rank[1] if math.isfinite(start_rank[1]) else 0.0
    x = solver.switch(start, first_radius, last_radius, lambda x: greenlet.getcurrent().parent.switch(x))
    try:
        while not solver.dead and np.isfinite(x).all():
            x = x[: len(start)]
            point = 1 - np.abs(1 - np.abs(x) % 2)
            rank = start_rank if np.array_equal(x, start) else (yield point)
            if rank < best_rank:
                best, best_rank = point, rank
            if rank[0] == 0 and math.isfinite(rank[1]):
                highest = max(highest, rank[1])
                x = solver.switch(rank[1])
            else:  # its model needs a number: one above all that it has seen
                x = solver.switch(highest + (abs(highest) + 1) * (1 + min(rank[0], 1)))
    finally:
        with contextlib.suppress(greenlet.error, RuntimeError):  # closed from another thread, or at exit
            while solver:
                solver.parent = greenlet.getcurrent()
                solver.switch(None)
    return best, best_rank


def _optimise(start: Vector, first: float, last: float, ask: Callable[[Vector], float | None]) -> None:
    nlopt = require("nlopt")
    start = np.resize(start, max(2, len(start)))  # it needs two variables; a second one is then ignored
    solver = nlopt.opt(nlopt.LN_NEWUOA, len(start))

    def cost(x: Vector, _gradient: Vector) -> float:
        value = ask(x.copy())
        if value is None:
            solver.force_stop()
        return float(value or 0)

    solver.set_min_objective(cost)
    solver.set_initial_step(first)
    solver.set_xtol_abs(last)
    with contextlib.suppress(nlopt.ForcedStop, nlopt.RoundoffLimited):
        solver.optimize(start)
