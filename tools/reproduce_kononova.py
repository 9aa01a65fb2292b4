"""Kononova et al. (2020): structural bias in their 81 configurations, beside their Table 1, and in auto."""

import argparse
import csv
from pathlib import Path

import numpy as np
from compactopt_host.commands.options import add_workers
from compactopt_host.study.bias import bias_jobs, measure_bias
from compactopt_host.study.runner import run_study
from compactopt_host.tables import markdown

REPAIRS = ("cotn", "dismiss", "mirror", "saturation", "toroidal")


def aggregate(name: str, repair: str, args: argparse.Namespace) -> str:
    first = 1
    if name == "cde-light":  # it samples inside the bounds and repairs nothing, so only its seeds differ
        first += 50 * REPAIRS.index(repair)
    elif name not in ("rcga", "auto"):
        name += f"{',' if ':' in name else ':'}repair={repair}"
    runs = run_study(bias_jobs(name, 30, 30_000, range(first, first + 50)), args.out, args.workers, args.dask)
    bias = measure_bias(np.array([run["x"] for run in runs.values()]))
    figure = f"{bias.aggregate:.2f}".replace("inf", "∞")
    return figure if bias.verdict == "none" else f"**{figure}**"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_workers(parser)
    args = parser.parse_args()
    rows = []
    for row in csv.DictReader(Path(__file__).with_name("bias-published.csv").read_text().splitlines()):
        name = row["configuration"]
        cells = [row[r] and f"{aggregate(name, r, args)} ({row[r].replace('inf', '∞')})" for r in REPAIRS]
        rows.append([name.replace(":mutation=", " ").replace(",crossover=", "/"), *cells])
    print(markdown(("ours (theirs); bold is biased", *REPAIRS), rows))
    print(f"\nauto: {aggregate('auto', '', args)}")


if __name__ == "__main__":
    main()
