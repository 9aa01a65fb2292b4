"""What the confirming trials come to. Only this looks at more than the order of costs."""

if False:  # for type checkers
    from typing import Any

    from ..hints import Point
    from ..state import State


class Repeats:
    """Measurements of one point. `mean` and `spread` (the sample deviation) leave out the `failed` ones."""

    wild: "float | None" = None  # a reading that lay far from the others, and was left out too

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
        self.standing: Any = self.cost  # what the verdict goes by


class WaryRepeats(Repeats):
    """The violation and the verdict go by medians, and the mean leaves out one wild reading."""

    def __init__(self, costs: list) -> None:
        good = [cost for cost in costs if cost is not None]
        pairs = bool(good) and isinstance(good[0], tuple)
        values = sorted([cost[1] for cost in good] if pairs else good)
        count = len(values)
        middle = (values[count // 2] + values[(count - 1) // 2]) / 2 if count else 0
        if count > 2:
            at = 0 if values[1] - values[0] > values[-1] - values[-2] else -1
            others = values[:at] if at else values[1:]
            gap, scatter = abs(values[at] - others[at]), others[-1] - others[0]
            # The fewer the others, the more often they agree by chance.
            unlikely = scatter > 0 and gap > (2 + 100 / (count - 2) ** 3) * scatter
            if unlikely or (gap > 4 * scatter and 2 * gap > abs(middle)):
                self.wild, values = values[at], others
        super().__init__(values + [None] * (len(costs) - count))
        self.standing = middle if count else None
        if pairs:
            violation = sorted([cost[0] for cost in good])[(count - 1) // 2]
            self.cost, self.standing = (violation, self.mean), (violation, middle)


def judge(run: "State", point: "Point", answers: list, start: "Point", starts: list, wary: bool) -> tuple:
    """The answer, its cost, and the `Repeats` of the answer and of the start, where there are any."""
    summarise = WaryRepeats if wary else Repeats
    of_answer, of_start = summarise(answers), summarise(starts) if starts else None
    if of_start and of_start.count > 1 and run.better(of_start.standing, of_answer.standing):
        return start, of_start.cost, of_start, of_start
    if of_answer.count:
        return point, of_answer.cost, of_answer, of_start
    return run.best, run.best_cost, None, of_start
