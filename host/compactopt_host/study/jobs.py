"""One run of a study: what names it, and how it is carried out."""

import math
from typing import Any, NamedTuple

import numpy as np
from compactopt import Optimizer, algorithms

from ..text.errors import CompactoptError
from ..text.variants import parse_variant as parse_variant
from .accelerate import accelerate
from .problems import make_problem

CURVE_POINTS = 24


class Job(NamedTuple):
    variant: str  # "algorithm" or "algorithm:key=value,key=value"
    suite: str
    function: str
    dimension: int
    budget: int
    seed: int
    target: float | None = None  # the run ends once its error is this low


def revision_of(variant: str) -> int:
    options = parse_variant(variant)
    return int(options.get("revision") or algorithms.load(options["algorithm"]).REVISION)


def make_optimizer(job: Job, bounds: list[tuple[float, float]]) -> Optimizer:
    try:
        return Optimizer(bounds, budget=job.budget, seed=job.seed, **parse_variant(job.variant))
    except (TypeError, ValueError) as error:
        raise CompactoptError(f"{job.variant}: {error}") from error


def checkpoints(budget: int) -> list[int]:
    return sorted({round(at) for at in np.geomspace(1, budget, CURVE_POINTS)})


def run_job(job: Job) -> dict[str, Any]:
    accelerate()
    problem = make_problem(job.suite, job.function, job.dimension, job.seed)
    optimizer = make_optimizer(job, problem.bounds)
    search, tell, error = optimizer.search, optimizer.tell, problem.error
    ask = optimizer.ask_raw if job.suite == "f0" else optimizer.ask  # f0 never looks at the point
    target = -math.inf if job.target is None else job.target
    curve: list[Any] = []
    for checkpoint in checkpoints(job.budget):
        while search.evaluations < checkpoint and search.evaluations < search.end:
            cost = error(ask())
            tell(cost)
            if cost is not None and cost <= target:
                optimizer.wind_up()
        curve.append(optimizer.best_cost)
    if optimizer.best_cost is None:
        raise CompactoptError(f"{job.function} gave only NaN or None in {job.budget} evaluations")
    return {
        "job": job._asdict(),
        "revision": revision_of(job.variant),
        "error": float(curve[-1]),
        "evaluations": optimizer.evaluations,
        "curve": [None if cost is None else float(cost) for cost in curve],
        "x": optimizer.best_x,
    }
