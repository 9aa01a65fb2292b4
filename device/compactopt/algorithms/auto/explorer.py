"""A short run of cDE-light around the elite, to find a good basin."""

from ...kernels import const
from ...kernels.gaussian import reset, sample, update
from ...kernels.generator import copy
from ...kernels.variates import pick_window

if False:  # for type checkers
    from ...hints import Phases, Words
    from .climb import Climb

_WIDENING = const(5017)  # sqrt(1 + 2 F^2) at F = 0.5


def steps(climb: "Climb", model: "Words") -> "Phases":
    run = climb.run
    core, trial, elite = run.core, run.trial, climb.elite
    alpha = min(1024, 12288 // run.size)  # a quarter of the variables, but about three at most
    while True:
        population = min(
            30000, 4 + (climb.until - run.evaluations) // run.size * 3 // 10
        )  # converges in its time
        reset(model, elite, run.size, 4096)
        while run.evaluations < climb.until:
            copy(trial, elite, run.size)
            pick_window(core, alpha)
            sample(core, model, trial, _WIDENING, 1)
            cost = yield None
            if run.better(cost, climb.cost):
                update(core, model, trial, elite, population, 0)
                climb.offer(cost)
            else:
                update(core, model, elite, trial, population, 0)
        yield True
