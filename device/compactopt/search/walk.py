"""A confirmation on a leash. It repeats the start first, and at the end walks to the answer."""

from ..kernels.generator import copy
from .confirmation import Confirmation

if False:  # for type checkers
    from ..hints import Steps


class Walk(Confirmation):
    def plan(self) -> None:
        super().plan()
        self.run.reserve = self._repeats = (self.run.reserve + 1) // 2

    def steps(self, inner: "Steps") -> "Steps":
        run, leash = self.run, self.run.leash
        assert leash
        trial, size = run.trial, run.size
        inner.send(None)
        cost = self._starts[0] = yield
        self._started = 1
        copy(self._start, trial, size)
        while self._started < self._repeats and run.evaluations < run.end - run.reserve:
            self._starts[self._started] = yield
            self._started += 1
        while True:
            self.taking = None
            self._answered = 0
            while run.evaluations < run.end - run.reserve:
                inner.send(cost)
                cost = yield
                run.reserve = self._repeats + min(leash.moves_to(run.answer or run.best), run.budget >> 2, 99)
            copy(self._held, trial, size)
            self._choose()
            turn = 0
            while run.evaluations >= run.end - run.reserve:  # until the run is extended
                copy(trial, self._point, size)
                if leash.clip(trial):
                    self.taking = self._held  # neither list
                    if (yield) is None:  # the way is barred here, so let the search move the rig
                        copy(trial, self._held, size)
                        inner.send(cost)
                        cost = yield
                        copy(self._held, trial, size)
                else:
                    turn += 1
                    self.taking = self._answers
                    self._answers[self._answered] = yield
                    self._answered += 1
                    self._reconsider(turn)
            copy(trial, self._held, size)
