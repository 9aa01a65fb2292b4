"""Lets an algorithm be a generator that yields points in the unit cube and is sent costs to minimise."""

import math
from array import array
from collections.abc import Callable, Generator
from typing import Any

import numpy as np
from compactopt.algorithms.family.recheck import Recheck
from compactopt.hints import Steps
from compactopt.kernels.layout import generator_state
from compactopt.state import State
from numpy.typing import NDArray

Vector = NDArray[np.float64]
Rank = tuple[float, float]  # violation, cost; a failure is (inf, inf)
Points = Generator[Vector, Rank, Any]
# The legacy generator is the one whose stream numpy promises never to change, and journals must replay.
Random = np.random.RandomState
TOP = 0xFFFFFFF


def drive(
    run: State, restart: str | None, noisy: bool, algorithm: Callable[[Random, Vector | None], Points]
) -> Generator:
    """`algorithm` gets its random numbers and the user's start, which it must try first."""
    if restart:
        raise ValueError("restart applies only to the device's algorithms")
    run.load_start()
    start = np.array(run.trial) / TOP if run.start else None
    first = run.trial.tolist()
    run.trial, run.best = _floats(first), _floats(first)
    steps = _steps(run, algorithm(Random(generator_state(run.core)), start), first if run.start else None)
    return Recheck(run).steps(steps) if noisy else steps


def _floats(point: list[int]) -> Any:
    """It stands where the device's algorithms have integers."""
    return array("d", point)


def _steps(run: State, points: Points, first: list[int] | None) -> Steps:
    trial = np.frombuffer(run.trial)
    trial[:] = np.clip(next(points), 0, 1) * TOP
    if first:
        run.trial[:] = _floats(first)  # exactly, so that it decodes as it was typed
    while True:
        cost = yield
        violation, value = cost if isinstance(cost, tuple) else (0, cost)
        rank = (
            (math.inf, math.inf) if value is None else (max(0, violation), -value if run.maximize else value)
        )
        trial[:] = np.clip(points.send(rank), 0, 1) * TOP
