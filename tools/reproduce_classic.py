"""Sergio et al.'s Tables 3 and 5 at 2-D, and IMMA at 30-D, beside the published figures."""

import argparse

import numpy as np
from compactopt_host.commands.options import add_workers
from compactopt_host.study.jobs import Job
from compactopt_host.study.problems import functions_of
from compactopt_host.study.published import published
from compactopt_host.study.runner import run_study
from compactopt_host.study.statistics import Summary, z_score
from compactopt_host.tables import markdown

# Each budget is 100 generations.
STRATEGIES = {
    "es-1+1": 101,
    "ces-1+1": 101,
    "es-comma:offspring=10": 1000,
    "es-comma": 2000,
    "ces-comma": 201,
}
IMMA_EVALUATIONS = dict(zip(functions_of("imma"), (6300, 26700, 7680, 46900, 14700, 19300), strict=True))


def runs_of(job: Job, count: int, args: argparse.Namespace) -> list[dict]:
    jobs = [job._replace(seed=seed) for seed in range(1, count + 1)]
    return list(run_study(jobs, args.out, args.workers, args.dask).values())


def sergio(args: argparse.Namespace) -> str:
    grid = [
        [Job(v, "sergio", f, 2, budget, 0) for v, budget in STRATEGIES.items()]
        for f in functions_of("sergio")
    ]
    everything = [job._replace(seed=seed) for row in grid for job in row for seed in range(1, 31)]
    results = run_study(everything, args.out, args.workers, args.dask)

    def cell(job: Job) -> str:
        ours, paper = (
            Summary.of([results[job._replace(seed=s)]["error"] for s in range(1, 31)]),
            published(job),
        )
        assert paper
        z = z_score(ours, paper)
        return f"{ours.mean:.2g} ({paper.mean:.2g}){' worse' if z > 3 else ' better' if z < -3 else ''}"

    return markdown(("ours (theirs)", *STRATEGIES), [(row[0].function, *map(cell, row)) for row in grid])


def imma(args: argparse.Namespace) -> str:
    rows = []
    for function, their_evaluations in IMMA_EVALUATIONS.items():
        target = 1e-6 + (3.8183e-4 if function == "schwefel" else 0)  # its rounded constant leaves this much
        job = Job("imma", "imma", function, 30, 300_000, 0, target)
        runs = runs_of(job, args.imma_runs, args)
        solved = [run["evaluations"] for run in runs if run["error"] <= target]
        evaluations = f"{np.mean(solved):,.0f}" if solved else ""
        error = Summary.of([run["error"] for run in runs])
        rows.append(
            (
                function,
                f"{len(solved)}/{len(runs)}",
                evaluations,
                f"{their_evaluations:,}",
                error,
                published(job),
            )
        )
    return markdown(
        ("function", "solved", "evaluations", "theirs", "error on stopping", "their final error"), rows
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--imma-runs", type=int, default=5)
    add_workers(parser)
    args = parser.parse_args()
    print(sergio(args), imma(args), sep="\n\n")


if __name__ == "__main__":
    main()
