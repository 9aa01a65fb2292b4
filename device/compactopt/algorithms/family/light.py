"""The steps of cDE-light."""

from ...kernels import const, micropython
from ...kernels.gaussian import sample, update
from ...kernels.variates import pick_windows
from ...state.ranking import lower

if False:  # for type checkers
    from ...hints import Steps
    from ...state import State
    from .compact import Compact

# Windows are picked 16 at a time, into words that are added to the core: a call costs more than a pick.
_WINDOWS = const(26)
_WINDOWS_END = const(58)


@micropython.native
def steps(run: "State", compact: "Compact", alpha: int, widening: int) -> "Steps":
    core, trial = run.core, run.trial
    model, elite = compact.model, compact.elite
    population, draw, learn = compact.population, sample, update  # a board finds locals sooner
    usual = None if compact.lifetime else lower  # persistent elitism, and plain numbers to minimise
    window = _WINDOWS_END - 2
    while True:
        end = compact.begin_period()
        compact.elite_cost = yield
        plain = False
        while run.evaluations < end:
            window += 2
            if window == _WINDOWS_END:  # crossover-light; outside its window the trial equals the elite
                window = _WINDOWS
                pick_windows(core, alpha, core, window, _WINDOWS_END)
            draw(core, model, trial, widening, window)  # mutation-light
            cost = yield
            if cost is None or not plain:
                compact.compete(cost)
                plain = run.better is usual and compact.elite_cost is not None
            elif cost < compact.elite_cost:  # type: ignore[operator]  # `compete`, less four calls
                learn(core, model, trial, elite, population, 1)
                compact.elite_cost = cost
            else:
                learn(core, model, elite, trial, population, 1)
