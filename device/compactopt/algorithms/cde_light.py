"""cDE-light (Iacca, Caraffini and Neri, 2012): DE/rand/1/exp at the price of one sample."""

from ..kernels import micropython
from ..kernels.gaussian import sample, update
from ..kernels.generator import pick_window
from .compact import Compact, rules

if False:  # for type checkers
    from ..search import Search
    from .compact import Steps

REVISION = 1
SETTINGS = rules(f=(0.5, 0, 2), alpha=(0.25, 0, 1))


def build(run: "Search", restart: "str | None", noisy: bool, f: int, alpha: int, **shared: object) -> "Steps":
    widening = 4096  # Newton's way to sqrt(1 + 2 F^2)
    for _ in range(6):
        widening = (widening + (4096 * 4096 + 2 * f * f) // widening) >> 1
    compact = Compact(run, restart, shared)
    return compact.launch(steps(run, compact, alpha, widening), noisy)


@micropython.native
def steps(run: "Search", compact: Compact, alpha: int, widening: int) -> "Steps":
    core, trial, model, elite = run.core, run.trial, compact.model, compact.elite
    population, persistent = compact.population, not compact.lifetime
    while True:
        end = compact.begin_period()
        compact.elite_cost = yield
        while run.evaluations < end:
            pick_window(core, alpha)  # crossover-light; elsewhere the trial equals the elite
            sample(core, model, trial, widening)  # mutation-light
            cost = yield
            to_beat = compact.elite_cost
            if persistent and run.bar is not None and cost is not None and to_beat is not None and cost >= to_beat:
                update(core, model, elite, trial, population, 1)  # what `compete` would do, four calls sooner
            else:
                compact.compete(cost)
