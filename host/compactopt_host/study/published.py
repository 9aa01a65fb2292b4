"""The papers' figures, looked up by the job that repeats them."""

import csv
import functools
from importlib.resources import files

from .jobs import Job, parse_variant
from .statistics import Summary


def read_table(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader(files(__package__).joinpath(name).read_text(encoding="utf-8").splitlines()))


@functools.cache
def cec2014() -> dict[tuple[str, str, int, str], Summary]:
    """Iacca and Caraffini's Tables 6 to 18, by algorithm, restart, dimension and function."""
    return {
        (row["algorithm"], row["restart"], int(row["dimension"]), row["function"]): Summary(
            float(row["mean_error"]), float(row["std_error"]), 30
        )
        for row in read_table("cec2014-published.csv")
    }


@functools.cache
def classic() -> dict[tuple[str, str, str, int, int], Summary]:
    return {
        (row["variant"], row["suite"], row["function"], int(row["dimension"]), int(row["budget"])): Summary(
            float(row["mean_error"]), float(row["std_error"]), int(row["runs"])
        )
        for row in read_table("classic-published.csv")
    }


def published(job: Job) -> Summary | None:
    """None unless a paper ran these settings with this budget."""
    if job.suite != "cec2014":
        return classic().get((job.variant, job.suite, job.function, job.dimension, job.budget))
    options = parse_variant(job.variant)
    key = options.pop("algorithm"), options.pop("restart", None) or "none", job.dimension, job.function
    return cec2014().get(key) if not options and job.budget == 5000 * job.dimension else None
