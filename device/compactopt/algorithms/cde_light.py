"""cDE-light (Iacca, Caraffini and Neri, 2012): DE/rand/1/exp at the price of one sample."""

from array import array

from ..kernels import const, micropython
from ..kernels.gaussian import sample, update
from ..kernels.generator import pick_windows
from ..state.ranking import lower
from .family.compact import Compact, rules

if False:  # for type checkers
    from ..hints import Setting, Steps
    from ..state import State

# Windows are picked 16 at a time, into words that are added to the core: a call costs more than a pick.
_WINDOWS = const(26)
_WINDOWS_END = const(58)

REVISION = 1
SETTINGS = rules(f=(0.5, 0, 2), alpha=(0.25, 0, 1))


def build(
    run: "State", restart: "str | None", noisy: bool, f: int, alpha: int, **shared: "Setting"
) -> "Steps":
    widening = 4096  # Newton's way to sqrt(1 + 2 F^2)
    for _ in range(6):
        widening = (widening + (4096 * 4096 + 2 * f * f) // widening) >> 1
    run.core.extend(array("i", [0] * (_WINDOWS_END - _WINDOWS)))
    compact = Compact(run, restart, shared)
    return compact.launch(steps(run, compact, alpha, widening), noisy)


@micropython.native
def steps(run: "State", compact: Compact, alpha: int, widening: int) -> "Steps":
    core, trial = run.core, run.trial
    model, elite = compact.model, compact.elite
    population, draw, learn = compact.population, sample, update  # a board finds locals sooner
    usual = None if compact.lifetime else lower  # persistent elitism, and plain numbers to minimise
    window = _WINDOWS_END - 2
    while True:
        end = compact.begin_period()
        compact.elite_cost = yield
        while run.evaluations < end:
            window += 2
            if window == _WINDOWS_END:  # crossover-light; outside its window the trial equals the elite
                window = _WINDOWS
                pick_windows(core, alpha, core, window, _WINDOWS_END)
            draw(core, model, trial, widening, window)  # mutation-light
            cost = yield
            to_beat = compact.elite_cost
            if run.better is not usual or cost is None or to_beat is None:
                compact.compete(cost)
            elif cost < to_beat:  # type: ignore[operator]  # the usual cases of `compete`, less its four calls
                learn(core, model, trial, elite, population, 1)
                compact.elite_cost = cost
            else:
                learn(core, model, elite, trial, population, 1)
