"""IMMA, the intelligent multi-restart memetic algorithm: an EDA explores, NEWUOA refines, and it restarts."""

import math
from collections.abc import Generator
from dataclasses import dataclass

import numpy as np
from compactopt.hints import Rule, Setting
from compactopt.state import State

from ..text.errors import require
from .floats import Points, Random, Rank, Vector, drive
from .newuoa import newuoa

REVISION = 1
# The paper's text starts α at 0, but only a high α gives its results on Rastrigin and Schwefel.
SETTINGS: dict[str, Rule] = {
    "population": (60, 4, 1000),
    "samples": (3, 1, 100),
    "patience": (5, 1, 1000),
    "alpha": (0.9, 0, 1),
    "selection": ("truncation", "proportional"),
    "model": ("adaptive", "histogram"),
    "local": ("decoupled", "intertwined"),
    "opening": ("guided", "free"),
}
_MARGIN_SHARE = 0.1  # of samples that fall in the model's margins; the paper says only "small"
_BINS = 100  # of the histogram; the paper gives no number
_INTERTWINED = 10  # generations between local searches
_LAST_RADIUS = 1e-12  # the paper's 1e-10, on a range of 100


def build(run: State, restart: str | None, noisy: bool, **settings: Setting) -> Generator:
    require("nlopt")
    require("greenlet")
    return drive(run, restart, noisy, lambda random, start: Imma(random, run.size, **settings).points(start))


def _refine(point: Vector, rank: Rank) -> Points:
    return newuoa(point, rank, max(0.2 * np.abs(point - 0.5).max(), 1e-6), _LAST_RADIUS)


@dataclass
class Imma:
    random: Random
    size: int
    population: int  # M
    samples: int  # L
    patience: int  # T
    alpha: int  # the first cycle's, in 1/4096
    selection: str = "truncation"
    model: str = "adaptive"
    local: str = "decoupled"
    opening: str = "guided"  # or the first cycle copies nothing from the best point

    _generations = 0

    def points(self, start: Vector | None) -> Points:
        optima: list[Vector] = []
        best, best_rank = np.zeros(self.size), (math.inf, math.inf)
        copied = min(math.ceil(self.alpha * self.size / 4096), self.size - 1)  # α · n
        members = self.random.random((self.population, self.size))
        if start is not None:
            members[0] = start
        while True:
            free = self.opening == "free" and not optima
            optimum, rank = yield from self._explore(members, best, best_rank, 0 if free else copied)
            if self.local == "decoupled":
                optimum, rank = yield from _refine(optimum, rank)
            optima.append(optimum)
            if rank < best_rank:
                best, best_rank, copied = optimum, rank, min(copied + 1, self.size - 1)
            else:
                copied = max(copied - 1, 0)
            members = self.far_from(optima)

    def _explore(self, members: Vector, best: Vector, best_rank: Rank, copied: int) -> Points:
        """Returns the cycle's best, once it has stood for `patience` generations."""
        ranks: list[Rank] = []
        for member in members:
            ranks.append((yield member))
        stalled = 0
        while stalled < self.patience:
            order = sorted(range(self.population), key=ranks.__getitem__)
            to_beat = ranks[order[0]]
            template = members[order[0]].copy() if to_beat < best_rank else best  # the best of all visited
            if self.selection == "proportional":
                order = self._by_chance(ranks)
            parents = members[order[: self.population // 2]]
            for replaced in order[self.population // 2 :]:
                for sample, child in enumerate(self.offspring(parents, template, copied)):
                    rank = yield child
                    if sample == 0 or rank < ranks[replaced]:
                        members[replaced], ranks[replaced] = child, rank
            self._generations += 1
            if self.local == "intertwined" and not self._generations % _INTERTWINED:
                first = ranks.index(min(ranks))
                members[first], ranks[first] = yield from _refine(members[first].copy(), ranks[first])
            stalled = 0 if min(ranks) < to_beat else stalled + 1
        return members[ranks.index(min(ranks))].copy(), min(ranks)

    def _by_chance(self, ranks: list[Rank]) -> list[int]:
        """Drawn in turn with weights exp(-cost), which adding Gumbel noise and sorting does."""
        luck = self.random.gumbel(size=len(ranks))
        return sorted(range(len(ranks)), key=lambda at: (ranks[at][0], ranks[at][1] - luck[at]))

    def offspring(self, parents: Vector, template: Vector, copied: int) -> Vector:
        """Guided mutation: some variables from the template, the others from the adaptive model."""
        low, high = parents.min(axis=0), parents.max(axis=0)
        below, above = np.minimum(1 / self.population, low), np.minimum(1 / self.population, 1 - high)
        where, u, order = self.random.random((3, self.samples, self.size))
        margins = np.where(where < _MARGIN_SHARE / 2, low - u * below, high + u * above)
        children = np.where(where < _MARGIN_SHARE, margins, low + u * (high - low))
        if self.model == "histogram":  # a random parent's bin is a draw from the parents' histogram
            drawn = np.take_along_axis(parents, (where * len(parents)).astype(int), axis=0)
            children = (np.minimum((drawn * _BINS).astype(int), _BINS - 1) + u) / _BINS
        return np.where(order.argsort(axis=1) < copied, template, children)

    def far_from(self, optima: list[Vector]) -> Vector:
        pool = self.random.random((max(1000, 2 * self.size), self.size))
        distances = np.min([((pool - optimum) ** 2).sum(axis=1) for optimum in optima], axis=0)
        return pool[np.argsort(-distances, kind="stable")[: self.population]]
