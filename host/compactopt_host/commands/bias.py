import argparse
import re

import numpy as np
from compactopt.algorithms.bayes import MOST_VARIABLES

from ..study.bias import bias_jobs, measure_bias
from ..study.plots import plot_positions, refuse_foreign_plot
from ..study.runner import run_study
from ..text.tables import markdown
from .options import add_force, add_workers, count


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("algorithms", nargs="+", metavar="ALGORITHM", help="such as cde:repair=saturation")
    parser.add_argument("--dimension", type=count, help="(default: 30, or 16 for bayes)")
    parser.add_argument("--runs", type=count, default=50)
    parser.add_argument(
        "--budget", type=count, help="evaluations (default: 1000 a dimension, or 10 for bayes)"
    )
    add_workers(parser)
    add_force(parser)


def execute(args: argparse.Namespace) -> None:
    for variant in map(str.lower, args.algorithms):
        plot = args.out / f"bias-{re.sub(r'[^a-z0-9.+-]', '_', variant)}.png"
        refuse_foreign_plot(plot, args.force)
        most, each = (MOST_VARIABLES, 10) if variant.partition(":")[0] == "bayes" else (30, 1000)
        size = args.dimension or most
        jobs = bias_jobs(variant, size, args.budget or each * size, range(1, args.runs + 1))
        positions = np.array(
            [run["x"] for run in run_study(jobs, args.out, args.workers, args.dask).values()]
        )
        bias = measure_bias(positions)
        rows = zip(range(1, size + 1), bias.statistics, bias.rejected, strict=True)
        print(
            markdown(
                ("dimension", "A²/runs", "uniform at 1 %"),
                [(i, f"{a:.3f}", "no" if r else "yes") for i, a, r in rows],
            )
        )
        plot_positions(positions, variant, plot)
        print(f"{variant}: bias {bias.verdict}, aggregate {bias.aggregate:.2f}; wrote {plot}\n")
