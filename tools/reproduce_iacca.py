"""Iacca and Caraffini (2019): their 13 algorithms on CEC 2014, against their tables, and their ranking."""

import argparse
from collections.abc import Iterable, Sequence

from compactopt_host.commands.options import add_workers
from compactopt_host.study.jobs import Job
from compactopt_host.study.published import published
from compactopt_host.study.runner import run_study
from compactopt_host.study.statistics import Summary, error_ratio, holm_bonferroni, z_score
from compactopt_host.study.summary import ranking_table, samples
from compactopt_host.tables import markdown

RI = "cde-light:restart=inherit"
RESTARTS = (":restart=inherit", ":restart=random", "")
VARIANTS = [name + restart for name in ("cde-light", "rcga", "cpso", "cbfo") for restart in RESTARTS] + [
    "random"
]
ALL = range(1, 31)


def jobs_for(variant: str, size: int, runs: int, functions: Iterable[int] = ALL) -> list[Job]:
    return [
        Job(variant, "cec2014", str(f), size, 5000 * size, s) for f in functions for s in range(1, runs + 1)
    ]


def published_means(variants: Sequence[str], sizes: Sequence[int] = (10, 50, 100)) -> dict[str, list[float]]:
    rows = {v: [published(job) for size in sizes for job in jobs_for(v, size, 1)] for v in variants}
    return {variant: [cell.mean for cell in row if cell] for variant, row in rows.items()}


def tally(pairs: dict[str, tuple[Summary, Summary]]) -> tuple[float, int, str]:
    """The error ratio, on how many functions ours is better, and on which it is worse."""
    better = sum(z_score(*pair) < -3 for pair in pairs.values())
    worse = ", ".join(f"f{function}" for function, pair in pairs.items() if z_score(*pair) > 3)
    return error_ratio(list(pairs.values())), better, worse or "none"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_workers(parser)
    args = parser.parse_args()
    batches = [jobs_for(variant, 10, 10) for variant in VARIANTS]
    batches += [jobs_for(RI, 50, 5), jobs_for(RI, 100, 3, (1, 2, 4, 7, 8, 9, 10, 15))]
    results = run_study([job for batch in batches for job in batch], args.out, args.workers, args.dask)
    rows, means = [], {}
    for batch in batches:
        errors = samples({job: results[job] for job in batch})
        pairs = {
            job.function: (Summary.of(errors[job]), paper) for job in errors if (paper := published(job))
        }
        ratio, better, worse = tally(pairs)
        rows.append((batch[0].variant, batch[0].dimension, f"{ratio:.2f}", worse, better))
        if batch[0].dimension == 10:
            means[batch[0].variant] = [ours.mean for ours, _ in pairs.values()]
    print(markdown(("algorithm", "D", "error ratio", "worse on", "better on"), rows))

    theirs = {standing.name: standing.rank for standing in holm_bonferroni(published_means(VARIANTS, [10]))}
    ranks = [
        (s.name, f"{s.rank:.2f}", f"{theirs[s.name]:.2f}", "behind" * s.rejected)
        for s in holm_bonferroni(means)
    ]
    print("\n" + markdown(("10-D", "our rank", "from their means", "against our leader"), ranks))
    print(
        "\nTheir Table 1, from their means:\n\n"
        + ranking_table(holm_bonferroni(published_means(VARIANTS[:3])))
    )


if __name__ == "__main__":
    main()
