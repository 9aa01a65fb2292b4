"""Noisy control loops, 150 trials: the median true cost of the answer that each method returns."""

import argparse
import random
import statistics
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

from compactopt_host.tables import markdown

from . import peers
from .plants import PLANTS

METHODS: dict[str, Any] = {
    "auto, noisy": partial(peers.ours, noisy=True),
    "auto": peers.ours,
    "TPE": peers.tpe,
    "pycma, best trial": peers.pycma,
    "pycma, its mean": partial(peers.pycma, answer_mean=True),
    "Nelder-Mead": peers.nelder_mead,
}


def true_cost_of_answer(method: str, name: str, seed: int) -> float:
    plant = PLANTS[name]
    noise = random.Random(f"{name} {seed}")

    def measure(x: Sequence[float]) -> float:
        return plant.cost(x) * noise.lognormvariate(0, plant.scatter)

    return plant.cost(METHODS[method](measure, len(plant.bounds), 150, seed))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=list(METHODS))
    parser.add_argument("--seeds", nargs=2, type=int, default=(1, 30), metavar=("FIRST", "LAST"))
    parser.add_argument("--workers", type=int)
    args = parser.parse_args()
    seeds = range(args.seeds[0], args.seeds[1] + 1)
    with ProcessPoolExecutor(args.workers) as pool:
        rows = [
            [method]
            + [
                f"{statistics.median(pool.map(partial(true_cost_of_answer, method, name), seeds)):.4f}"
                for name in PLANTS
            ]
            for method in args.methods
        ]
    titles = [f"{name} ({len(plant.bounds)} gains, {plant.scatter:.0%})" for name, plant in PLANTS.items()]
    print(markdown(["method", *titles], rows))


if __name__ == "__main__":
    main()
