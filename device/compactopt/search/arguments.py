"""Checks the arguments of a new run, and builds it. A board unloads this file afterwards."""

import sys
from array import array

from .. import algorithms
from ..kernels import micropython
from ..kernels.seeding import new_core
from ..state.ranking import higher, lower
from ..state.settings import check, resolve

if False:  # for type checkers
    from typing import Any

    from ..hints import Context, Setting, Steps
    from . import Search

RULES = 2  # the newest

BUILDERS = (  # modules that only construction needs
    "search.arguments search.parts space.choose space state.settings kernels.seeding kernels.normal_table "
    "released.auto_r1 released.auto_r2 released.bayes_r1 algorithms.auto algorithms.bayes "
    "algorithms.family.shared algorithms.family algorithms"
)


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
    start: "list[int] | None" = None,
    levels: "list[int] | None" = None,
    revision: "int | None" = None,
    unordered: int = 0,
    reach: "list[list[int]] | None" = None,
    goal: "list[int] | None" = None,
    rules: int = RULES,
    cautious: bool = False,
    limits: int = 0,
    ordered: "list | None" = None,
    keyed: bool = False,
    goals: "list | None" = None,
    **settings: "Setting",
) -> "Steps":
    restart, seed = set_basics(run, size, restart, budget, seed, maximize)
    run.rules = check("rules", rules, (1, 1, RULES))
    if noisy not in (False, True) or cautious not in (False, True):
        raise ValueError("noisy and cautious must be True or False")
    if start:
        run.start = array("i", start)
        run.radius = check("radius", 0.1 if radius is None else radius, (0.1, 0.001, 1))
    elif radius is not None:
        raise ValueError("radius needs a start")
    if levels:
        run.levels = array("i", levels)
        run.unordered = unordered
    if revision is not None:
        revision = check("revision", revision, (1, 1, 1000))
    context: Context = {"cautious": cautious, "limits": limits, "ordered": ordered or (), "keyed": keyed}
    context["goals"] = goals
    arguments = run, algorithm, restart, noisy, seed, reach, goal, context, settings
    loaded = list(sys.modules) if not micropython else ()
    try:
        steps = _assemble(revision, *arguments)
    except MemoryError:
        if algorithm not in ("auto", "bayes"):
            raise
        steps = None
    if not steps:
        from .fallback import older

        steps = older(_assemble, unload, arguments, revision is None and not (cautious or goals), loaded)
    if not micropython:  # a board
        unload(["compactopt." + name for name in BUILDERS.split()])
    return steps


def set_basics(
    run: "Search", size: int, restart: "str | None", budget: int, seed: int, maximize: bool
) -> "tuple[str | None, int]":
    """What a one-file export takes too. Returns the restart and the seed, checked."""
    run.size = check("the number of variables", size, (1, 1, 10000))
    run.budget = run.end = check("budget", budget, (1, 1, 1000000000))
    if maximize not in (False, True):
        raise ValueError("maximize must be True or False")
    if maximize:
        run.maximize = True
    run.better = higher if maximize else lower
    run.best_cost = run.cost = None
    run.evaluations = 0
    restart = None if check("restart", restart, (None, "none", "random", "inherit")) == "none" else restart
    return restart, check("seed", seed, (1, 0, (1 << 64) - 1))


def _assemble(
    revision: "int | None",
    run: "Search",
    algorithm: str,
    restart: "str | None",
    noisy: bool,
    seed: int,
    reach: "list[list[int]] | None",
    goal: "list[int] | None",
    context: "Context",
    settings: dict,
) -> "Any":
    run.core = new_core(run.size, seed)
    run.trial = run.point()
    run.best = run.point()
    module = algorithms.load(algorithm, revision)
    run.revision = module.REVISION
    settings = resolve(settings, module.SETTINGS)
    if reach or noisy or context["cautious"] or context["goals"] or hasattr(module, "TAKES_CONTEXT"):
        from .parts import with_parts

        return with_parts(run, module, algorithm, restart, noisy, reach, goal, context, settings)
    steps = module.build(run, restart, noisy, **settings)
    return run.model.watch(steps) if run.model else steps


def unload(names: "list[str]") -> None:
    for name in names:
        package, _, module = name.rpartition(".")
        if sys.modules.pop(name, None) and hasattr(sys.modules.get(package), module):
            delattr(sys.modules[package], module)
