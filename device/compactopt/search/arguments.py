"""Checks the arguments of a new run, and builds it. A board unloads this file afterwards."""

import sys
from array import array

from .. import algorithms
from ..kernels import micropython
from ..kernels.seeding import new_core
from ..state.ranking import higher, lower
from ..state.settings import check, resolve

if False:  # for type checkers
    from ..hints import Setting, Steps
    from ..state import State

BUILDERS = (  # modules that only construction needs
    "search.arguments space.choose space state.settings kernels.seeding kernels.normal_table "
    "algorithms.auto_r1 algorithms.auto algorithms.bayes algorithms.cde_light algorithms.family.shared "
    "algorithms.family algorithms"
)


def set_up(
    run: "State",
    size: int,
    algorithm: str = "auto",
    restart: "str | None" = None,
    budget: int = 200,
    seed: int = 1,
    maximize: bool = False,
    noisy: bool = False,
    radius: "float | None" = None,
    start: "list[int] | None" = None,
    levels: "list[int] | None" = None,
    revision: "int | None" = None,
    unordered: int = 0,
    reach: "list[list[int]] | None" = None,
    goal: "list[int] | None" = None,
    **settings: "Setting",
) -> "Steps":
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
        run.unordered = unordered
    run.better = higher if maximize else lower
    run.best_cost = run.cost = None
    run.evaluations = 0
    run.core = new_core(size, seed)
    run.trial = run.point()
    run.best = run.point()
    module = algorithms.load(
        algorithm, None if revision is None else check("revision", revision, (1, 1, 1000))
    )
    run.revision = module.REVISION
    if reach:
        if not hasattr(module, "TAKES_MAX_MOVE"):
            raise ValueError("%s does not take max_move. Use auto or bayes" % algorithm)
        from .leash import Leash

        run.leash = leash = Leash(run, reach, goal)
    try:
        steps = module.build(run, restart, noisy, **resolve(settings, module.SETTINGS))
        if noisy:
            if reach:
                from .walk import Walk as Confirmation
            else:
                from .confirmation import Confirmation  # type: ignore[assignment]

            run.confirmation = Confirmation(run, hasattr(module, "WARY"))
            steps = run.confirmation.steps(steps)
    except MemoryError:
        if algorithm == "bayes" or (noisy and size <= 16 and hasattr(module, "WARY")):
            raise MemoryError("the model needs about 40 KB of heap. Free some, or use auto with revision=1")
        raise
    if reach:
        steps = leash.steps(steps)
    if not micropython:  # a board
        _unload()
    return run.model.watch(steps) if run.model else steps


def _unload() -> None:
    for name in BUILDERS.split():
        name = "compactopt." + name
        package, _, module = name.rpartition(".")
        if sys.modules.pop(name, None) and hasattr(sys.modules.get(package), module):
            delattr(sys.modules[package], module)
