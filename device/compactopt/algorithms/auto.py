"""The default. It picks its parts, which are in compactopt/auto, by dimension, budget and noise.

A board unloads this file once the parts are built.
"""

if False:  # for type checkers
    from typing import Any

    from ..search import Search
    from .compact import Steps

REVISION = 1
SETTINGS: dict = {}


def build(run: "Search", restart: "str | None", noisy: bool) -> "Steps":
    if noisy:
        from ..auto.averager import Averager

        return Averager(run).steps()
    steps = _cycles(run, restart != "random")
    if run.levels:
        from ..auto.lattice import Lattice

        return Lattice(run).steps(steps)
    return steps


def _cycles(run: "Search", inherit: bool) -> "Steps":
    from ..auto import Climb, cycles

    climb = Climb(run)
    size = run.size
    local = None
    table = run.point(0, size + 1 if size <= 16 else 2)  # holds the simplex, the matrix and the model in turn
    if size <= 16:
        from ..auto import simplex

        local = simplex.steps(climb, table, [None] * (size + 1))
        if run.budget <= cycles.SHORT * size:
            return cycles.steps(climb, local, None, None, inherit)
        from ..auto.full_shape import FullShape

        shape: Any = FullShape(run, table)
    else:
        from ..auto.linear_shape import LinearShape

        shape = LinearShape(run)
    from ..auto import explorer, refiner

    explore, refine = explorer.steps(climb, table), refiner.steps(climb, shape, [None] * 5)
    return cycles.steps(climb, local, explore, refine, inherit)
