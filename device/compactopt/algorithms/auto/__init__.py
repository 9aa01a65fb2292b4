"""The default. It picks its parts, which are in this folder, by dimension, budget and noise.

A board unloads this file once the parts are built.
"""

from ...kernels import const

if False:  # for type checkers
    from typing import Any

    from ...hints import Bounded, Context, Rule, Shape, Steps
    from ...state import State

REVISION = 3
SETTINGS: "dict[str, Rule]" = {}
WARY = TAKES_MAX_MOVE = TAKES_CONTEXT = True
_LONG = const(400)  # an exact budget at which the model's slow steps no longer pay
_ENDLESS = const(5000)  # and a noisy one


def build(run: "State", restart: "str | None", noisy: bool, context: "Context | None" = None) -> "Any":
    """A plug-in that gives no context gets a generator, as ever."""
    if not context:
        return __import__("compactopt.released.auto_r2", None, None, ("build",)).build(run, restart, noisy)
    is_worth_it = (run.budget < _ENDLESS or context["limits"]) if noisy else _has_only_choices(run)
    if context["cautious"] or context["goals"] or (run.size <= 16 and is_worth_it):
        from .. import bayes

        return bayes.build(run, restart, noisy, context)
    return without_model(run, restart, noisy, context["move_limit"])


def _has_only_choices(run: "State") -> bool:
    """And too many to try them all. A simplex makes nothing of values that have no order."""
    points = 1
    for i in range(run.size if run.unordered else 0):
        points *= run.levels[i] if run.unordered >> i & 1 or run.levels[i] == 2 else 0
    return run.budget < min(points, _LONG)


def without_model(run: "State", restart: "str | None", noisy: bool, move_limit: "Bounded | None") -> "Steps":
    if noisy:
        from .averager import Averager

        return Averager(run).steps()
    steps = exact(run, restart != "random")
    if run.levels:
        from .recall import Recall

        return Recall(run, move_limit).steps(steps)
    return steps


def exact(run: "State", inherit: bool) -> "Steps":
    from . import cycles
    from .climb import Climb

    climb = Climb(run)
    size = run.size
    local = None
    table = run.point(0, size + 1 if size <= 16 else 2)  # holds the simplex, the matrix and the model in turn
    if size <= 16:
        from . import simplex

        local = simplex.steps(climb, table, [None] * (size + 1))
        if run.budget <= cycles.SHORT * size:
            return cycles.steps(climb, local, None, None, inherit)
        from .full_shape import FullShape

        shape: Shape = FullShape(run, table)
    else:
        from .linear_shape import LinearShape

        shape = LinearShape(run)
    from . import explorer, refiner

    explore, refine = explorer.steps(climb, table), refiner.steps(climb, shape, [None] * 5)
    return cycles.steps(climb, local, explore, refine, inherit)
