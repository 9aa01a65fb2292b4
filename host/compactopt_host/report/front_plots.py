"""The charts of a run with two goals."""

import itertools
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from ..journal.reader import Reader
from .chart import Axis, Chart
from .digest import MOST_PANELS, Point, flatten, traces_of
from .export import assignments
from .front import Shown, shown_members, trials_of
from .plots import WIDE, Plots, trace_chart
from .reading import Run

_SMALL = Chart.width, Chart.height
_MOST_TRACES = 6
_AROUND = 0.6  # of the front's extent: how far beyond it trials are drawn


class Card(NamedTuple):
    """What pointing at a member shows."""

    row: Shown
    tip: int
    settings: str
    trial: int
    traces: list[Chart]


class FrontPlots(Plots):
    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self._goals = sorted(run.plan.goals)
        self._rows = shown_members(run.verdict.result)
        trials = itertools.islice(Reader(run.journal).trials(), run.verdict.trials)
        self._trials = trials_of(self._rows, trials)
        self._estimated = [
            self._estimated_point(row, record or {})
            for row, record in zip(self._rows, self._trials, strict=True)
        ]
        self.hidden = 0  # trials that lie outside the front's chart

    def _answer_point(self) -> None:
        return None

    def _estimated_point(self, row: Shown, record: dict[str, Any]) -> Point:
        numbers = {
            name: x for name, x in record.get("measurements", {}).items() if isinstance(x, int | float)
        }
        values = dict(list(flatten(row.member.x).items())[:MOST_PANELS])
        point = Point(0, row.member.values[self._goals[0]], True, values, numbers | row.member.values)
        title = f"point {row.number}" if row.number else f"the {row.label}"
        return replace(point, title=", ".join(filter(None, [title, row.note, "estimated"])))

    def style(self, point: Point) -> str:
        if not point.title:
            return super().style(point)
        row = self._rows[self._estimated.index(point)]
        return (
            "best" if row.member is self._run.verdict.result.balanced else "member" if row.number else "start"
        )

    def styles(self) -> set[str]:
        return set(map(self.style, self._points + self._estimated))

    def _title(self, goal: str) -> str:
        return f"{goal} ({'higher' if self._run.plan.goals[goal].get('maximize') else 'lower'} is better)"

    def _near(self) -> list[Point]:
        """The trials that would not flatten the front."""
        points = [p for p in self._some() if all(goal in p.measured for goal in self._goals)]
        for goal in self._goals if len(self._estimated) > 2 else ():
            values = [point.measured[goal] for point in self._estimated]
            room = _AROUND * (max(values) - min(values))
            points = [p for p in points if min(values) - room <= p.measured[goal] <= max(values) + room]
        return points

    def _against_first_goal(
        self, y: Axis, height_of: Callable[..., Any], size: tuple[int, int] = _SMALL
    ) -> Chart:
        first, points = self._goals[0], self._near() + self._estimated
        chart = Chart(Axis(self._title(first), [p.measured[first] for p in points]), y, *size)
        for point in points:
            if (height := height_of(point)) is not None:
                self._mark(chart, point, point.measured[first], height)
        return chart

    def _of_measurement(self, name: str, title: str, size: tuple[int, int] = _SMALL) -> Chart:
        heights = [p.measured[name] for p in self._near() + self._estimated if name in p.measured]
        bounds = self._run.plan.limits.get(name, {}).values() if name not in self._goals else ()
        chart = self._against_first_goal(
            Axis(title, [*heights, *bounds]), lambda p: p.measured.get(name), size
        )
        for style, bound in self._bounds(name):
            if 0 <= (share := chart.y.fraction(bound)) <= 1:
                chart.lines.append((style, f"{chart.left},{chart.up(share)} {chart.right},{chart.up(share)}"))
        return chart

    def _bounds(self, name: str) -> Iterable[tuple[str, float]]:
        yield from (("limit", bound) for bound in self._run.plan.limits.get(name, {}).values())
        if (worst := self._run.plan.goals.get(name, {}).get("worst")) is not None:
            yield "goal", worst

    def front(self) -> Chart:
        first, second = self._goals
        chart = self._of_measurement(second, self._title(second), (480, 380))
        for style, bound in self._bounds(first):
            if 0 <= (share := chart.x.fraction(bound)) <= 1:
                x = chart.across(share)
                chart.lines.append((style, f"{x},{chart.top} {x},{chart.bottom}"))
        chart.add_line("after", [(m.values[first], m.values[second]) for m in self._run.verdict.result.front])
        self.hidden = sum(point.cost is not None for point in self._some()) - len(self._near())
        return chart

    def along_the_front(self) -> list[Chart]:
        charts = [
            self._against_first_goal(self._axis(name), lambda point, name=name: point.values.get(name))
            for name in self._names
        ]
        return charts + [
            self._of_measurement(name, name) for name in self._digest.fronts if name not in self._goals
        ]

    def cards(self) -> list[Card]:
        """Each trace has one scale on every card, and the other members behind it."""
        run = self._run
        traces = [traces_of(record.get("measurements", {})) if record else {} for record in self._trials]
        start = traces_of(run.start.get("measurements", {})) if run.start else {}
        cards = []
        for row, point, record, own in zip(self._rows, self._estimated, self._trials, traces, strict=True):
            charts = []
            for name in list(own)[:_MOST_TRACES]:
                lines = [("faint", other[name]) for other in traces if name in other and other is not own]
                lines += [("before", start[name])] if name in start else []
                lines += [("after", own[name])]
                charts.append(
                    trace_chart(name, lines, 240, run.plan.limits.get(name, {}), (WIDE[0], 190), True)
                )
            settings = "\n".join(assignments(row.member.x, run.labels))
            tip = self._tips.setdefault(point, len(self._tips))
            cards.append(Card(row, tip, settings, record["trial"] if record else 0, charts))
        return cards
