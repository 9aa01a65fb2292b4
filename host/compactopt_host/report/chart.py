"""The geometry of a small chart. charts.html draws it as SVG.

The plotting libraries with tips on their points need a network or megabytes of script in every page.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

MARGIN_LEFT, MARGIN_RIGHT, MARGIN_TOP, MARGIN_BOTTOM = 62, 22, 12, 44


class Axis:
    """Maps values to a fraction of its length. With `labels`, values are those labels."""

    def __init__(
        self, title: str, values: Iterable[Any], log: bool = False, labels: Sequence[Any] = ()
    ) -> None:
        self.title = title
        self._labels = list(labels)
        self._log = log and not labels
        scaled = [-0.4, len(labels) - 0.6] if labels else [self._scaled(value) for value in values] or [0.0]
        low, high = min(scaled) / 4, max(scaled) / 4  # quarters, so that no difference overflows
        pad = (
            (high - low) * 0.03 if high - low > max(1e-12 * abs(high), 1e-300) else max(abs(low) * 0.05, 0.1)
        )
        self._low, self._high = low - pad, high + pad

    def _scaled(self, value: Any) -> float:
        return self._labels.index(value) if self._labels else math.log10(value) if self._log else value

    def fraction(self, value: Any) -> float:
        return (self._scaled(value) / 4 - self._low) / (self._high - self._low)

    def ticks(self) -> list[tuple[float, str]]:
        if self._labels:
            stride = math.ceil(len(self._labels) / 6)
            return [(self.fraction(label), str(label)[:10]) for label in self._labels[::stride]]
        low, high = 4 * self._low, 4 * self._high
        if not self._log:
            values = _round_steps(max(low, -4e307), min(high, 4e307))
        elif high - low > 2.5:
            values = [
                10.0**power for power in _round_steps(max(low, -307), min(high, 308)) if power == int(power)
            ]
        else:
            decades = range(max(-307, math.floor(low)), min(308, math.ceil(high)))
            values = [m * 10.0**e for e in decades for m in (1, 2, 5) if low <= math.log10(m) + e <= high]
            values = values if len(values) > 1 else _round_steps(10 ** max(low, -307), 10 ** min(high, 307))
        digits = next(
            (n for n in range(6, 17) if len({f"{value:.{n}g}" for value in values}) == len(values)), 17
        )
        return [(self.fraction(value), f"{value:.{digits}g}") for value in values[:: 1 + digits // 8]]


class Stretched(Axis):
    """Even around the middle values and logarithmic away from them, for costs of either sign."""

    def __init__(self, title: str, values: list[float], middle: float, width: float) -> None:
        self._middle, self._width = middle, width
        super().__init__(title, values)

    def _scaled(self, value: Any) -> float:
        return math.asinh((value - self._middle) / self._width)

    def ticks(self) -> list[tuple[float, str]]:
        found = {}
        for k in range(1, 12, 2):
            offset = self._width * math.sinh(4 * (self._low + (self._high - self._low) * k / 12))
            value = round(
                self._middle + offset, -math.floor(math.log10(max(abs(offset) / 2, self._width / 4)))
            )
            if 0 <= self.fraction(value) <= 1:
                found[value] = self.fraction(value), f"{value + 0.0:.7g}"
        return list(found.values())


def cost_axis(costs: list[float], title: str = "cost") -> Axis:
    """Logarithmic where a few bad trials would flatten the rest."""
    ordered = sorted(costs)
    if len(ordered) < 4 or max(-ordered[0], ordered[-1]) > 1e150:
        return Axis(title, costs)
    low, high, first, third = ordered[0], ordered[-1], ordered[len(costs) // 4], ordered[-1 - len(costs) // 4]
    flattened = high - low > 10 * (third - first)
    if (
        low > 0
        and high > (3 if flattened else 10) * low
        and (not flattened or 30 * math.log(third / low) > math.log(high / low))
    ):
        return Axis(f"{title} (log scale)", costs, log=True)
    if flattened and third - first > max(1e-100, 1e-6 * abs(first)):
        return Stretched(
            f"{title} (log scale far from the middle)", costs, (first + third) / 2, third - first
        )
    return Axis(title, costs, log=low > 0 and high > 10 * low)


def _round_steps(low: float, high: float) -> list[float]:
    if high <= low:
        return []
    unit = 10.0 ** math.floor(math.log10((high - low) / 6))
    step = next(unit * m for m in (1, 2, 5, 10, 20) if (high - low) / (unit * m) <= 6)
    return [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]


@dataclass
class Chart:
    x: Axis
    y: Axis
    width: int = 340
    height: int = 240
    dots: list[tuple[str, float, float]] = field(default_factory=list)  # style, then pixels
    lines: list[tuple[str, str]] = field(default_factory=list)
    marks: list[tuple[str, float, float, int]] = field(default_factory=list)  # dots with a shape and a tip
    cells: list[tuple[float, float, float, float, float]] = field(
        default_factory=list
    )  # a box, and its shade
    left, top = MARGIN_LEFT, MARGIN_TOP

    @property
    def right(self) -> int:
        return self.width - MARGIN_RIGHT

    @property
    def bottom(self) -> int:
        return self.height - MARGIN_BOTTOM

    def across(self, fraction: float) -> float:
        return round(self.left + fraction * (self.right - self.left), 1)

    def up(self, fraction: float) -> float:
        return round(self.bottom - fraction * (self.bottom - self.top), 1)

    def add_dot(self, style: str, x: Any, y: float | None) -> None:
        """A dot with no y goes along the top edge."""
        self.dots.append(
            (style, self.across(self.x.fraction(x)), self.up(1 if y is None else self.y.fraction(y)))
        )

    def add_mark(self, style: str, x: Any, y: Any, tip: int) -> None:
        self.add_dot(style, x, y)
        self.marks.append((*self.dots.pop(), tip))

    def add_line(self, style: str, points: Iterable[tuple[float, float]]) -> None:
        pixels = (f"{self.across(self.x.fraction(x))},{self.up(self.y.fraction(y))}" for x, y in points)
        self.lines.append((style, " ".join(pixels)))
