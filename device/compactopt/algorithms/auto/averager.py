"""`auto` under noise: sample around the rank-weighted mean of the best recent trials, and answer with it.

No single measurement decides anything, and even the luckiest is forgotten. The leaders' own scatter shapes
the next trial, so it follows valleys; a spread that narrows on a schedule keeps noise from freezing it.
"""

from array import array

from ...kernels import const
from ...kernels.generator import copy, generate
from ...kernels.lattice import nudge, vote
from ...kernels.leaders import scatter, weighted_mean
from ...kernels.simplex import put_row

if False:  # for type checkers
    from ...hints import Cost, Steps
    from ...state import State

_FIRST_SPREAD = const(768)  # in 1/4096 of the range
_GAIN = const(1250)  # of the leaders' scatter
_NARROWING = const(18)  # the last spread is the first over this


class Averager:
    def __init__(self, run: "State", rows: int = 0) -> None:
        self.run = run
        self._rows = rows = rows or (min(16, max(4, run.budget // 15)) if run.size <= 16 else 5)
        self._table = run.point(0, rows)
        self._weights = array("i", [0] * rows)  # a row's rank from the worst, from 1; 0 is an empty row
        self._born = array("i", self._weights)
        self._costs: list[Cost] = [None] * rows
        self._mean = run.point()

    def steps(self, first: int = 0) -> "Steps":
        """Given a `first` spread, it begins at the trial that it finds."""
        run, mean = self.run, self._mean
        table, weights, rows = self._table, self._weights, self._rows
        core, trial, size = run.core, run.trial, run.size
        if not first:
            first = run.radius or _FIRST_SPREAD
            run.load_start()
        copy(mean, trial, size)
        leaders = ties = 0
        flat = True  # every cost so far is the same
        while True:
            cost = yield
            if flat and leaders and cost == self._costs[0]:
                ties += 1
                cost = None
            elif flat and leaders and cost is not None:
                flat = False
                if ties and run.better(cost, self._costs[0]):
                    leaders = weights[0] = 0
            leaders += self._admit(cost, leaders)
            if not leaders or (
                flat and ties > 4
            ):  # failures and plateaus point nowhere: leave them by chance
                generate(core, trial, 0, size)
                continue
            weighted_mean(core, table, weights, rows, mean)
            if run.levels:
                vote(core, table, weights, rows, run.levels, mean)
            run.answer = mean
            elapsed = (
                run.evaluations * 64 // run.budget
                if run.budget < 65536
                else run.evaluations // (run.budget >> 6)
            )
            spread = first * 4096 // (4096 + _NARROWING * elapsed * elapsed)
            scatter(core, table, rows, mean, trial, _GAIN if leaders == rows else 0, spread or 1)
            if run.levels and run.evaluations % 4 == 0:
                nudge(core, trial, run.levels)

    def _admit(self, cost: "Cost", leaders: int) -> bool:
        """Let the trial replace an empty, outlived or worse row. True if it filled an empty one."""
        run = self.run
        weights, costs, born = self._weights, self._costs, self._born
        if cost is None:
            return False
        row = leaders
        if leaders == self._rows:
            oldest = 0
            for k in range(leaders):
                if weights[k] == 1:
                    row = k
                if born[k] < born[oldest]:
                    oldest = k
            if run.evaluations - born[oldest] > 7 * leaders:
                row = oldest
            elif not run.better(cost, costs[row]):
                return False
        rank = 1
        for k in range(leaders):
            if k != row:
                if 0 < weights[row] < weights[k]:
                    weights[k] -= 1
                if run.better(cost, costs[k]):
                    rank += 1
                else:
                    weights[k] += 1
        weights[row] = rank
        costs[row] = cost
        born[row] = run.evaluations
        put_row(run.core, self._table, row, run.trial)
        return row == leaders
