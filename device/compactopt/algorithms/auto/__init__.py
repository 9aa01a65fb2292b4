"""The default. It picks its parts, which are in this folder, by dimension, budget and noise.

A board unloads this file once the parts are built.
"""

from ...kernels import const

if False:  # for type checkers
    from ...hints import Rule, Shape, Steps
    from ...state import State

REVISION = 2
SETTINGS: "dict[str, Rule]" = {}
WARY = TAKES_MAX_MOVE = True
_LONG = const(400)  # a noisy budget that is worth a hand-over


def build(run: "State", restart: "str | None", noisy: bool) -> "Steps":
    if noisy and run.size > 16:
        from .averager import Averager

        return Averager(run).steps()
    if noisy:
        from ..bayes.model import Model

        run.model = model = Model(run, noisy)
        if run.budget < _LONG:
            return model.steps()
        from . import handover
        from .averager import Averager

        return handover.steps(run, model, model.steps(), Averager(run, 16).steps(handover.SPREAD))
    steps = exact(run, restart != "random")
    if run.levels:
        from .recall import Recall

        return Recall(run).steps(steps)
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
