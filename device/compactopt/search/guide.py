"""Drives a search that has a model: in slices, and with no state in a generator between two trials.

A noisy run ends by measuring the model's answer, and any start, again. The model knows the noise, so few
such trials will do.
"""

from ..algorithms.bayes.intake import SAFE
from ..kernels import const, micropython
from ..kernels.generator import copy
from ..kernels.regression import MIDDLE, NOTES, TARGET, ZERO
from ..kernels.scoring import BEYOND
from ..model.table import ROWS

if False:  # for type checkers
    from ..algorithms.bayes.strategy import Strategy
    from ..hints import Cost, Point, Slices
    from . import Search
    from .events import Observation

_ANSWER = const(1)  # what a confirming trial measures
_START = const(2)
_WALKING = const(3)
_MOST_REPEATS = const(10)
_SHARE = const(5)  # at most one trial in so many confirms, however often the budget is raised


class Guide:
    HAS_FRONT = False
    MOST_KNOWN = 160  # earlier rows that are worth their time

    def __init__(self, run: "Search", strategy: "Strategy", noisy: bool) -> None:
        self._run, self.strategy, self._noisy = run, strategy, noisy
        self.intake, self.is_cautious = strategy.intake, strategy.is_cautious
        self.taking: int | None = None  # None while the search goes on
        self.start, self.point = run.trial[:], run.point()
        self.answers: list[Cost] = [None] * _MOST_REPEATS
        self.starts: list[Cost] = [None] * _MOST_REPEATS
        self.answered = self.started = 0
        self.concluded = self.intake.summary[:]  # as it was before the answer was measured
        self._confirmed_at = self._repeats = self._start_repeats = self._starts_due = 0
        self._is_ready = False

        self._work = self._step()
        run.memory = self
        self.plan()

    def plan(self) -> None:
        """Keep trials back for confirming. A run calls it again when its end moves."""
        run = self._run

        budget = run.budget - run.refused
        room = (run.end - self._confirmed_at) // _SHARE if self._noisy else 0
        self._repeats = repeats = min(
            room, _MOST_REPEATS, budget // 25 if budget >= 75 else 1 + (budget >= 25)
        )
        self._start_repeats = max(0, min(repeats - 1, room - repeats)) if run.start else 0
        run.reserve = repeats + (0 if run.move_limit else self._start_repeats)

    def observe(self, observation: "Observation") -> None:
        self.intake.margins, self.intake.is_refused = observation.margins, observation.is_refused()

    def learn(self, point: "Point", observation: "Observation") -> None:
        self.intake.earlier.append((point, observation.ranked, observation.margins))

    def think(self) -> bool:
        """One slice of the next step. True while more remains."""
        self.strategy.table.sliced = not micropython  # on a laptop, whole batches are far quicker
        if not self._is_ready:
            self._is_ready = not self._work.send(None)
        return not self._is_ready

    def send(self, cost: "Cost") -> None:
        """The rest of the step."""
        self.strategy.table.sliced = False
        while not self._is_ready and self._work.send(None):
            pass
        self._is_ready = False

    def _step(self) -> "Slices":
        run, strategy, intake = self._run, self.strategy, self.intake
        while True:
            if run.evaluations:
                self._file(run.cost)
            intake.must_fit = bool(run.move_limit) or run.evaluations >= run.end - run.reserve
            intake.is_closing = self._noisy and run.end - run.evaluations <= run.reserve + 2 * run.size
            while intake.digest.send(None):
                yield True
            yield True
            if run.move_limit and intake.good:
                strategy.table.get(SAFE, strategy.goal)
                if self._repeats and self.taking is None:
                    run.reserve = self._repeats + min(run.move_limit.moves_to(strategy.goal), run.budget >> 2)
            if run.evaluations < run.end - run.reserve or not (intake.good and run.evaluations):
                self.taking = None
                work = self._search()
            else:
                if self.taking is None or self._is_answer_in_doubt():
                    self._starts_due = self._starts_due if self.taking else self._start_repeats
                    while strategy.conclude.send(None):
                        yield True
                    self._adopt_answer()
                work = self._confirm()
            while work and work.send(None):
                yield True
            if run.move_limit:
                run.move_limit.clip(run.trial)
            if self.taking == _ANSWER and run.trial != self.point:
                self.taking = _WALKING
            if self.taking and run.evaluations + 1 >= run.end:
                self._confirmed_at = run.end
            yield False

    def _file(self, cost: "Cost") -> None:
        run, intake = self._run, self.intake
        intake.is_due = True
        if run.move_limit:
            run.move_limit.follow(cost is not None)
        if self.taking == _ANSWER:
            self.answers[self.answered % _MOST_REPEATS] = cost
            self.answered += 1
        if run.trial == self.start and (cost is not None or self.taking == _START):
            self.starts[self.started % _MOST_REPEATS] = cost
            self.started += 1

    def _search(self) -> "Slices | None":
        run = self._run
        is_start_again = run.move_limit and 0 < self.started == run.evaluations <= self._start_repeats
        return None if is_start_again else self.strategy.propose  # that is, while the rig is still there

    def _adopt_answer(self) -> None:
        run, goal = self._run, self.strategy.goal
        self.snap(goal)
        if goal != self.point or self.taking is None:
            self.answered = 0
            copy(self.concluded, self.intake.summary, len(self.concluded))
        copy(self.point, goal, run.size)

    def snap(self, point: "Point") -> None:
        """The table has 16 bits of each variable, and a start comes back as it was typed."""
        for i in range(self._run.size):
            if point[i] >> 12 == self.start[i] >> 12:
                point[i] = self.start[i]

    def _is_answer_in_doubt(self) -> bool:
        """It failed, or the model now puts it well above the best row, or near a limit."""
        if self.taking == _START:
            return False
        surrogate = self.strategy.surrogate
        scores, cost = surrogate.scores, surrogate.cost
        surrogate.score(ROWS + 1, ROWS + 3, 0, 192, 0)
        last = cost.notes[(surrogate.table.rows - 1) * NOTES + TARGET] - ZERO
        is_poor = 4 * last + MIDDLE > self.concluded[2] + 5 * cost.noise + 4096
        return self._run.cost is None or scores[ROWS + 1] >= BEYOND or (is_poor and self.taking == _ANSWER)

    def _confirm(self) -> "Slices | None":
        run = self._run
        if (
            self._starts_due
            and self.taking == _ANSWER
            and not run.move_limit
            and run.end - run.evaluations > 1
        ):
            self._starts_due -= 1
            self.taking = _START
            copy(run.trial, self.start, run.size)
            return None
        self.taking = _ANSWER
        copy(self.strategy.goal, self.point, run.size)
        return self.strategy.walk

    def readings(self) -> "tuple[list[Cost], list[Cost]]":
        """Those of the answer and of the start. The last trial of a finished run has not been filed."""
        run = self._run
        answers, starts = self.answers[: self.answered], self.starts[: self.started]
        if not run.is_waiting():
            answers += [run.cost] * (self.taking == _ANSWER)
            starts += [run.cost] * (run.trial == self.start and run.evaluations > 0)
        return answers, starts
