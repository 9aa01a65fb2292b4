"""The classic functions of the papers. Each has a minimum of 0, to rounding."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]


class Classic(NamedTuple):
    function: Callable[[Vector], float]
    reach: float  # the bounds are ±reach
    only_2d: bool = False


def ackley(x: Vector) -> float:
    return 20 - 20 * np.exp(-0.2 * np.sqrt(x @ x / len(x))) + np.e - np.exp(np.cos(2 * np.pi * x).mean())


def beale(x: Vector) -> float:
    return sum((c - x[0] + x[0] * x[1] ** k) ** 2 for k, c in enumerate((1.5, 2.25, 2.625), 1))


def booth(x: Vector) -> float:
    return (x[0] + 2 * x[1] - 7) ** 2 + (2 * x[0] + x[1] - 5) ** 2


def dixon(x: Vector) -> float:
    return (x[0] - 1) ** 2 + np.arange(2, len(x) + 1) @ (2 * x[1:] ** 2 - x[:-1]) ** 2


def griewank(x: Vector) -> float:
    return x @ x / 4000 - np.cos(x / np.sqrt(np.arange(1, len(x) + 1))).prod() + 1


def hump(x: Vector) -> float:
    """The six-hump camel, raised to a minimum of 0."""
    a, b = x
    return 1.0316284535 + 4 * a**2 - 2.1 * a**4 + a**6 / 3 + a * b - 4 * b**2 + 4 * b**4


def levy(x: Vector) -> float:
    w = 1 + (x - 1) / 4
    middle = (w[:-1] - 1) ** 2 @ (1 + 10 * np.sin(np.pi * w[:-1] + 1) ** 2)
    return np.sin(np.pi * w[0]) ** 2 + middle + (w[-1] - 1) ** 2 * (1 + np.sin(2 * np.pi * w[-1]) ** 2)


def matyas(x: Vector) -> float:
    return 0.26 * (x @ x) - 0.48 * x[0] * x[1]


def rastrigin(x: Vector) -> float:
    return float(x @ x + 10 * (1 - np.cos(2 * np.pi * x)).sum())


def rosenbrock(x: Vector) -> float:
    valley, offset = x[1:] - x[:-1] ** 2, x[:-1] - 1
    return float(100 * (valley @ valley) + offset @ offset)


def schwefel(x: Vector) -> float:
    """With the usual rounded constant, whose minimum is 1.27e-5 a variable, as in the IMMA paper."""
    return float(418.9829 * len(x) - x @ np.sin(np.sqrt(np.abs(x))))


def sphere(x: Vector) -> float:
    return float(x @ x)


SUITES = {
    # Sergio et al. give no bounds; these are the usual ones.
    "sergio": {
        "beale": Classic(beale, 4.5, True),
        "booth": Classic(booth, 10, True),
        "dixon": Classic(dixon, 10),
        "griewank": Classic(griewank, 600),
        "hump": Classic(hump, 5, True),
        "levy": Classic(levy, 10),
        "matyas": Classic(matyas, 10, True),
        "rastrigin": Classic(rastrigin, 5.12),
        "rosenbrock": Classic(rosenbrock, 2.048),
        "sphere": Classic(sphere, 5.12),
    },
    "imma": {
        "sphere": Classic(sphere, 100),
        "ackley": Classic(ackley, 32),
        "griewank": Classic(griewank, 600),
        "rastrigin": Classic(rastrigin, 5),
        "schwefel": Classic(schwefel, 500),
        "rosenbrock": Classic(rosenbrock, 100),
    },
}
