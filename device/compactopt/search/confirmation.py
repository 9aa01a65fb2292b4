"""The end of a noisy run: the answer and the start are measured again, in turn, within the budget."""

from ..kernels.generator import copy

if False:  # for type checkers
    from typing import Any

    from ..hints import Steps
    from ..state import State


class Repeats:
    """Measurements of one point. `mean` and `spread` (the sample deviation) leave out the `failed` ones."""

    def __init__(self, costs: list) -> None:
        costs, tried = [cost for cost in costs if cost is not None], len(costs)
        pairs = bool(costs) and isinstance(costs[0], tuple)
        values = [cost[1] for cost in costs] if pairs else costs
        self.count = count = len(values)
        self.failed = tried - count
        self.mean: Any = sum(values) / count if count else None
        squares = sum((value - self.mean) * (value - self.mean) for value in values)
        self.spread = (squares / (count - 1)) ** 0.5 if count > 1 else None
        self.cost: Any = (max(cost[0] for cost in costs), self.mean) if pairs else self.mean


class Confirmation:
    def __init__(self, run: "State") -> None:
        self.run = run
        repeats = min(10, max(3, run.budget // 25), (run.budget + 1) // 3)
        run.reserve = 2 * repeats - 1 if run.start and repeats else repeats  # the start has had one trial
        run.answer = None
        self._point, self._start = run.trial[:], run.trial[:]
        self._costs: list = [None] * (run.reserve + 1)  # the start's first, then the answer and start in turn
        self._stride = 2 if run.start else 1
        self._first = 1  # the first cost that belongs to the present answer
        self._asked = 0

    def steps(self, inner: "Steps") -> "Steps":
        run, costs, point = self.run, self._costs, self._point
        trial, size = run.trial, run.size
        cost = None
        while run.evaluations < run.end - run.reserve:
            inner.send(cost)
            cost = yield
            if run.evaluations == 1:
                costs[0] = cost
                copy(self._start, trial, size)
        copy(point, run.answer or run.best, size)
        while True:
            self._asked = turn = self._asked + 1
            of_answer = self._stride == 1 or turn & 1
            copy(trial, point if of_answer else self._start, size)
            cost = costs[turn] = yield
            broken = cost is None or (isinstance(cost, tuple) and cost[0] > 0)
            if broken and turn == 1 and point != run.best:  # a mean of good points may itself be a bad one
                copy(point, run.best, size)
                self._first += self._stride

    def verdict(self, waiting: bool = False) -> tuple:
        """The answer, its cost, and the `Repeats` of the answer and of the start, where there are any.

        The start is the answer if it measured better. Only this looks at more than the order of costs.
        """
        run = self.run
        costs = self._costs[: self._asked + 1 - waiting]
        if self._asked and not waiting:
            costs[-1] = run.cost  # the generator only hears of it at the next ask
        answer = Repeats([costs[turn] for turn in range(self._first, len(costs), self._stride)])
        start = (
            Repeats([costs[turn] for turn in range(0, len(costs), 2)]) if run.start and self._asked else None
        )
        if start and start.count > 1 and run.better(start.cost, answer.cost):
            return self._start, start.cost, start, start
        if answer.count:
            return self._point, answer.cost, answer, start
        return run.best, run.best_cost, None, start
