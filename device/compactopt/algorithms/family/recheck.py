"""Noise, for the papers' algorithms: the elite is measured again, so a lucky cost cannot hold the search."""

from ...kernels.generator import copy

if False:  # for type checkers
    from ...hints import Cost, Elitist, Steps
    from ...state import State


class Recheck:
    def __init__(self, run: "State", compact: "Elitist | None" = None) -> None:
        self.run = run
        self._compact = compact
        self._contender = compact.elite if compact else run.trial[:]
        self._champion, self._last_trial = run.trial[:], run.trial[:]

    def steps(self, inner: "Steps") -> "Steps":
        compact, contender, champion = self._compact, self._contender, self._champion
        run, trial, size = self.run, self.run.trial, self.run.size
        cost = None
        while True:
            lead: Cost = None
            for _ in range(8):
                inner.send(cost)
                cost = yield
                if not compact and run.better(cost, lead):
                    lead = cost
                    copy(contender, trial, size)

            copy(self._last_trial, trial, size)
            copy(trial, contender, size)
            fresh = yield
            if compact and fresh is not None:
                compact.elite_cost = fresh
            rival = None
            if run.answer and champion != contender:  # the answer changes hands only on fresh measurements
                copy(trial, champion, size)
                rival = yield
            if run.better(fresh, rival):
                copy(champion, contender, size)
                run.answer = champion
            copy(trial, self._last_trial, size)
