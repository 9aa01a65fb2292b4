"""Checks the arguments of a new run, and builds it. A board unloads this file afterwards."""

from array import array

from . import algorithms
from .kernels.generator import generate
from .ranking import higher, lower
from .settings import check, resolve, scales

if False:  # for type checkers
    from typing import Any

    from .search import Search


def space_for(bounds: "Any", x0: "Any") -> "Any":
    """A Box where that will do, because it is smaller and faster than a Space."""
    if hasattr(bounds, "tolist"):
        bounds = bounds.tolist()
    if not isinstance(bounds, (list, tuple, dict)):
        raise ValueError("bounds must be a list or a dict, not %r" % (bounds,))
    if x0 is None and not isinstance(bounds, dict) and dict not in map(type, bounds):
        from .box import Box

        return Box(len(bounds), *scales(bounds))
    from .space import Space

    return Space(bounds, x0)


def set_up(
    run: "Search",
    size: int,
    algorithm: str = "auto",
    restart: "str | None" = None,
    budget: int = 200,
    seed: int = 1,
    maximize: bool = False,
    noisy: bool = False,
    radius: "float | None" = None,
    start: "Any" = None,
    levels: "Any" = None,
    **settings: "Any",
) -> None:
    run.size = size = check("the number of variables", size, (1, 1, 10000))
    run.budget = run.end = check("budget", budget, (1, 1, 1000000000))
    seed = check("seed", seed, (1, 0, (1 << 64) - 1))
    check("restart", restart, (None, "random", "inherit"))
    if maximize not in (False, True) or noisy not in (False, True):
        raise ValueError("maximize and noisy must be True or False")
    if maximize:
        run.maximize = True
    if start:
        run.start = array("i", start)
        run.radius = check("radius", 0.1 if radius is None else radius, (0.1, 0.001, 1))
    elif radius is not None:
        raise ValueError("radius needs a start")
    if levels:
        run.levels = array("i", levels)
    run.better = higher if maximize else lower
    run.best_cost = run.cost = None
    run.evaluations = 0
    run.core = core = array("i", [size, 0, size] + [0] * 23)
    for word in range(3):
        core[3 + word] = (seed >> (28 * word)) & 0xFFFFFFF
    for _ in range(4):  # neighbouring seeds must part ways before the first draw
        generate(core, core, 8, 24)
    run.trial = run.point()
    run.best = run.point()
    module = algorithms.load(algorithm)
    steps = module.build(run, restart, noisy, **resolve(settings, module.SETTINGS))
    if noisy:
        from .confirmation import Confirmation

        steps = Confirmation(run).steps(steps)
    run.send = steps.send
