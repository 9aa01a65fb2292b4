"""Boils a journal of any length down to what fits on a page."""

import random
from collections import Counter, deque
from dataclasses import dataclass
from typing import Any

import numpy as np
from compactopt.state.ranking import PAIR_ORDERS

from ..journal.records import Record, pair_of

MOST_POINTS = 600
MOST_PANELS = 24
MOST_MEASUREMENTS = 32
_LAST = 40
_MOST_TRACES = 24
_MOST_REASONS = 30
_MOST_REPEATED = 2000
Trace = list[tuple[int, float | None]]  # a sample's place, and its value


def flatten(params: dict[str, Any]) -> dict[str, Any]:
    """A vector becomes name[0], name[1] and so on."""
    flat: dict[str, Any] = {}
    for name, value in params.items():
        if isinstance(value, list):
            flat.update((f"{name}[{index}]", item) for index, item in enumerate(value))
        else:
            flat[name] = value
    return flat


def thinned(values: list[float | None], most: int) -> Trace:
    """The lowest and the highest of each stretch, so that no peak is lost."""
    if len(values) <= most:
        return list(enumerate(values))
    array = np.array(values, float)
    kept = set()
    for stretch in np.array_split(np.arange(len(values)), most // 2):
        kept |= {int(stretch[array[stretch].argmin()]), int(stretch[array[stretch].argmax()])}  # or a gap
    return [(at, values[at]) for at in sorted(kept)]


def traces_of(notes: dict[str, Any]) -> dict[str, list[float | None]]:
    return {name: value for name, value in notes.items() if isinstance(value, list)}


@dataclass(frozen=True, eq=False)
class Point:
    trial: int  # 0 for an earlier measurement
    cost: float | None
    feasible: bool
    values: dict[str, Any]
    measured: dict[str, float]
    confirming: bool = False
    failure: str = ""
    margins: tuple[float, ...] = ()
    title: str = ""  # of a point that is no trial


class Digest:
    def __init__(self, maximize: bool, known: list[Record] | None = None) -> None:
        self.sign = -1 if maximize else 1
        self._better = PAIR_ORDERS[bool(maximize)]
        self._random = random.Random(0)
        self._best_pair: Any = None
        self.count = self._traced = 0
        self.first: Record | None = None
        self.best: Point | None = None
        self.sample: list[Point] = []  # a fair one, of at most MOST_POINTS
        self.last: deque[Point] = deque(maxlen=_LAST)
        self.gains: list[tuple[int, float]] = []  # where the best feasible cost moved
        self.infeasible = 0
        self.failures: Counter[str] = Counter()
        self.first_failed: dict[str, int] = {}
        self.traces: list[dict[str, list[float | None]]] = []  # a fair sample too
        self.fronts: dict[str, list[list[Point]]] = {}  # by measurement: for lower, and for higher is better
        self.repeats: dict[int, list[tuple[int, float]]] = {}  # the trials and costs of each set of values
        known = known or []
        self.earlier = [_point(row) for row in self._random.sample(known, min(len(known), MOST_POINTS // 2))]
        for row in known:
            self._add_repeat(row)

    def add(self, record: Record, confirming: bool = False) -> None:
        self.first = self.first or record
        self.count += 1
        point, pair = _point(record, confirming), pair_of(record)
        if pair is None:
            reason = str(record.get("failure"))[:300]
            if reason not in self.failures and len(self.failures) >= _MOST_REASONS:
                reason = "other reasons"
            self.failures[reason] += 1
            self.first_failed.setdefault(reason, point.trial)
        else:
            self.infeasible += pair[0] > 0
            self._add_to_fronts(point)
            self._add_repeat(record)
        if self._better(pair, self._best_pair):
            self._best_pair, self.best = pair, point
            if point.feasible:
                if len(self.gains) >= MOST_POINTS:
                    del self.gains[1::2]
                self.gains.append((point.trial, record["cost"]))
        self.last.append(point)
        self._keep(self.sample, point, self.count, MOST_POINTS)
        if traces := traces_of(record.get("measurements", {})):
            self._traced += 1
            self._keep(self.traces, traces, self._traced, _MOST_TRACES)

    def points(self) -> list[Point]:
        """All that are kept, in order."""
        kept = dict.fromkeys([*self.earlier, *self.sample, *self.last, *filter(None, [self.best])])
        return sorted(kept, key=lambda point: point.trial)

    def _keep(self, sample: list[Any], item: Any, seen: int, most: int) -> None:
        if seen <= most:
            sample.append(item)
        elif (at := self._random.randrange(seen)) < most:
            sample[at] = item

    def _add_repeat(self, record: Record) -> None:
        if record["cost"] is None:
            return
        if len(self.repeats) > _MOST_REPEATED:
            for key in sorted(list(self.repeats)[1:], key=lambda key: len(self.repeats[key]))[
                : _MOST_REPEATED // 2
            ]:
                del self.repeats[key]
        values = flatten(record["params"])
        readings = self.repeats.setdefault(hash(tuple(str(values[name]) for name in sorted(values))), [])
        readings[30:] = []
        readings.append((record.get("trial", 0), record["cost"]))

    def _add_to_fronts(self, point: Point) -> None:
        for name in point.measured:
            if name in self.fronts or len(self.fronts) < MOST_MEASUREMENTS:
                for front, way in zip(self.fronts.setdefault(name, [[], []]), (1, -1), strict=True):
                    self._add_to_front(front, point, name, way)

    def _add_to_front(self, front: list[Point], point: Point, name: str, way: int) -> None:
        def holds_against(a: Any, b: Any) -> bool:
            return self.sign * (a.cost - b.cost) <= 0 and way * (a.measured[name] - b.measured[name]) <= 0

        if not any(holds_against(other, point) for other in front):
            front[:] = [other for other in front if not holds_against(point, other)] + [point]
            if len(front) > 100:
                front.sort(key=lambda other: other.measured[name])
                del front[1:-1:2]


def _point(record: Record, confirming: bool = False) -> Point:
    values = dict(list(flatten(record["params"]).items())[:MOST_PANELS])
    measured = {name: x for name, x in record.get("measurements", {}).items() if isinstance(x, int | float)}
    feasible, failure = not record.get("violation"), str(record.get("failure", ""))[:80]
    margins = tuple(record.get("margins", [record.get("violation", 0.0)] * (not feasible)))
    trial = record.get("trial", 0)
    return Point(trial, record["cost"], feasible, values, measured, confirming, failure, margins)
