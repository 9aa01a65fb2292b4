"""A run's trials as the report's surrogates see them."""

import random
from functools import cached_property
from typing import Any

import numpy as np

from ..text.wording import Labels
from .digest import MOST_PANELS, Digest, Point
from .scales import Scale
from .surrogate import Floats, Surrogate

_MOST_ROWS = 200
_FEWEST_ROWS = 8
_MOST_LIMITS = 6


class Landscape:
    """Each surrogate is fitted on first use."""

    def __init__(self, digest: Digest, labels: Labels, answer: dict[str, Any], noisy: bool = True) -> None:
        self.scales = {name: scale for name in answer if not (scale := Scale(labels.spec(name))).fixed}
        points = [p for p in digest.points() if p.cost is not None and self.scales.keys() <= p.values.keys()]
        self.count = len(points)
        if len(points) > _MOST_ROWS:  # the first trials range widest
            later = random.Random(0).sample(points[60:], _MOST_ROWS - 60)
            points = points[:60] + sorted(later, key=lambda point: point.trial)
        self.points: list[Point] = points if 0 < len(self.scales) <= MOST_PANELS else []
        self.x = np.array([self.shares(point.values) for point in self.points])
        self.home = self.shares(answer)
        self._sign, self._noisy = digest.sign, noisy

    def shares(self, values: dict[str, Any]) -> Floats:
        return np.array([scale.share(values[name]) for name, scale in self.scales.items()], float)

    @cached_property
    def cost(self) -> Surrogate | None:
        trials = np.array([point.trial for point in self.points], float)
        return self._fitted(
            [self._sign * (point.cost or 0) for point in self.points], trials if self._noisy else None
        )

    @cached_property
    def margins(self) -> list[Surrogate]:
        """Of the limits that some trial has come near or broken."""
        count = max((len(point.margins) for point in self.points), default=0)
        columns = [[(*point.margins, *[0.0] * count)[k] for point in self.points] for k in range(count)]
        near = [column for column in columns if max(column) > -0.25 * np.ptp(column)]
        return [found for column in near[:_MOST_LIMITS] if (found := self._fitted(column, None))]

    def _fitted(self, values: list[float], times: Floats | None) -> Surrogate | None:
        y = np.array(values, float)
        if len(y) < _FEWEST_ROWS or not abs(y).max() < 1e150 or not np.ptp(y) > 1e-150:
            return None
        return Surrogate(self.x, y, np.array([bool(scale.choices) for scale in self.scales.values()]), times)
