"""The answer of a noisy run under rules 1."""

from ..search.repeats import Repeats, lone_reading

if False:  # for type checkers
    from ..hints import Point
    from ..state import State


class WaryRepeats(Repeats):
    """The violation and the verdict go by medians, and the mean leaves out one wild reading."""

    def __init__(self, costs: list) -> None:
        good = [cost for cost in costs if cost is not None]
        pairs = bool(good) and isinstance(good[0], tuple)
        values = sorted([cost[1] for cost in good] if pairs else good)
        count = len(values)
        middle = (values[count // 2] + values[(count - 1) // 2]) / 2 if count else 0
        if count > 2:
            lone, others, gap, unlikely = lone_reading(values)
            if unlikely or (gap > 4 * (others[-1] - others[0]) and 2 * gap > abs(middle)):
                self.wild, values = lone, others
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
