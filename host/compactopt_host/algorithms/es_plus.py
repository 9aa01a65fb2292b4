"""The plain (1+1)-ES that Sergio et al. compare with: one self-adapting step size for all genes."""

from collections.abc import Generator

import numpy as np
from compactopt.state import State

from .floats import Points, Random, Vector, drive

REVISION = 1
SETTINGS = {"step": (0.1, 0.001, 1)}


def build(run: State, restart: str | None, noisy: bool, step: int) -> Generator:
    return drive(
        run,
        restart,
        noisy,
        lambda random, start: points(random, start, run.size, (run.radius or step) / 4096),
    )


def points(random: Random, start: Vector | None, size: int, step: float) -> Points:
    parent = random.random(size) if start is None else start
    parent_rank = yield parent
    while True:
        child_step = min(1, step * np.exp(random.standard_normal() / np.sqrt(size)))
        child = np.clip(parent + child_step * random.standard_normal(size), 0, 1)
        rank = yield child
        if rank <= parent_rank:
            parent, parent_rank, step = child, rank, child_step
