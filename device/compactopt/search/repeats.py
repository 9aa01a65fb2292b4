"""Readings of one point."""

from math import exp

from ..state.settings import is_number

if False:  # for type checkers
    from typing import Any


class Repeats:
    """Measurements of one point. `mean` and `spread` (the deviation of one) leave out the `failed` ones."""

    wild: "float | None" = None  # a reading that lay far from the others, and was left out too
    interval: "tuple[float, float] | None" = None  # it holds the true cost 19 times in 20

    def __init__(self, costs: list) -> None:
        costs, tried = [cost for cost in costs if cost is not None], len(costs)
        pairs = bool(costs) and isinstance(costs[0], tuple)
        values = [cost[1] for cost in costs] if pairs else costs
        self.count = count = len(values)
        self.failed = tried - count
        self.mean: Any = sum(values) / count if count else None
        if count and not is_number(self.mean):  # the sum overflowed
            self.mean = sum(value / count for value in values)
        self.spread: Any = (
            length([value - self.mean for value in values]) / (count - 1) ** 0.5 if count > 1 else None
        )
        self.cost: Any = (max(cost[0] for cost in costs), self.mean) if pairs else self.mean
        self.standing: Any = self.cost  # what the verdict goes by


def length(parts: list) -> float:
    """The root of the sum of their squares, which may be too large for a float."""
    largest = max(map(abs, parts))
    return largest and largest * sum((part / largest) ** 2 for part in parts) ** 0.5


def lone_reading(values: list) -> "tuple[float, list, float, bool]":
    """Of three or more sorted values: the one that lies farthest out, the others, its distance from them, and
    whether that is far more than chance gives."""
    at = 0 if values[1] - values[0] > values[-1] - values[-2] else -1
    others = values[:at] if at else values[1:]
    gap, scatter = abs(values[at] - others[at]), others[-1] - others[0]
    # The fewer the others, the more often they agree by chance.
    return values[at], others, gap, scatter > 0 and gap > (2 + 100 / (len(values) - 2) ** 3) * scatter


def chance_above(mean: float, deviation: float) -> float:
    """Of 0. The logistic curve has the heavier tails that an estimated deviation calls for."""
    return 1 / (1 + exp(max(-30, min(30, -1.8 * mean / deviation)))) if deviation else float(mean > 0)


def student(freedom: float) -> float:
    """The standard errors that hold the truth 19 times in 20, to 3 %."""
    return 1.96 + 2.4 / freedom + 3 / freedom**2 + 5.3 / freedom**5
