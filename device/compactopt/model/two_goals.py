"""A surrogate with a process for a second goal. It scores a point by what it would add to their front."""

from ..kernels import const
from ..kernels.hypervolume import NO_GAIN, note_nearest, place, unwarp
from ..kernels.regression import NEAREST, NOTES, RANK, TARGET, ZERO
from ..kernels.scoring import BEYOND, LIMIT, most_alike, score
from ..kernels.values import FAILED, combine, sort_rows, warp
from .front import Front
from .hyperparameters import Hyperparameters
from .process import Process
from .surrogate import LEAST_SIGNAL, Surrogate
from .table import NOUGHT, ROWS
from .targets import Costs

if False:  # for type checkers
    from collections.abc import Sequence
    from typing import Any

    from ..hints import Core, Point, Slices, Words
    from .table import Table

_ALLOWANCE = const(400)  # in 1/256 of a margin's noise: by how much a member lies inside each limit
_INVERSE_LENGTH = const(1800)  # smoother than a cost's, as a front needs the whole range
_SPARE = const(100)  # see surrogate.py
# Q10 octaves: a goal's scale is so much less than the front's extent, and at most so much more than a cost's.
_NARROWER = const(1300)
_WIDEST = const(4000)


class Goal(Costs):
    """Its scale spans the front, though most rows may lie at one end of that."""

    other: "Goal"

    def choose_scale(self, notes: "Words") -> None:
        sort_rows(self.other.order, self.other.values, notes, ROWS)
        super().choose_scale(notes)
        extent = combine(self.values, self.other.order[self.good > 3], self.origin, 0) - _NARROWER
        self.scale = self.scale and max(self.scale, min(extent, self.scale + _WIDEST))


class TwoGoals(Surrogate):
    """The second goal's value comes to `add` before the margins."""

    GOALS = 2

    def __init__(
        self, core: "Core", table: "Table", limits: int, sharper: int, is_noisy: bool, goals: "Sequence[Any]"
    ) -> None:
        """`goals` has for each its name, whether it is maximised, and its worst value or None."""
        super().__init__(core, table, limits, sharper, is_noisy)
        self.goals, self.allowance = goals, _ALLOWANCE * is_noisy
        self.front = Front(table, self.scores)
        for k in range(2):
            if goals[k][2] is not None:  # a goal's column has no other use for this row
                table.set(table.columns[k], NOUGHT, goals[k][2], int(goals[k][1]))
        self._fit_processes, self.fit = self.fit, self._fit_and_choose()

    def _of_goals(self, may_drift: bool) -> "list[Process]":
        table, processes = self.table, []
        targets = Goal(table), Goal(table)
        for k in range(2):
            targets[k].other = targets[1 - k]
            hyper = Hyperparameters(self._core, table, _INVERSE_LENGTH + self._sharper, may_drift)
            hyper.may_idle = False  # a variable that matters little to either may matter to the front
            processes.append(Process(table, targets[k], hyper, LEAST_SIGNAL))
        return processes

    def add(self, point: "Point", time: int, margins: "Sequence[Any] | None", is_beyond: bool) -> int:
        row = Surrogate.add(self, point, time, margins, is_beyond)  # through super(), a board would allocate
        self.table.set(self.table.columns[1], row, margins and margins[0], int(self.goals[1][1]))
        return row

    def score(self, first: int, end: int, kappa: int, caution: int, allowance: int) -> None:
        self._place(first, end, kappa)
        self.front.score(first, end, 1)  # else noise would draw trials to the front's ends
        self._score_limits(first, end, caution, allowance)

    def _score_limits(self, first: int, end: int, caution: int, allowance: int) -> None:
        for k in range(2, len(self.processes)):
            margin = self.processes[k]
            more = allowance * margin.noise >> 8
            score(self.scores, margin.notes, LIMIT, first, end, caution * margin.signal >> 8, more)

    def _place(self, first: int, end: int, kappa: int) -> None:
        for k in range(2):
            goal = self.processes[k]
            to = goal.targets.centre * 8192 + goal.targets.unit
            bonus = -kappa * goal.signal >> 8 if goal.targets.scale else 0
            place(self.front.places, goal.notes, k, first, end, bonus, to)

    def _fit_and_choose(self) -> "Slices":
        """The members compete with each row that is one trial, as merged rows were never tried."""
        table, front, scores = self.table, self.front, self.scores
        while True:
            while self._fit_processes.send(None):
                yield True
            front.load(ROWS, 0, front.count)
            front.end = self.end = ROWS + front.count
            self.first = ROWS
            while self.predict.send(None):
                yield True
            for row in range(0, table.rows, 28):
                self._place(row, min(table.rows, row + 28), 0)
                yield True
            self._place(ROWS, front.end, 0)
            self._place_noise_and_worst()
            for is_lenient in range(2):
                for slot in range(front.end):
                    if not slot & 15:
                        yield True
                    scores[slot] = 0 if slot >= ROWS or self._may_join(slot) else BEYOND
                self._score_limits(0, front.end, 0, 0 if is_lenient else self.allowance)
                while front.choose.send(None):
                    yield True
                if front.count:
                    break
            notes = self.cost.notes
            for row in range(table.rows):
                if not row & 1:
                    yield True
                note_nearest(notes, self.cost.z, self.processes[1].z, table.size, row)
                notes[row * NOTES + RANK] = max(0, min(ROWS, front.score(row, row + 1) - NO_GAIN >> 5))
            yield True
            self.alike = most_alike(notes, table.rows, _SPARE)
            self.alike_to = notes[self.alike * NOTES + NEAREST]
            yield False

    def _may_join(self, row: int) -> bool:
        table = self.table
        for k in range(2, len(self.processes)):
            if self.processes[k].notes[row * NOTES + TARGET] > ZERO:  # its own reading broke the limit
                return False
        return table.columns[0][3 * row] < FAILED and table.tally[2 * row] == 1

    def _place_noise_and_worst(self) -> None:
        for k in range(2):
            targets, notes = self.processes[k].targets, self.processes[k].notes
            self.front.noise[k] = unwarp((self.processes[k].noise >> 4) * targets.unit >> 10) - unwarp(0)
            if self.goals[k][2] is not None:
                warp(targets.values, notes, targets.origin, targets.scale, NOUGHT, NOUGHT + 1, 0)
                self.front.worst[k] = unwarp(notes[NOUGHT * NOTES + TARGET] - ZERO)
