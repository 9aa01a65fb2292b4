"""The plain (μ, λ)-ES: discrete recombination of genes, intermediate of step sizes, one step size a gene."""

from collections.abc import Generator

import numpy as np
from compactopt.state import State

from .floats import Points, Random, Vector, drive

REVISION = 1
SETTINGS = {"parents": (10, 1, 10000), "offspring": (20, 1, 100000), "step": (0.1, 0.001, 1)}


def build(run: State, restart: str | None, noisy: bool, parents: int, offspring: int, step: int) -> Generator:
    if offspring < parents:
        raise ValueError(f"offspring ({offspring}) must be at least parents ({parents})")
    largest = (run.radius or step) / 4096
    return drive(
        run,
        restart,
        noisy,
        lambda random, start: points(random, start, (parents, run.size), offspring, largest),
    )


def points(
    random: Random, start: Vector | None, shape: tuple[int, int], offspring: int, largest: float
) -> Points:
    parents, size = shape
    genes, steps = random.random(shape), random.random(shape) * largest
    if start is not None:
        genes[:] = start
        yield start
    while True:
        one, other = random.randint(parents, size=(2, offspring))
        genes = np.where(random.random((offspring, size)) < 0.5, genes[one], genes[other])
        common = random.standard_normal((offspring, 1)) / np.sqrt(2 * size)
        own = random.standard_normal((offspring, size)) / np.sqrt(2 * np.sqrt(size))
        steps = np.minimum((steps[one] + steps[other]) / 2 * np.exp(common + own), largest)
        genes = np.clip(genes + steps * random.standard_normal((offspring, size)), 0, 1)
        ranks = []
        for child in genes:
            ranks.append((yield child))
        survivors = sorted(range(offspring), key=ranks.__getitem__)[:parents]
        genes, steps = genes[survivors], steps[survivors]
