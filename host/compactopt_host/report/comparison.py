"""Several runs on one page."""

from collections.abc import Sequence
from pathlib import Path

from ..files import outputs
from ..journal.replay import Verdict
from ..text.errors import CompactoptError
from .chart import Axis, Chart, cost_axis
from .digest import MOST_MEASUREMENTS, flatten, traces_of
from .page import render
from .plots import WIDE, stairs, trace_chart
from .reading import Run

MOST_RUNS = 8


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
    alike = len({(str(run.header.get("objective")), run.digest.sign) for run in runs}) == 1
    values = {"runs": runs, "names": names, "rows": rows, "charts": [progress, *charts], "alike": alike}
    render("comparison.html", Path(page), name=f"{len(runs)} runs", running="", tips=None, **values)
    return [run.verdict for run in runs]
