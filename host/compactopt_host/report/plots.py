"""The charts of a run. Each has a share of the marks, so that no journal makes the page large."""

import itertools
from typing import Any

from ..text.wording import show
from .chart import Axis, Chart, cost_axis
from .digest import MOST_MEASUREMENTS, MOST_PANELS, Point, flatten, thinned, traces_of
from .estimates import Estimates
from .reading import Run
from .scales import Scale

WIDE = 480, 300
_MOST_MARKS = 5000
_MOST_TRACE_POINTS = 50_000


def stairs(gains: list[tuple[int, float]], trials: int) -> list[tuple[float, float]]:
    ends = [trial for trial, _ in gains[1:]] + [trials]
    return [(x, cost) for (trial, cost), end in zip(gains, ends, strict=False) for x in (trial, end)]


def trace_chart(
    name: str,
    traces: list[tuple[str, list[float | None]]],
    most: int,
    limit: dict[str, float],
    size: tuple[int, int] = WIDE,
    fits_all: bool = False,
) -> Chart:
    """Each trace has a style. The faint ones get fewer points, and are cut off unless it `fits_all`."""
    lines = [(style, thinned(values, most // 4 if style == "faint" else most)) for style, values in traces]
    heights = [[y for _, y in line if y is not None] for style, line in lines if fits_all or style != "faint"]
    values = [*itertools.chain(*heights or [[y for _, line in lines for _, y in line if y is not None]])]
    room = (max(values) / 4 - min(values) / 4) * (abs(max(values, key=abs)) < 1e300) if values else 0
    values += [min(values) - room / 2, max(values) + room / 2] if values else []
    length = max(len(values) for _, values in traces)
    chart = Chart(Axis("sample", [0, max(1, length - 1)]), Axis(name, [*values, *limit.values()]), *size)
    low, high = min([*values, *limit.values()], default=0), max([*values, *limit.values()], default=0)
    for style, line in lines:
        pieces = itertools.groupby(line, lambda point: point[1] is not None and low <= point[1] <= high)
        for piece in itertools.islice(
            (list(piece) for shown, piece in pieces if shown), 6 if style == "faint" else 60
        ):
            chart.add_line(style, [(at, y or 0) for at, y in piece * (2 if len(piece) == 1 else 1)])
    for bound in limit.values():
        chart.add_line("limit", [(0, bound), (length - 1, bound)])
    return chart


class Plots:
    def __init__(self, run: Run) -> None:
        self._run, self._digest = run, run.digest
        self._points = run.digest.points()
        self._answer = self._answer_point()
        self._points += [self._answer] if self._answer and self._answer is not run.digest.best else []
        costs = [point.cost for point in self._points if point.cost is not None]
        self._costs = cost_axis(
            costs + [cost for _, cost in run.digest.gains][:: 1 + len(run.digest.gains) // 8],
            run.plan.cost_name,
        )
        self._names = [
            name for name in (self._points[-1].values if self._points else ()) if not self._scale(name).fixed
        ]
        self._tips: dict[Point, int] = {}
        self._each = _MOST_MARKS // (1 + len(self._names) + len(run.digest.fronts))

    def _answer_point(self) -> Point | None:
        """Under noise it is no single reading, and stands at its mean and its last trial."""
        result = self._run.verdict.result
        if result.x is None or not self._run.plan.options.get("noisy"):
            return self._digest.best
        values = dict(list(flatten(result.x).items())[:MOST_PANELS])
        trial = max((p.trial for p in self._points if p.values == values), default=self._run.verdict.trials)
        numbers = {name: x for name, x in result.measurements.items() if isinstance(x, int | float)}
        return Point(trial, result.cost, result.violation <= 0, values, numbers)

    def _scale(self, name: str) -> Scale:
        return Scale(self._run.labels.spec(name))

    def _axis(self, name: str, values: list[Any] | None = None) -> Axis:
        scale = self._scale(name)
        return Axis(self._run.labels.title(name), values or (scale.low, scale.high), scale.log, scale.choices)

    def style(self, point: Point) -> str:
        if point.cost is None:
            return "failed"
        if point is self._answer:
            return "best"
        return (
            "over"
            if not point.feasible
            else "earlier"
            if not point.trial
            else "confirming"
            if point.confirming
            else "good"
        )

    def styles(self) -> set[str]:
        return set(map(self.style, self._points))

    def _mark(self, chart: Chart, point: Point, x: Any, y: Any) -> None:
        chart.add_mark(self.style(point), x, y, self._tips.setdefault(point, len(self._tips)))

    def _some(self) -> list[Point]:
        kept = self._points[:: 1 + len(self._points) // self._each]
        return [point for point in kept if point is not self._answer] + list(filter(None, [self._answer]))

    def convergence(self) -> Chart:
        digest, trials = self._digest, self._run.verdict.trials
        chart = Chart(Axis("trial", [0 if digest.earlier else 1, max(trials, 6)]), self._costs, *WIDE)
        chart.add_line("after", stairs(digest.gains, trials))
        for point in sorted(self._points, key=lambda point: point is self._answer):
            self._mark(chart, point, point.trial, point.cost)
        return chart

    def panels(self) -> list[Chart]:
        charts = [Chart(self._axis(name), self._costs) for name in self._names]
        for (name, chart), point in itertools.product(zip(self._names, charts, strict=True), self._some()):
            if name in point.values:
                self._mark(chart, point, point.values[name], point.cost)
        return charts

    def trade_offs(self) -> list[Chart]:
        charts = []
        for name, (lower, higher) in self._digest.fronts.items():
            if name in self._run.plan.goals:
                continue
            limit = self._run.plan.limits.get(name, {})
            front = sorted(
                higher if list(limit) == ["min"] else lower, key=lambda point: point.measured[name]
            )
            points = [point for point in self._some() if name in point.measured and point.cost is not None]
            points = list(dict.fromkeys(front[:: 1 + len(self._digest.fronts) // 4] + points))
            costs = cost_axis(
                [point.cost or 0 for point in dict.fromkeys(front + points)], self._run.plan.cost_name
            )
            chart = Chart(
                Axis(name, [*(point.measured[name] for point in front + points), *limit.values()]), costs
            )
            chart.add_line("front", [(point.measured[name], point.cost or 0) for point in front])
            for bound in limit.values():
                x = chart.across(chart.x.fraction(bound))
                chart.lines.append(("limit", f"{x},{chart.top} {x},{chart.bottom}"))
            for point in points:
                self._mark(chart, point, point.measured[name], point.cost)
            charts.append(chart)
        return charts

    def traces(self) -> list[Chart]:
        run = self._run
        start = traces_of(run.start.get("measurements", {})) if run.start else {}
        answer = traces_of(run.verdict.result.measurements)
        names = list(dict.fromkeys(itertools.chain(answer, start, *self._digest.traces)))[:MOST_MEASUREMENTS]
        styled = [
            *(("faint", traces) for traces in self._digest.traces),
            ("before", start),
            ("after", answer),
        ]
        most = min(800, _MOST_TRACE_POINTS // (8 * len(names) or 1))
        return [
            trace_chart(
                name,
                [(style, of[name]) for style, of in styled if name in of],
                most,
                run.plan.limits.get(name, {}),
            )
            for name in names
        ]

    def cost_map(self, estimates: Estimates | None) -> Chart | None:
        if not estimates or not estimates.cells:
            return None
        names = [effect.name for effect in estimates.effects[:2]]
        chart = Chart(
            self._axis(names[0], estimates.spans[0]), self._axis(names[1], estimates.spans[1]), *WIDE
        )
        across, up = _edges(chart.x, estimates.spans[0]), _edges(chart.y, estimates.spans[1])
        ordered = sorted(estimates.cells, key=lambda cell: -self._digest.sign * cell[2])
        for rank, (a, b, _) in enumerate(ordered):
            (left, right), (bottom, top) = map(chart.across, across[a]), map(chart.up, up[b])
            shade = 0.08 + 0.1 * int(8 * (rank / len(ordered)) ** 2)
            chart.cells.append((left, top, round(right - left, 1), round(bottom - top, 1), round(shade, 2)))
        for point in self._some()[-200:]:
            values = [point.values.get(name) for name in names]
            if None not in values and all(
                0 <= axis.fraction(x) <= 1 for axis, x in zip((chart.x, chart.y), values, strict=True)
            ):
                self._mark(chart, point, *values)
        return chart

    def tips(self) -> dict[str, Any]:
        """Call it last. A row for each trial that has a mark, under one row of names."""
        labels, cost = self._run.labels, self._run.plan.cost_name
        measured = [name for name in self._digest.fronts if name != cost]
        measured.sort(key=lambda name: name not in self._run.plan.goals)
        rows = [
            [
                (point.title or (f"trial {point.trial}" if point.trial else "an earlier measurement"))
                + ", the answer" * (point is self._answer)
                + ", confirming" * point.confirming
                + ", over a limit" * (not point.feasible),
                f"failed: {point.failure}" if point.cost is None else show(point.cost),
                *(labels.number(name, point.values.get(name))[:20] for name in self._names),
                *(show(point.measured[name]) if name in point.measured else "" for name in measured),
            ]
            for point in self._tips
        ]
        return {"names": ["", cost, *map(labels.title, self._names), *measured], "rows": rows}


def _edges(axis: Axis, values: list[Any]) -> dict[Any, tuple[float, float]]:
    middles = [axis.fraction(value) for value in values]
    edges = [0, *((a + b) / 2 for a, b in itertools.pairwise(middles)), 1]
    return dict(zip(values, itertools.pairwise(edges), strict=True))
