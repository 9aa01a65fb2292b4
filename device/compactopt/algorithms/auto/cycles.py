"""The order of the parts: a local method first, then cycles of restart, explorer and refiner."""

from ...kernels import const
from ...kernels.generator import copy, generate
from ...kernels.variates import copy_window, pick_window

if False:  # for type checkers
    from ...hints import Phases, Steps
    from .climb import Climb

    Part = Phases | None

# First steps, in coordinates.
_FIRST_REACH = const(0x3333333)  # a fifth of the range
_WIDE_REACH = const(0x5000000)
_CLOSE_REACH = const(0x400000)
# Trials for each variable.
SHORT = const(100)  # with fewer left, only the simplex pays
_SIMPLEX = const(60)
_EXPLORE = const(200)  # then twice and four times as many, then again
_REFINE = const(600)
_INHERIT = const(2867)  # alpha = 0.7


def steps(climb: "Climb", local: "Part", explore: "Part", refine: "Part", inherit: bool) -> "Steps":
    run = climb.run
    core, trial, best = run.core, run.trial, run.best
    size = run.size
    run.load_start()
    climb.offer((yield))
    climb.reach = min(run.radius << 16, 0x7000000) or _FIRST_REACH
    part = local or refine
    cycle = 0
    flat = True  # every cost so far is the same
    while True:
        while climb.cost is None:  # a restart; failures point nowhere, so they too are left by chance
            generate(core, trial, 0, size)
            if inherit and run.best_cost is not None:
                pick_window(core, _INHERIT, size - 1)
                copy_window(core, trial, best)
            climb.offer((yield))

        left = run.budget - run.evaluations
        if part is explore:
            share = min(_EXPLORE * size << cycle, left - (left >> 2))
            cycle = (cycle + 1) % 3
        else:
            share = (_REFINE if part is refine or left < SHORT * size else _SIMPLEX) * size
        climb.until = run.evaluations + share
        best_before = run.best_cost
        cost = None
        while not part.send(cost):  # type: ignore[union-attr]
            # Steps that a bound cuts short land on the best point again, and its cost is known.
            cost = run.best_cost if trial == best else (yield)
            flat = flat and (cost is None or cost == best_before)

        if flat:  # on a plateau, one place is as good as another
            while not run.better(run.best_cost, best_before):
                generate(core, trial, 0, size)
                yield
            flat = False
            climb.cost = None
            climb.offer(run.best_cost)
            climb.reach = _FIRST_REACH
        elif part is explore:
            part = refine
            climb.reach = _CLOSE_REACH
        elif local and (not refine or run.budget - run.evaluations < SHORT * size):
            part = local
            climb.reach = _WIDE_REACH
            climb.cost = None
            if run.better(run.best_cost, best_before):  # this basin still pays
                copy(trial, best, size)
                climb.offer(run.best_cost)
        elif part is local:
            part = refine
        else:
            part = explore
            climb.cost = None
