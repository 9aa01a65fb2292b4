"""The HTML report: one file that needs no network, from the journal alone."""

from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any, NamedTuple

import jinja2

from ..files import outputs
from ..journal.reader import Reader
from ..journal.replay import Verdict
from ..text.wording import Labels, show, show_cost, show_repeats
from .advice import advise
from .chart import Chart
from .digest import MOST_PANELS, flatten
from .estimates import Effect, estimate
from .export import csv_writer
from .findings import findings
from .landscape import Landscape
from .plots import Plots
from .reading import Run

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__, "."),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    undefined=jinja2.StrictUndefined,
)
_TEMPLATES.filters.update(show=show, repeats=show_repeats, cost=show_cost)
_TEMPLATES.policies["json.dumps_kwargs"] = {"separators": (",", ":")}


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
    limits = Reader(Path(journal)).header.get("limits")
    limits = limits if isinstance(limits, dict) else {}
    with csv_writer(csv, labels_of(Path(journal)), limits) if csv else nullcontext() as export:
        run = Run(Path(journal), export)
    write_page(run, Path(page), extras)
    return run.verdict


def labels_of(journal: Path) -> Labels:
    parameters = Reader(journal).header.get("parameters")
    return Labels(parameters if isinstance(parameters, dict) else {})


def write_page(run: Run, page: Path, extras: Sequence[Extra] = (), running: str = "") -> None:
    """A page that says what is `running` refreshes itself."""
    result, labels, plots = run.verdict.result, run.labels, Plots(run)
    first = flatten(run.start["params"]) if run.start else {}
    landscape = Landscape(run.digest, labels, flatten(result.x or {}), bool(run.plan.options.get("noisy")))
    estimates = estimate(run.digest, labels, result, landscape)
    render(
        "page.html",
        page,
        name=run.journal.name,
        run=run,
        running=running,
        result=result,
        change=_change(run),
        rows=[
            (name, labels.value(name, first.get(name)), labels.value(name, value), _range_of(name, labels))
            for name, value in flatten(result.x or {}).items()
        ],
        advice=[] if running else advise(run.plan, run.digest, result, landscape),
        findings=[line[0].upper() + line[1:] for line in findings(result, run.plan)] if result.x else [],
        estimates=estimates,
        leeways=[_leeway(effect, labels) for effect in estimates.effects] if estimates else [],
        traces=plots.traces(),
        convergence=plots.convergence(),
        cost_map=plots.cost_map(estimates),
        trade_offs=plots.trade_offs(),
        panels=plots.panels(),
        styles=plots.styles(),
        tips=plots.tips(),
        most_panels=MOST_PANELS,
        extras=extras,
    )


def render(template: str, page: Path, **values: Any) -> None:
    text = _TEMPLATES.get_template(template).render(**values)
    with outputs.replacing(page) as draft:
        draft.write_text(text, encoding="utf-8", errors="replace")


def _change(run: Run) -> str:
    result = run.verdict.result
    before = result.start.mean if result.start else run.start and run.start["cost"]
    if not before or result.cost is None or result.is_start:
        return ""
    return f"{(result.cost - before) / abs(before):+.{0 if result.start else 1}%}"


def _range_of(name: str, labels: Labels) -> str:
    spec = labels.spec(name)
    if "low" in spec:
        steps = f", in steps of {show(spec['step'])}" if "step" in spec else ", log" * spec.get("log", False)
        return f"{labels.number(name, spec['low'])} to {labels.value(name, spec['high'])}{steps}"
    return "fixed" if "value" in spec else show(spec.get("choices", [False, True]))[:200]


def _leeway(effect: Effect, labels: Labels) -> str:
    if effect.anywhere:
        return "anything that was tried"
    if "low" not in labels.spec(effect.name):
        return show(effect.leeway)[1:-1][:200]
    low, high = (labels.number(effect.name, value, digits=3) for value in effect.leeway)
    return f"{low} to {high} {labels.unit(effect.name)}"
