"""Several runs on one page."""

import math
from collections.abc import Sequence
from pathlib import Path

from compactopt.result import Result
from compactopt.search.repeats import student

from ..files import outputs
from ..journal.records import Record
from ..journal.replay import Verdict
from ..text.errors import CompactoptError
from ..text.wording import show_within
from .chart import Axis, Chart, cost_axis
from .digest import MOST_MEASUREMENTS, flatten, traces_of
from .page import render
from .plots import WIDE, stairs, trace_chart
from .reading import Run

MOST_RUNS = 8


def are_alike(headers: Sequence[Record]) -> bool:
    """True if each run has one cost, and it means the same in all."""
    goals = [sorted(header["options"].get("goals") or ["cost"]) for header in headers]
    ways = {(str(header.get("objective")), header["options"].get("maximize", False)) for header in headers}
    return len(ways) == 1 and all(names == goals[0][:1] for names in goals)


def standings(results: Sequence[Result], sign: int = 1) -> list[str]:
    """Each run's answer against the best of them."""
    usable = [result for result in results if result.is_usable()]
    best = min(usable, key=lambda result: sign * result.cost, default=None)
    found = []
    for result in results:
        if not (best and result.is_usable()):
            found.append("no answer inside the limits")
        elif result is best:
            found.append("the best cost")
        elif None in (widths := [_half_width(result), _half_width(best)]):
            found.append("cannot tell: the noise is not known")
        else:
            gap, doubt = abs(result.cost - best.cost), math.hypot(*filter(None, widths))
            said = "really worse, by" if gap > doubt else "no real difference:"
            found.append(f"{said} {show_within(gap, (gap - doubt, gap + doubt))}")
    return found


def _half_width(result: Result) -> float | None:
    if result.interval:
        return result.interval[1] / 2 - result.interval[0] / 2
    readings = result.confirmed  # rules 1 give no interval
    if not readings or readings.spread is None:
        return None
    return student(readings.count - 1) * readings.spread / readings.count**0.5


def write_comparison(journals: Sequence[str | Path], page: str | Path, force: bool = False) -> list[Verdict]:
    if len(journals) > MOST_RUNS:
        raise CompactoptError(f"one page compares up to {MOST_RUNS} runs, not {len(journals)}")
    outputs.refuse_foreign(Path(page), outputs.PAGE, force)
    runs = [Run(Path(journal)) for journal in journals]
    names = [run.journal.name for run in runs]
    names = names if len(set(names)) == len(names) else [str(run.journal) for run in runs]
    results = [run.verdict.result for run in runs]

    costs = cost_axis([cost for run in runs for _, cost in run.digest.gains], "best cost so far")
    progress = Chart(Axis("trial", [1, max(6, *(run.verdict.trials for run in runs))]), costs, *WIDE)
    for k, run in enumerate(runs):
        progress.add_line(f"run{k}", stairs(run.digest.gains, run.verdict.trials))
    traces = [traces_of(result.measurements) for result in results]
    charts = [
        trace_chart(name, [(f"run{k}", of[name]) for k, of in enumerate(traces) if name in of], 300, {})
        for name in list({name: None for of in traces for name in of})[:MOST_MEASUREMENTS]
    ]
    columns = [
        run.labels.shown(flatten(result.x or {}))
        | {f"{name} (measured)": x for name, x in result.measurements.items() if not isinstance(x, list)}
        for run, result in zip(runs, results, strict=True)
    ]
    rows = {name: [column.get(name, "") for column in columns] for column in columns for name in column}
    alike = are_alike([run.header for run in runs])
    values = {"runs": runs, "names": names, "rows": rows, "charts": [progress, *charts], "alike": alike}
    values["standings"] = standings(results, runs[0].digest.sign)
    render("comparison.html", Path(page), name=f"{len(runs)} runs", running="", tips=None, **values)
    return [run.verdict for run in runs]
