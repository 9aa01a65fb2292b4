"""Adapts exact `auto` to whole numbers and choices: a point that it knows is answered from memory, for free.

So the simplex sees the true staircase. Were it given a neighbour's cost in its place, it would stall.
"""

from array import array

from ...kernels import const
from ...kernels.generator import copy
from ...kernels.lattice import cell_number, nudge
from ..lattice import Lattice

if False:  # for type checkers
    from ...hints import Bounded, Cost, Steps
    from ...state import State

_KEPT = const(61)
_PATIENCE = const(6)  # answers from memory in a row, after which a neighbour of the best point is tried
_FEW = const(32)  # so few values make cells that a local method takes for flat


class Recall(Lattice):
    def __init__(self, run: "State", move_limit: "Bounded | None" = None) -> None:
        super().__init__(run, move_limit)
        self._numbers = array("i", [-1] * _KEPT)
        self._costs: list[Cost] = [None] * _KEPT
        self._coarse = any(0 < count <= _FEW for count in run.levels)

    def steps(self, inner: "Steps") -> "Steps":
        run = self.run
        trial, size = run.trial, run.size
        cost = None
        free = 0
        while True:
            inner.send(cost)
            self._clip()
            if (
                free >= _PATIENCE or (self._coarse and run.evaluations % 5 == 4)
            ) and run.best_cost is not None:
                copy(self._waiting, trial, size)
                copy(trial, run.best, size)
                nudge(run.core, trial, run.levels)
                if self._is_new():
                    to_beat = run.best_cost
                    cost = self._keep((yield))
                    free = 0
                    if run.better(cost, to_beat):
                        continue  # the inner part takes it for its own trial
                copy(trial, self._waiting, size)
            number = cell_number(run.core, trial, run.levels, self._points)
            if self._numbers[number % _KEPT] == number and free < 4 * _PATIENCE:
                cost = self._costs[number % _KEPT]
                free += 1
            else:
                self.move_to_new_point()
                cost = self._keep((yield))
                free = 0

    def _keep(self, cost: "Cost") -> "Cost":
        run = self.run
        number = cell_number(run.core, run.trial, run.levels, self._points)
        self._numbers[number % _KEPT] = number
        self._costs[number % _KEPT] = cost
        return cost
