"""The end of a noisy run: the answer and the start are measured again, in turn, within the budget."""

from ..kernels.generator import copy

if False:  # for type checkers
    from ..hints import Cost, Steps
    from ..state import State


class Confirmation:
    """If it is `wary`, no single reading decides anything."""

    def __init__(self, run: "State", wary: bool = False) -> None:
        self.run, self._wary = run, wary
        run.answer = None
        self._point, self._start, self._held = run.trial[:], run.trial[:], run.trial[:]
        self._answers: list[Cost] = []
        self._starts: list[Cost] = []
        self._answered = self._started = 0  # how many of each there are
        self.taking: object = None  # the list that the trial in hand goes to; None while searching
        self.plan()

    def plan(self) -> None:
        """Keep trials back, and make room for their costs. A run calls it again when its end moves."""
        run = self.run
        budget = run.budget - run.refused
        repeats = min(10, max(3, budget // 25), (budget + 1) // 3)
        run.reserve = 2 * repeats - 1 if run.start and repeats else repeats  # the start has had one trial
        for costs, count in ((self._answers, self._answered), (self._starts, self._started)):
            costs.extend([None] * (count + run.reserve + 2 + (99 if run.leash else 0) - len(costs)))

    def steps(self, inner: "Steps") -> "Steps":
        run = self.run
        trial, size = run.trial, run.size
        cost = None
        while True:
            self.taking = None
            self._answered = 0
            self._started = min(1, self._started)
            while run.evaluations < run.end - run.reserve:
                inner.send(cost)
                cost = yield
                if run.evaluations == 1:
                    self._starts[0], self._started = cost, 1
                    copy(self._start, trial, size)
            copy(self._held, trial, size)
            self._choose()
            turn = 0
            while run.evaluations >= run.end - run.reserve:  # until the run is extended
                turn += 1
                if run.start and not turn & 1:
                    copy(trial, self._start, size)
                    self.taking = self._starts
                    self._starts[self._started] = yield
                    self._started += 1
                else:
                    copy(trial, self._point, size)
                    self.taking = self._answers
                    self._answers[self._answered] = yield
                    self._answered += 1
                    self._reconsider(turn)
            copy(trial, self._held, size)

    def _choose(self) -> None:
        run = self.run
        if run.model:
            run.model.conclude()
        copy(self._point, run.answer or run.best, run.size)
        self._answered = 0

    def _reconsider(self, turn: int) -> None:
        """A mean of good points may itself be a bad one."""
        run = self.run
        over = 0
        for k in range(self._answered):
            cost = self._answers[k]
            over += isinstance(cost, tuple) and cost[0] > 0
        failed = self._answered == 1 and self._answers[0] is None
        if (failed if self._wary else turn == 1 and (failed or over)) and self._point != run.best:
            copy(self._point, run.best, run.size)
            self._answered = 0
        elif run.model and 2 * over >= max(4, self._answered) and run.end - run.evaluations > 2:
            self._choose()  # the model has heard of those readings

    def verdict(self, waiting: bool = False) -> tuple:
        """See `verdict.judge`."""
        from .verdict import judge

        run = self.run
        answers, starts = self._answers[: self._answered], self._starts[: self._started]
        if not waiting:  # the generator only hears of the last cost at the next ask
            answers += [run.cost] * (self.taking is self._answers)
            starts += [run.cost] * (self.taking is self._starts)
        starts = starts if run.start and self.taking is not None else []
        return judge(run, self._point, answers, self._start, starts, self._wary)
