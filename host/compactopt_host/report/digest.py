"""Boils a journal of any length down to what fits on a page."""

import random
from collections import Counter
from dataclasses import dataclass
from typing import Any

from compactopt.state.ranking import PAIR_ORDERS

from ..journal.records import Record, pair_of

MOST_POINTS = 600
MOST_PANELS = 24
_MOST_REASONS = 30


def flatten(params: dict[str, Any]) -> dict[str, Any]:
    """A vector becomes name[0], name[1] and so on."""
    flat: dict[str, Any] = {}
    for name, value in params.items():
        if isinstance(value, list):
            flat.update((f"{name}[{index}]", item) for index, item in enumerate(value))
        else:
            flat[name] = value
    return flat


@dataclass(frozen=True)
class Point:
    trial: int
    cost: float | None
    feasible: bool
    values: dict[str, Any]


class Digest:
    def __init__(self, maximize: bool) -> None:
        self._better = PAIR_ORDERS[bool(maximize)]
        self._random = random.Random(0)
        self._best_pair: Any = None
        self.first: Record | None = None
        self.best: Point | None = None
        self.sample: list[Point] = []  # a fair one, of at most MOST_POINTS
        self.gains: list[tuple[int, float]] = []  # where the best feasible cost moved
        self.infeasible = 0
        self.failures: Counter[str] = Counter()
        self.first_failed: dict[str, int] = {}

    def add(self, record: Record) -> None:
        self.first = self.first or record
        number, pair = record["trial"], pair_of(record)
        if pair is None:
            reason = str(record.get("failure"))
            if reason not in self.failures and len(self.failures) >= _MOST_REASONS:
                reason = "other reasons"
            self.failures[reason] += 1
            self.first_failed.setdefault(reason, number)
        else:
            self.infeasible += pair[0] > 0
        if self._better(pair, self._best_pair):
            self._best_pair, self.best = pair, _point(record)
            if self.best.feasible:
                if len(self.gains) >= MOST_POINTS:
                    del self.gains[1::2]
                self.gains.append((number, record["cost"]))
        if number <= MOST_POINTS:
            self.sample.append(_point(record))
        elif (at := self._random.randrange(number)) < MOST_POINTS:
            self.sample[at] = _point(record)


def _point(record: Record) -> Point:
    values = dict(list(flatten(record["params"]).items())[:MOST_PANELS])
    return Point(record["trial"], record["cost"], not record.get("violation"), values)
