"""A confirmation under a move limit. It repeats the start first, and at the end walks to the answer."""

from ..kernels.generator import copy
from .confirmation import Confirmation
from .events import ANSWER, WALKING

if False:  # for type checkers
    from ..hints import Steps


class Walk(Confirmation):
    def plan(self) -> None:
        super().plan()
        self.run.reserve = self._repeats = (self.run.reserve + 1) // 2

    def around(self, inner: "Steps") -> "Steps":
        run, limit = self.run, self.run.move_limit
        trial, size = run.trial, run.size
        inner.send(None)
        cost = self._starts[0] = yield
        self._started = 1
        copy(self.start, trial, size)
        while self._started < self._repeats and run.evaluations < run.end - run.reserve:
            self._starts[self._started] = yield
            self._started += 1
        while True:
            self.taking = None
            self._answered = 0
            while run.evaluations < run.end - run.reserve:
                inner.send(cost)
                cost = yield
                run.reserve = self._repeats + min(limit.moves_to(run.answer or run.best), run.budget >> 2, 99)
            self._begin()
            while run.evaluations >= run.end - run.reserve:  # until the run is extended
                copy(trial, self.point, size)
                if limit.clip(trial):
                    self.taking = WALKING
                    if (yield) is None:  # the way is barred here, so let the search move the rig
                        copy(trial, self._held, size)
                        inner.send(cost)
                        cost = yield
                        copy(self._held, trial, size)
                else:
                    self._turn += 1
                    self.taking = ANSWER
                    self._file_answer((yield))
            copy(trial, self._held, size)
