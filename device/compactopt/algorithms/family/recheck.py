"""Noise, for the papers' algorithms: the elite is measured again, so a lucky cost cannot hold the search."""

from ...kernels import const
from ...kernels.generator import copy

if False:  # for type checkers
    from ...hints import Cost, Elitist, Steps
    from ...state import State


_ROUND = const(8)  # trials of the search between two rechecks


class Recheck:
    def __init__(self, run: "State", compact: "Elitist | None" = None) -> None:
        self.run = run
        self._compact = compact
        self._contender = compact.elite if compact else run.trial[:]
        self._champion, self._last_trial = run.trial[:], run.trial[:]
        self._turn = 0  # the trial in hand is the search's up to _ROUND; then the contender, the champion
        self._cost: Cost = None
        self._lead: Cost = None
        if run.memory:
            run.memory = self

    def steps(self, inner: "Steps") -> "Steps":
        steps = self._steps(inner)
        steps.send(None)
        return steps

    def _steps(self, inner: "Steps") -> "Steps":
        compact, contender, champion = self._compact, self._contender, self._champion
        run, trial, size = self.run, self.run.trial, self.run.size
        while True:
            cost = yield
            turn = self._turn
            self._turn += 1
            if turn <= _ROUND:
                self._cost = cost
                if not compact and run.better(cost, self._lead):
                    self._lead = cost
                    copy(contender, trial, size)
                if turn == _ROUND:
                    copy(self._last_trial, trial, size)
                    copy(trial, contender, size)
                    continue
            else:
                if turn == _ROUND + 1:
                    self._lead, cost = cost, None  # the contender's fresh cost, and no rival's yet
                    if compact and self._lead is not None:
                        compact.elite_cost = self._lead
                    if run.answer and champion != contender:  # it changes hands only on fresh measurements
                        copy(trial, champion, size)
                        continue
                if run.better(self._lead, cost):
                    copy(champion, contender, size)
                    run.answer = champion
                copy(trial, self._last_trial, size)
                self._turn, self._lead = 1, None
            inner.send(self._cost)
