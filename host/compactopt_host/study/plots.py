"""The figures of a study, as PNG files."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..files import outputs
from ..text.errors import require
from .jobs import checkpoints
from .runner import Results
from .summary import samples


def refuse_foreign_plot(path: Path, force: bool) -> None:
    """Release 0.1.0 did not sign its plots, so beside a study's store any by Matplotlib counts as ours."""
    unsigned = rb"|\x89PNG.*Matplotlib" if path.with_name("runs.jsonl").exists() else b""
    outputs.refuse_foreign(path, outputs.PLOT + unsigned, force)


def _save(figure: Any, path: Path) -> None:
    with outputs.replacing(path) as draft:
        figure.savefig(draft, metadata={"Software": "compactopt"})


def plot_convergence(results: Results, path: Path) -> None:
    """One panel for each problem: the median best error over the seeds."""
    curves = samples(results, "curve")
    problems = list(dict.fromkeys((job.function, job.dimension) for job in curves))
    columns = min(5, len(problems))
    rows = math.ceil(len(problems) / columns)
    figure = require("matplotlib.figure").Figure((4 * columns + 1, 3 * rows + 1), layout="constrained")
    panels = {problem: figure.add_subplot(rows, columns, at) for at, problem in enumerate(problems, 1)}
    for job, runs in curves.items():
        median = np.median(np.nan_to_num(np.array(runs, dtype=float), nan=np.inf), axis=0)
        panel = panels[job.function, job.dimension]
        panel.plot(checkpoints(job.budget), median, label=job.variant)
        panel.set(xscale="log", xlabel="evaluations", ylabel="median error")
        panel.set_title(f"{job.function}, {job.dimension}-D", parse_math=False)
    for panel in panels.values():
        panel.set_yscale("log" if panel.dataLim.y0 > 0 else "symlog")
    figure.legend(*panel.get_legend_handles_labels(), loc="outside lower center", ncols=min(columns, 4))
    _save(figure, path)


def plot_positions(positions: NDArray[np.float64], title: str, path: Path) -> None:
    """Parallel coordinates: one line for each run's final point."""
    figure = require("matplotlib.figure").Figure((9, 4), layout="constrained")
    panel = figure.add_subplot(xlabel="dimension", ylabel="position of the best point", ylim=(-0.02, 1.02))
    panel.set_title(title, parse_math=False)
    panel.plot(
        np.arange(1, positions.shape[1] + 1), positions.T, ".-", linewidth=0.3, markersize=4, alpha=0.7
    )
    _save(figure, path)
