"""Comparing samples of errors: with each other, and with a published mean and deviation."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..text.errors import require

ALPHA = 0.05


class Summary(NamedTuple):
    mean: float
    deviation: float
    runs: int

    @classmethod
    def of(cls, values: Sequence[float]) -> "Summary":
        deviation = float(np.std(values, ddof=1)) if len(values) > 1 else 0.0
        return cls(float(np.mean(values)), deviation, len(values))

    def __str__(self) -> str:
        return f"{self.mean:.2e} ± {self.deviation:.2e}"


def z_score(ours: Summary, published: Summary) -> float:
    """Above 3 is worse, below −3 better. The last term allows for the three printed digits."""
    variance = ours.deviation**2 / ours.runs + published.deviation**2 / published.runs
    error = math.sqrt(variance + (0.005 * published.mean) ** 2)
    gap = ours.mean - published.mean
    return gap / error if error else math.copysign(math.inf, gap) if gap else 0.0


def error_ratio(pairs: Sequence[tuple[Summary, Summary]]) -> float:
    """The geometric mean of our mean error over the published one, each floored at 0.01."""
    return math.exp(np.mean([math.log(max(a.mean, 0.01) / max(b.mean, 0.01)) for a, b in pairs]))


def p_values(a: Sequence[float], b: Sequence[float]) -> tuple[float, float]:
    """Two-sided: Wilcoxon's rank-sum test, then Welch's t-test (NaN where it is undefined)."""
    stats = require("scipy.stats")
    first, second = Summary.of(a), Summary.of(b)
    defined = min(len(a), len(b)) > 1 and (first.deviation or second.deviation)
    welch = stats.ttest_ind_from_stats(*first, *second, equal_var=False).pvalue if defined else math.nan
    return float(stats.ranksums(a, b).pvalue), float(welch)


class Standing(NamedTuple):
    name: str
    rank: float  # the mean score: the number of algorithms for a win, 1 for last place
    z: float
    p: float
    threshold: float
    rejected: bool  # significantly behind the leader


def holm_bonferroni(means: Mapping[str, Sequence[float]]) -> list[Standing]:
    """Iacca and Caraffini's ranking, from each algorithm's mean error on each problem, leader first."""
    stats = require("scipy.stats")
    errors = np.array(list(means.values()))
    count, problems = errors.shape
    ranks = stats.rankdata(-errors, axis=0).mean(axis=1)
    order = sorted(zip(means, map(float, ranks), strict=True), key=lambda entry: -entry[1])
    standings: list[Standing] = []
    rejecting = True
    for j in range(count - 1, 0, -1):  # from the smallest p, until one is accepted
        name, rank = order[j]
        z = (rank - order[0][1]) / math.sqrt(count * (count + 1) / (6 * problems))
        p = float(stats.norm.cdf(z))
        rejecting = rejecting and p < ALPHA / j
        standings.append(Standing(name, rank, z, p, ALPHA / j, rejecting))
    return [Standing(*order[0], 0.0, math.nan, math.nan, False), *reversed(standings)]
