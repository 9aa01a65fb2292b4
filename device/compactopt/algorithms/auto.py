"""The default. It picks its parts, which are in compactopt/auto, by dimension, budget, noise and start."""

if False:  # for type checkers
    from ..search import Search
    from .compact import Steps

REVISION = 1
SETTINGS: dict = {}


def build(run: "Search", restart: "str | None", noisy: bool) -> "Steps":
    if noisy:
        from ..auto.averager import Averager

        return Averager(run).steps()
    from ..auto import cycles

    steps = cycles.build(run, restart != "random")
    if run.levels:
        from ..auto.lattice import Lattice

        return Lattice(run).steps(steps)
    return steps
