"""The HTML report: one file with no scripts and no links, from the journal alone."""

from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any, NamedTuple

import jinja2

from .. import outputs
from ..journal.reader import Reader
from ..journal.records import Record
from ..journal.replay import Verdict, verify_journal
from ..wording import show, show_repeats
from .chart import Axis, Chart
from .digest import MOST_PANELS, Digest, Point, flatten
from .export import csv_writer

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__, "."),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    undefined=jinja2.StrictUndefined,
)
_TEMPLATES.filters.update(show=show, repeats=show_repeats)


class Extra(NamedTuple):
    title: str
    caption: str
    chart: Chart


def write_report(
    journal: str | Path,
    page: str | Path,
    extras: Sequence[Extra] = (),
    csv: Path | None = None,
    force: bool = False,
) -> Verdict:
    """A journal that does not verify gets a page too, which says so and shows only the trials that do."""
    outputs.refuse_foreign(Path(page), outputs.PAGE, force)
    if csv:
        outputs.refuse_foreign(csv, outputs.CSV, force)
    header = Reader(Path(journal)).header
    options = header.get("options")
    digest = Digest(isinstance(options, dict) and options.get("maximize", False))
    with csv_writer(csv) if csv else nullcontext() as export:

        def on_trial(record: Record) -> None:
            digest.add(record)
            if export:
                export(record)

        verdict = verify_journal(journal, on_trial)
    specs = header["parameters"]
    has_start = any("start" in spec for spec in specs.values())
    start = digest.first if has_start else None
    first_values = flatten(start["params"]) if start else {}
    rows = [
        (name, first_values.get(name), value, _range_of(specs[name.partition("[")[0]]))
        for name, value in flatten(verdict.result.x or {}).items()
    ]
    text = _TEMPLATES.get_template("page.html").render(
        name=Path(journal).name,
        header=header,
        verdict=verdict,
        result=verdict.result,
        digest=digest,
        start=start,
        change=_change(verdict, start),
        rows=rows,
        convergence=_convergence(digest, verdict.trials),
        panels=_panels(digest, specs),
        most_panels=MOST_PANELS,
        extras=extras,
    )
    with outputs.replacing(Path(page)) as draft:
        draft.write_text(text, encoding="utf-8", errors="replace")
    return verdict


def _change(verdict: Verdict, start: dict[str, Any] | None) -> str:
    result = verdict.result
    before = result.start.mean if result.start else start and start["cost"]
    return f"{(result.cost - before) / abs(before):+.1%}" if before and result.cost is not None else ""


def _range_of(spec: dict[str, Any]) -> str:
    if "low" in spec:
        return f"{show(spec['low'])} to {show(spec['high'])}{', log' if spec.get('log') else ''}"
    return "fixed" if "value" in spec else show(spec.get("choices", [False, True]))


def _points(digest: Digest) -> list[Point]:
    return digest.sample + ([digest.best] if digest.best else [])


def _cost_axis(digest: Digest) -> Axis:
    costs = [point.cost for point in _points(digest) if point.cost is not None] + [c for _, c in digest.gains]
    return Axis("cost", costs, log=bool(costs) and min(costs) > 0 and max(costs) > 10 * min(costs))


def _plot(chart: Chart, digest: Digest, name: str | None) -> Chart:
    for point in _points(digest):
        style = "failed" if point.cost is None else "good" if point.feasible else "infeasible"
        chart.add_dot(
            "best" if point is digest.best else style, point.values[name] if name else point.trial, point.cost
        )
    return chart


def _convergence(digest: Digest, trials: int) -> Chart:
    chart = Chart(Axis("trial", [1, max(trials, 6)]), _cost_axis(digest), 1020, 320)
    ends = [trial for trial, _ in digest.gains[1:]] + [trials]
    stairs = [(x, cost) for (trial, cost), end in zip(digest.gains, ends, strict=False) for x in (trial, end)]
    chart.add_line("after", stairs)
    return _plot(chart, digest, None)


def _panels(digest: Digest, specs: dict[str, Any]) -> list[Chart]:
    charts = []
    for name in digest.sample[0].values if digest.sample else ():
        spec = specs[name.partition("[")[0]]
        if "value" not in spec:
            labels = () if "low" in spec else spec.get("choices", (False, True))
            axis = Axis(name, () if labels else (spec["low"], spec["high"]), spec.get("log", False), labels)
            charts.append(_plot(Chart(axis, _cost_axis(digest)), digest, name))
    return charts
