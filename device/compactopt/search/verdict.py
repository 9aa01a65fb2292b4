"""The answer of a noisy run, and how sure it is. The start stays unless a gain over it is shown, or it breaks
a limit. This is in floats, and chooses no trial."""

from array import array

from .repeats import Repeats as Repeats
from .repeats import chance_above, length, lone_reading, student

if False:  # for type checkers
    from typing import Any

    from ..hints import Point
    from . import Search

# Standard errors by which the answer must beat the start.
_SHOWN = 1.55  # by fresh readings
_SHOWN_BY_MODEL = 2.5  # by the model, which picked it as the luckiest of many
_FEWEST_ROWS = 10  # before which a model cannot tell noise from slope
_WILD = 8  # deviations from the model's estimate
_SURPRISE = 0.9  # how much a reading that the model did not expect says of the noise
_WIDENING = 1.1  # a model puts some of the noise down to the signal


class Candidate:
    """A point that may be the answer, and what is known of its cost."""

    risks: "list[float] | None" = None  # by the model, for each of its limits

    def __init__(self, point: "Point", costs: list, model: "tuple | None" = None, freedom: float = 0) -> None:
        """`model` is from before these readings: the mean, its deviation, and the noise's."""
        self.point, self.model = point, model
        good = [cost if isinstance(cost, tuple) else (0, cost) for cost in costs if cost is not None]
        values, wild = _without_wild(sorted(cost for _, cost in good), model)
        self.readings = readings = Repeats(values + [None] * (len(costs) - len(good)))
        readings.wild = wild
        self.violation = max(0, sorted(excess for excess, _ in good)[(len(good) - 1) // 2]) if good else 0
        self.is_inside = not self.violation
        self.noise: float = readings.spread or 0
        self.freedom: float = max(0, readings.count - 1)
        if model:
            self.pool(model[2] * _WIDENING, freedom)
            readings.spread = self.noise if readings.spread is None else readings.spread
            readings.mean = readings.mean if readings.count else model[0]

    def heed_surprise(self) -> None:
        """A model whose answer did not read as it expected knows the noise less well than it says."""
        if self.model and self.readings.count:
            miss = abs(self.readings.mean - self.model[0])
            self.noise = max(self.noise, miss * _SURPRISE / max(1, self.freedom) ** 0.5)

    def pool(self, noise: float, freedom: float) -> None:
        total = self.freedom + freedom
        if total:
            self.noise = length(
                [self.noise * (self.freedom / total) ** 0.5, noise * (freedom / total) ** 0.5]
            )
        self.freedom = total

    def error(self) -> float:
        """The standard error of its mean. A model's estimate counts as one reading."""
        if self.readings.count or not self.model:
            return self.noise / max(1, self.readings.count) ** 0.5
        return length([self.noise, self.model[1]])

    def interval(self) -> "tuple[float, float] | None":
        return _interval(self.readings.mean, self.error(), self.freedom)


class Verdict:
    """`answer` is None while no trial has given a cost. The gain is positive if the answer is better."""

    gain: "float | None" = None
    gain_interval: "tuple[float, float] | None" = None

    def __init__(self, search: "Search") -> None:
        self._sign = -1 if search.maximize else 1
        first, rivals = (_of_guide if search.guide else _of_confirmation)(search)
        start = self.start = first if search.start and first.readings.count else None
        self._is_model_grown = search.guide and search.guide.intake.good >= _FEWEST_ROWS
        rivals = [rival for rival in rivals if rival.readings.mean is not None]
        inside = [rival for rival in rivals if rival.is_inside]
        answer: Any = (inside + rivals + [start])[0]
        if start and (
            answer.point == start.point or (start.is_inside and not self._has_gained(answer, start))
        ):
            answer = start
        self.answer: Candidate | None = answer
        for candidate in (answer, start):
            if candidate:
                readings = candidate.readings
                readings.interval = candidate.interval()
                if isinstance(search.best_cost, tuple):
                    readings.cost = readings.standing = candidate.violation, readings.mean
                else:
                    readings.cost = readings.standing = readings.mean
        if start:
            self.gain = self._sign * (start.readings.mean - answer.readings.mean)
            error = 0 if answer is start else length([answer.error(), start.error()])
            self.gain_interval = _interval(self.gain, error, max(answer.freedom, start.freedom))

    def _has_gained(self, answer: Candidate, start: Candidate) -> bool:
        gain = self._sign * (start.readings.mean - answer.readings.mean)
        freedom = max(answer.freedom, start.freedom)
        if not (answer.is_inside and gain > 0 and freedom):
            return False
        # Were there no gain, the start's noise would be the answer's.
        noise = answer.noise if answer.model else start.noise
        error = length([answer.error(), noise / start.readings.count**0.5])
        if answer.readings.count and gain > _SHOWN * (1 + 1 / freedom) * error:
            return True
        if not (answer.model and start.model and self._is_model_grown):
            return False
        if gain > _SHOWN_BY_MODEL * (1 + 1 / freedom) * error:
            return True
        doubt = length(
            [answer.model[1], start.model[1], answer.noise * (0.5 if answer.readings.count else 1)]
        )
        return self._sign * (start.model[0] - answer.model[0]) > _SHOWN_BY_MODEL * doubt


def _of_guide(search: "Search") -> "tuple[Candidate, list[Candidate]]":
    from ..algorithms.bayes.intake import SAFE
    from ..model import estimates

    guide = search.guide
    answers, starts = guide.readings()
    now, limits = guide.intake.summary, len(guide.strategy.surrogate.processes) - 1
    if not guide.intake.good:
        return Candidate(guide.start, starts), [Candidate(search.best, [search.best_cost])]

    def candidate(point: "Point", costs: list, slot: int, summary: array) -> Candidate:
        freedom = max(1, (summary[14] - search.size - 2) / 3)
        found = Candidate(point, costs, estimates.cost_at(summary, slot, search.maximize), freedom)
        found.risks = [chance_above(*margin) for margin in estimates.margins_at(now, limits, slot)]
        if slot and max(found.risks + [0]) > 0.5:
            found.is_inside = False
            found.violation = found.violation or (0 if costs else max(0, _violation(search.best_cost)))
        return found

    safe = search.point()
    guide.strategy.table.get(SAFE, safe)
    guide.snap(safe)
    then = guide.concluded if answers else now
    rivals = [candidate(guide.point, answers, 1, then)] if any(x is not None for x in answers) else []
    for rival in rivals:
        rival.heed_surprise()
    if not (rivals and safe == guide.point):
        rivals.append(row := candidate(safe, [], 2, now))
        loss = (rivals[0].readings.mean - row.readings.mean) * (-1 if search.maximize else 1)
        if loss > _WILD * row.error() > 0:  # the answer was a guess, and its readings have shown it wrong
            rivals.reverse()
    start = candidate(guide.start, starts, 0, then)
    # Far above the best, the model's noise is a guess. It is no less than the answer's, nor more than in
    # proportion to the cost.
    first, own = rivals[0], start.readings.spread if start.readings.count > 1 else 0
    most = first.noise * max(1, abs(start.readings.mean / (first.readings.mean or 1e-30)))
    start.noise = max(own, first.noise, min(start.noise, most))
    return start, rivals


def _of_confirmation(search: "Search") -> "tuple[Candidate, list[Candidate]]":
    confirmation = search.confirmation
    answers, starts = confirmation.readings()
    if search.evaluations == 1:
        starts = [search.best_cost]
    start = Candidate(search.best if search.evaluations == 1 else confirmation.start, starts)
    answer, luckiest = Candidate(confirmation.point, answers), Candidate(search.best, [search.best_cost])
    theirs, ours = (start.noise, start.freedom), (answer.noise, answer.freedom)
    if not (answer.freedom and start.freedom) or theirs[0] <= 3 * ours[0] <= 9 * theirs[0]:
        answer.pool(*theirs)  # else the noise depends on the cost
        start.pool(*ours)
    luckiest.pool(answer.noise * 2, answer.freedom)  # it may lie that much lower by luck
    return start, [answer] + [luckiest] * (not answer.readings.count or luckiest.point != answer.point)


def _violation(cost: "Any") -> float:
    return cost[0] if isinstance(cost, tuple) else 0


def _without_wild(values: list, model: "tuple | None") -> "tuple[list, float | None]":
    if model and len(values) > 1:
        deviation = length([model[1], model[2]])
        far = max(values, key=lambda value: abs(value - model[0]))
        others = list(values)
        others.remove(far)
        nearest = min(abs(value - model[0]) for value in others)
        gap = min(abs(value - far) for value in others)
        if deviation and gap > _WILD * max(deviation, nearest, others[-1] - others[0]):
            return others, far
    elif len(values) > 2:
        lone, others, _, unlikely = lone_reading(values)
        if unlikely:
            return others, lone
    return values, None


def _interval(mean: "Any", error: float, freedom: float) -> "tuple[float, float] | None":
    if not freedom:
        return None
    half = error * student(freedom)
    return mean - half, mean + half
