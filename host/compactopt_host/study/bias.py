"""Kononova et al.'s test for structural bias: on pure noise, an algorithm's answers should be uniform."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..text.errors import require
from .jobs import Job

SIGNIFICANCE = 0.01
_CRITICAL = 3.878  # Anderson-Darling at 1 % for a fully known distribution (Marsaglia and Marsaglia, 2004)
MILD = 0.158


class Bias(NamedTuple):
    statistics: NDArray[np.float64]  # A² for each dimension, divided by the runs as in the paper
    rejected: NDArray[np.bool_]
    aggregate: float

    @property
    def verdict(self) -> str:
        """At 1 %, a dimension or two out of 30 fails by chance, so those alone do not count."""
        binomial = require("scipy.stats").binom(len(self.rejected), SIGNIFICANCE)
        if binomial.sf(self.rejected.sum() - 1) > SIGNIFICANCE:
            return "none"
        return "mild" if self.aggregate <= MILD else "strong"


def bias_jobs(variant: str, dimension: int, budget: int, seeds: Iterable[int]) -> list[Job]:
    return [Job(variant, "f0", "f0", dimension, budget, seed) for seed in seeds]


def measure_bias(positions: NDArray[np.float64]) -> Bias:
    """`positions` has one row for each run, in [0, 1]. SciPy's `anderson` has no uniform distribution."""
    runs = len(positions)
    ordered = np.sort(positions, axis=0).round(12)
    weights = 2 * np.arange(1, runs + 1) - 1
    with np.errstate(divide="ignore"):  # an answer right on a bound makes it infinite, as in the paper
        statistics = -runs - weights @ (np.log(ordered) + np.log1p(-ordered[::-1])) / runs
    rejected = statistics >= _CRITICAL
    return Bias(statistics / runs, rejected, float(np.mean(statistics * rejected) / runs))
