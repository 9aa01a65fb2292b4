"""The climb that the parts of `auto` share.

The simplex, the explorer and the refiner are each a generator, made once because making one allocates.
It yields None to have the trial measured, and True when its phase is over;
the next send begins its next phase, from the climb's elite.
"""

from ...kernels.generator import copy

if False:  # for type checkers
    from ...hints import Cost
    from ...state import State


class Climb:
    def __init__(self, run: "State") -> None:
        self.run = run
        self.elite = run.point()  # the best point since the last restart
        self.cost: Cost = None
        self.leads = True  # no earlier climb did better
        self.reach = 0  # the length of the phase's first step, in coordinates
        self.until = 0  # the number of trials at which the phase must end

    def offer(self, cost: "Cost") -> bool:
        """Make the trial the elite if it is better."""
        run = self.run
        if not run.better(cost, self.cost):
            return False
        self.cost = cost
        self.leads = not run.better(run.best_cost, cost)
        copy(self.elite, run.trial, run.size)
        return True
