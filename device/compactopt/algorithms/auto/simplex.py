"""Nelder and Mead's simplex method, which makes the most of a short budget.

In place of shrinking, which spends a trial a variable along stale directions, it builds a new simplex.
"""

from ...kernels import const
from ...kernels.generator import copy, generate
from ...kernels.simplex import put_row, reflect

if False:  # for type checkers
    from ...hints import Cost, Phases, Words
    from .climb import Climb

# In sixteenths. Short of the classic 16 and 32, so that the simplex closes in as it moves.
_REFLECT = const(14)
_EXPAND = const(28)
_OUTSIDE = const(10)
_INSIDE = const(-8)


def steps(climb: "Climb", table: "Words", costs: "list[Cost]") -> "Phases":
    run = climb.run
    core, trial, elite = run.core, run.trial, climb.elite
    size = run.size
    better = run.better  # settled by now: a part begins from a point that has a cost
    jitter = 0  # later simplexes vary, so that they do not repeat the first
    while True:
        reach = climb.reach
        build = True
        while run.evaluations < climb.until and reach >> (14 if climb.leads else 19):
            if build:  # one step along each axis, each from the best point so far
                build = False
                put_row(core, table, size, elite)
                costs[size] = climb.cost
                for i in range(size):
                    u = generate(core, trial, 0, 1)
                    copy(trial, elite, size)
                    step = reach - (reach >> 12) * (u >> 20) * jitter
                    step = step if u & 1 else -step
                    if (trial[i] + step) >> 28:
                        step = -step
                    trial[i] += step
                    cost = yield None
                    if not climb.offer(cost) and not (elite[i] - step) >> 28:
                        trial[i] = elite[i] - step
                        cost = yield None
                        climb.offer(cost)
                    put_row(core, table, i, trial)
                    costs[i] = cost
                jitter = 12

            worst, next_worst = (0, 1) if better(costs[1], costs[0]) else (1, 0)
            for i in range(2, size + 1):
                if better(costs[next_worst], costs[i]):
                    next_worst = i
                    if better(costs[worst], costs[i]):
                        next_worst, worst = worst, i
            if not better(climb.cost, costs[worst]):
                break  # flat

            reach = min(reflect(core, table, worst, trial, _REFLECT), 0x7000000)
            cost = yield None
            if climb.offer(cost):
                reflect(core, table, worst, trial, _EXPAND)
                climb.offer((yield None))
                cost = climb.cost
                copy(trial, elite, size)
            elif not better(cost, costs[next_worst]):
                reflect(core, table, worst, trial, _OUTSIDE if better(cost, costs[worst]) else _INSIDE)
                cost = yield None
                climb.offer(cost)
                if not better(cost, costs[worst]):
                    reach >>= 1
                    build = True
            put_row(core, table, worst, trial)
            costs[worst] = cost
        climb.reach = reach
        yield True
