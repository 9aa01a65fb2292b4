"""The geometry of a small chart. page.html draws it as SVG, so the base install needs no plotting library."""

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
        return [(self.fraction(value), f"{value:.6g}") for value in values]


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

    def add_line(self, style: str, points: Iterable[tuple[float, float]]) -> None:
        pixels = (f"{self.across(self.x.fraction(x))},{self.up(self.y.fraction(y))}" for x, y in points)
        self.lines.append((style, " ".join(pixels)))
